// What the checker cannot tell from a race is decided as the program runs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { only, scattered } from '../support/threads.js';

const test = concurrentSuite('capabilities at run time');
const read = (file) => readFileSync(join(import.meta.dirname, 'run-time', file), 'utf8');
const settings = {
  optimised: { env: only() },
  unoptimised: { env: only({ ENCORE_OPTIMIZE: '0' }) },
  scattered: { env: scattered(2) },
  sanitized: { env: only(), flags: ['--sanitize'] },
};

/** The number of the line whose comment has this verb and this name, in a list. */
function lineOf(source, verb, name) {
  const names = (text) => new RegExp(`\\S +-- ${verb} (.*)$`).exec(text)?.[1].split(', ') ?? [];
  return source.split('\n').findIndex((text) => names(text).includes(name)) + 1;
}

for (const [how, options] of Object.entries(settings)) {
  for (const [file, verbs] of [
    ['loans.enc', ['uses', 'takes']],
    ['taken.enc', []],
    ['inits.enc', ['sets']],
  ]) {
    test(`${file}, ${how}: the marked attempts fault and name their lines, and the others run`, async () => {
      const source = read(file);
      const { status, stdout, stderr } = await runSource(source, options);
      assert.is(status, 0, stderr);
      const outcomes = stdout.trimEnd().split('\n');
      const names = [...source.matchAll(/(?:attempt|give)\("(.*?)"/g)].map(([, name]) => name);
      assert.equal(
        outcomes
          .map((text) => [text.split(':')[0], [...text.matchAll(/\.enc:(\d+)/g)].map(([, line]) => +line)])
          .sort(),
        names.map((name) => [name, verbs.map((verb) => lineOf(source, verb, name)).filter(Boolean)]).sort(),
      );
    });
  }

  if (how !== 'sanitized')
    test(`${how}: an inner object that one clause has in hand is guarded when another gives its owner away`, async () => {
      const { status, stdout, stderr } = await runSource(read('inner-object.enc'), options);
      assert.equal([status, stdout], [1, '']);
      assert.match(stderr, /^fault\[DataRace\]: two actors use this/);
    });

  for (const file of [
    'parts.enc',
    'indirect-parts.enc',
    'generic-parts.enc',
    'cases.enc',
    'containers.enc',
    'content.enc',
    'operands.enc',
  ])
    test(`${file}, ${how}: only the attempts in which two actors use an object fault`, async () => {
      const source = read(file);
      const { stdout, stderr } = await runSource(source, options);
      const expected = [...source.matchAll(/attempt\("(.*?)".* -- gives (.*)/g)].map(
        ([, name, is]) => `${name}: ${is}\n`,
      );
      assert.is(stdout, expected.join(''), stderr);
    });

  test(`kept.enc, ${how}: a field that its case keeps is followed outside a clause's variables too`, async () => {
    const { stdout, stderr } = await runSource(read('kept.enc'), options);
    assert.is(stdout, `${'race\n'.repeat(5)}50\n101\n`, stderr);
  });

  test(`places.enc, ${how}`, async () => {
    const { stdout, stderr } = await runSource(read('places.enc'), options);
    const lines = ['(1, 9)', '((1, 8), 7)', '[(-1, 6)]', '((1, 8), 7)', '[1, 2]', '5', '[2, 2] [5]'];
    assert.is(stdout, [...lines, '1 Nothing (false, false) 1 0.000000\n'].join('\n'), stderr);
  });
}

// One call that mixes owners has the parts of all lenders followed, so it would cover for another that is overlooked.
for (const route of ['method', 'bound', 'closure', 'result', 'hidden', 'provided'])
  test(`generic-parts.enc: the route "${route}" is followed when no other is in the program`, async () => {
    const source = read('generic-parts.enc').replace(/^.* -- moves (\w+)\n/gm, (line, name) =>
      name === route ? line : '',
    );
    const { stdout, stderr } = await runSource(source, settings.scattered);
    assert.ok(stdout.includes(`${route}, stays: 2\n${route}, leaves: race\n`), stdout + stderr);
  });

test.run();
