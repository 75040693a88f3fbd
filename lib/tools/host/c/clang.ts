/** The process in which clang runs. Its argument is clang's module; it reads jobs and writes results, as JSON. */
import type { Command, Tree } from '@yowasp/clang';
import { json } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { symbolsOf } from '../../../../rt/c/index.ts';
import type { CJob, CResult } from '../../../foreign/c/toolchain.ts';

const COMPILING = [
  '-c',
  '-std=gnu17',
  '-O2',
  '-fPIC',
  '-fvisibility=default',
  '-fwrapv',
  '-fno-strict-aliasing',
  // The value of an expression may point to one of its own arrays, and is read just after their block has ended.
  '-Xclang',
  '-disable-lifetime-markers',
  // WebAssembly has memory at address 0.
  '-fsanitize=null,integer-divide-by-zero',
  '-fsanitize-minimal-runtime',
  '-fno-sanitize-recover=all',
  ...['GETPID', 'MMAN', 'PROCESS_CLOCKS', 'SIGNAL'].map((part) => `-D_WASI_EMULATED_${part}`),
  // These were warnings when Encore's programs were written.
  ...['implicit-int', 'int-conversion', 'incompatible-pointer-types', 'incompatible-function-pointer-types'].map(
    (warning) => `-Wno-error=${warning}`,
  ),
  ...['unused-value', 'empty-body', 'deprecated-non-prototype', 'gcc-compat'].map((warning) => `-Wno-${warning}`),
  '-fno-color-diagnostics',
  '-fdiagnostics-parseable-fixits',
  '-Xclang',
  '-fno-diagnostics-use-presumed-location',
];
const LINKING = ['-shared', '--experimental-pic', '--no-entry', '--allow-undefined', '--strip-debug'];

/** A warning that an integer and its format differ in width, with the place of the format. */
const WRONG_WIDTH =
  /^.*: warning: format specifies type .* but the argument has type (?:'[^']*' \(aka )?'(?:unsigned )?(long long|long)(?: \*)?'.*\n(?:[ \d]+\|.*\n)*fix-it:"(?:\.\/)?(.*)":\{(\d+):(\d+)-\3:(\d+)\}.*\n/gm;

const { commands, runLLVM, Exit } = (await import(
  pathToFileURL(process.argv[2]!).href
)) as typeof import('@yowasp/clang');

async function run(command: Command, args: string[], files: Tree): Promise<{ made?: Tree; messages: string }> {
  const chunks: Uint8Array[] = [];
  const collect = (bytes: Uint8Array | null): void => void (bytes && chunks.push(bytes.slice()));
  let made: Tree | undefined;
  try {
    made = await command(args, files, { stdout: collect, stderr: collect, decodeASCII: false });
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
  }
  return { made, messages: Buffer.concat(chunks).toString() };
}

/**
 * Where Encore's programs were written, `%ld` prints an `int64_t`. Here it would shift all the later arguments, so the
 * formats that clang complains of are given the width of their arguments, and the complaints are dropped.
 */
function fitFormats(files: Record<string, string>, messages: string): string {
  const mended = new Set<string>();
  const places = [...messages.matchAll(WRONG_WIDTH)].sort((a, b) => Number(b[4]) - Number(a[4]));
  const done = new Set<string>();
  for (const [warning, width, name, line, from, to] of places) {
    const lines = files[name!]?.split('\n');
    if (!lines) continue;
    const place = [name, line, from].join();
    const bytes = Buffer.from(lines[Number(line) - 1]!);
    const [before, format, after] = [[0, +from! - 1], [+from! - 1, +to! - 1], [+to! - 1]].map((range) =>
      bytes.subarray(...range).toString(),
    );
    const fitted = format!.replace(/^(%[^a-z]*)(?:ll?|z|j)?([diouxX])$/, `$1${width === 'long' ? 'l' : 'll'}$2`);
    if (fitted !== format || done.has(place)) mended.add(warning);
    if (fitted === format || done.has(place)) continue;
    done.add(place);
    files[name!] = lines.with(Number(line) - 1, before + fitted + after).join('\n');
  }
  return messages.replace(WRONG_WIDTH, (warning) => (mended.has(warning) ? '' : warning));
}

async function compile(job: CJob): Promise<CResult> {
  const files = { ...job.files };
  const sources = Object.keys(files).filter((name) => name.endsWith('.c'));
  const first = await run(commands.clang, [...COMPILING, ...sources], files);
  const messages = fitFormats(files, first.messages);
  const { made } =
    first.made && messages !== first.messages ? await run(commands.clang, [...COMPILING, ...sources], files) : first;
  if (!made) return { messages, defined: [], missing: [] };
  const objects = sources.map((name) => name.replace(/c$/, 'o'));
  const linked = await run(commands['wasm-ld'], [...LINKING, ...objects, '-o', 'module.wasm'], made);
  const wasm = linked.made && Buffer.from(linked.made['module.wasm'] as Uint8Array).toString('base64');
  return { wasm, messages: messages + linked.messages, ...(wasm ? symbolsOf(wasm) : { defined: [], missing: [] }) };
}

// Without arguments it only loads. `clang` would do that too, but would print its progress.
const [jobs] = await Promise.all([json(process.stdin), runLLVM(undefined, {}, { fetchProgress: () => undefined })]);
const results: CResult[] = [];
const crashed = (error: unknown): CResult => ({ messages: String(error), hasCrashed: true, defined: [], missing: [] });
for (const job of jobs as CJob[]) results.push(await compile(job).catch(crashed));
process.stdout.write(JSON.stringify(results));
