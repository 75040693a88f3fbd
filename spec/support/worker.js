// A process of run.js. It runs the test files that it is sent, one at a time, and prints the line that came with each
// when that file is done.
import { run } from 'uvu/run';

// There is no listener while a file runs, so a test that waits for nothing ends the process, and does not hang it.
function awaitFile() {
  process.once('message', async ({ name, file, endLine }) => {
    await run([{ name, file }]);
    // uvu would run its whole queue again with the next file. Failures are in the report, so the status is left for crashes.
    globalThis.UVU_QUEUE.length = 0;
    process.exitCode = 0;
    awaitFile();
    process.stdout.write(`${endLine}\n`);
  });
}

awaitFile();
