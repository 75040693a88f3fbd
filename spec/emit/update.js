// `npm run snapshots`: rewrites each NAME.snap from its NAME.enc, and removes those that have none.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder, namesWith, snapshotOf } from './snapshot.js';

const cases = namesWith('.enc');

for (const name of cases) {
  const path = join(folder, `${name}.snap`);
  try {
    const text = snapshotOf(name);
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    writeFileSync(path, text);
    console.log(`wrote ${name}.snap`);
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}

for (const name of namesWith('.snap').filter((name) => !cases.includes(name))) {
  rmSync(join(folder, `${name}.snap`));
  console.log(`removed ${name}.snap`);
}
