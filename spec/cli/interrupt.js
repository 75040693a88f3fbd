// Loaded before a build, it stops that as it renames its nth file into place: with `KILL_AT=n` for good, and with
// `PAUSE_AT=n` until the file `GO_AHEAD` exists.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { renameSync } = fs;
let renames = 0;

fs.renameSync = (...paths) => {
  renames += 1;
  if (renames === Number(process.env.KILL_AT)) process.kill(process.pid, 'SIGKILL');
  if (renames === Number(process.env.PAUSE_AT)) {
    fs.writeSync(1, 'paused\n');
    while (!fs.existsSync(process.env.GO_AHEAD)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  }
  renameSync(...paths);
};
syncBuiltinESMExports();
