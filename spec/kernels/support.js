import * as assert from 'uvu/assert';
import { runSource } from '../support/cli.js';

const probe = new URL('probe.js', import.meta.url).href;

/** A `Main` that calls each function, and after each prints any fault and what kernels have done. */
function mainOf(names) {
  const calls = names.map((name) => `    attempt(${name})`);
  return `
fun attempt(step : () -> unit) : unit
  try
    step()
  catch fault
    println("fault: {}", fault.message())
  end
  println("counts: {}", EMBED js (String) globalThis.takeCounts() END)
end

active class Main
  def main() : unit
${calls.join('\n')}
  end
end
`;
}

/** Runs some of a program's functions, and gives the `output` and the `counts` of each, by its name. */
export async function runEach(source, names, variables = {}, options = {}) {
  const env = { ...process.env, ENCORE_THREADS: '1', ...variables };
  const { status, stdout, stderr } = await runSource(source + mainOf(names), {
    env,
    nodeFlags: ['--import', probe],
    ...options,
  });
  assert.is(status, 0, stderr.slice(Math.max(0, stderr.indexOf('error'))).slice(0, 1500));
  const parts = stdout.split(/^counts: (.*)\n/m);
  return Object.fromEntries(
    names.map((name, index) => [name, { output: parts[2 * index], counts: JSON.parse(parts[2 * index + 1]) }]),
  );
}
