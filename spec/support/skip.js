import { suite } from 'uvu';

/** Stands for a suite that needs what this machine lacks. It says why, and counts as one skipped test. */
export function skipSuite(name, reason) {
  const test = suite(`${name} is skipped: ${reason}`);
  test.skip(name);
  test.run();
}
