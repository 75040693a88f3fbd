// The parts of the library that depend on their surroundings: files, input, the environment and memory.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { bin, encorec, node, program, runSource } from '../support/cli.js';
import { compileToFolder } from '../support/compile.js';
import { folderWith } from '../support/files.js';

const test = suite('system');
const using = (modules, statements, declarations) =>
  modules.map((name) => `import ${name}\n`).join('') + program(statements, declarations);
const prints = (result, ...lines) =>
  assert.equal(result, { status: 0, stdout: lines.map((line) => `${line}\n`).join(''), stderr: '' });

test('files are written, appended to and read by lines', async () => {
  const cwd = folderWith({
    'long.txt': `${'x'.repeat(65_535)}é${'y'.repeat(70_000)}\nend`,
    'main.enc': using(
      ['IO.File'],
      `write_file("a.txt", "old")
write_file("a.txt", "één\\n\\n")
append_file("a.txt", "three")
val file = new File("a.txt", "r")
while not file.eof() do
  println("<{}>", file.readline())
end
println("<{}>", file.readline())
file.close()
file.close()
val line = with_file("long.txt", fun (long : File) => long.readline())
println("{} {} {}", line.length(), line.at(65535), read_file("long.txt").length())
println("{} {}", file_exists("a.txt"), file_exists("b.txt"))
val both = new File("a.txt", "r+")
both.readline()
both.write("-T")
println(both.read_rest())
both.close()
val left_open = new File("many.txt", "w")
repeat i <- 50000 do
  left_open.write("ab\\n")
end
exit(0)`,
    ),
  });
  prints(
    await encorec(['run', 'main.enc'], { cwd }),
    '<één\n>',
    '<\n>',
    '<three>',
    '<>',
    '135537 é 135540',
    'true false',
    'hree',
  );
  assert.is(readFileSync(join(cwd, 'a.txt'), 'utf8'), 'één\n-Three');
  assert.is(readFileSync(join(cwd, 'many.txt'), 'utf8'), 'ab\n'.repeat(50_000));
});

test('a file that cannot be used is a fault that names the cause', async () => {
  const attempts = [
    'read_file("missing.txt")',
    'read_file("folder")',
    'new File("folder/a.txt", "wx")',
    'new File("a.txt", "rw")',
    'with_file("folder/a.txt", fun (file : File) => file.write("x"))',
    'with_file("b.txt", fun (file : File) => file.readline(), "w")',
    'with_file("folder/a.txt", fun (file : File) => file).readline()',
  ].map(
    (call) =>
      `try\n  ${call}\n  ()\ncatch e : InputOutput\n  println("system: {}", e.message())\ncatch e : BadArgument\n  println(e.message())\nend`,
  );
  prints(
    await runSource(using(['IO.File'], attempts.join('\n')), { files: { 'folder/a.txt': '' } }),
    'system: cannot open "missing.txt": no such file or directory',
    'system: cannot read "folder": it is a folder',
    'system: cannot open "folder/a.txt": file already exists',
    'cannot open "a.txt": the mode must be "r", "w", "wx" or "a", perhaps with "+", but it is "rw"',
    'cannot write "folder/a.txt": it was opened with mode "r"',
    'cannot read "b.txt": it was opened with mode "w"',
    'cannot read "folder/a.txt": it has been closed',
  );
});

test('a fault of a file shows the line that asked', async () => {
  const { status, stderr } = await runSource(using(['IO.File'], 'println(read_file("missing.txt"))'));
  assert.is(status, 1);
  assert.match(stderr, /^fault\[InputOutput\]: cannot open "missing.txt".*main\.enc:4:/s);
});

const echo = using(
  ['IO.Stdin'],
  'println(read_line())\nprintln(read_line())\nprintln(read_all())\nprintln(read_line())',
);
const [input, echoed] = ['één\r\n\nrest\nof it', ['Just één', 'Just ', 'rest\nof it', 'Nothing']];

test('the standard input is read from a pipe', async () => {
  prints(await runSource(echo, { input }), ...echoed);
});

test('the standard input is read from a file', async () => {
  const cwd = folderWith({ 'main.enc': echo, 'input.txt': input });
  const descriptor = openSync(join(cwd, 'input.txt'));
  const child = spawn(process.execPath, [bin, 'run', 'main.enc'], { cwd, stdio: [descriptor, 'pipe', 'inherit'] });
  closeSync(descriptor);
  assert.is(await text(child.stdout), `${echoed.join('\n')}\n`);
});

/** Runs a program whose input is never closed. */
async function withOpenInput(statements, written) {
  const cwd = folderWith({ 'main.enc': using(['IO.Stdin', 'Time'], statements) });
  const child = spawn(process.execPath, [bin, 'run', 'main.enc'], { cwd, timeout: 60_000, killSignal: 'SIGKILL' });
  child.stdin.write(written);
  const [stdout, [status]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
  return [stdout, status];
}

test('an input that stays open holds up neither other actors nor the end', async () => {
  assert.equal(
    await Promise.all([
      withOpenInput('async(read_line())\nsleep(20)\nprintln("going")\nexit(3)', ''),
      withOpenInput('println(read_line())', 'one\n'),
    ]),
    [
      ['going\n', 3],
      ['Just one\n', 0],
    ],
  );
});

test('arguments and the environment', async () => {
  const source = using(
    ['System'],
    'println(arguments())\nprintln("{} {} {}", environment("SET"), environment("UNSET"), environment("toString"))',
  );
  prints(
    await runSource(source, { args: ['a b', '-x'], env: { ...process.env, SET: 'yes' } }),
    '[main.enc, a b, -x]',
    'Just yes Nothing Nothing',
  );
});

test('without Node, only what needs it is a fault', async () => {
  const attempts = ['read_file("a")', 'read_all()', 'environment("A")'].map(
    (call) => `try\n  println(${call})\ncatch e\n  println(e.message())\nend`,
  );
  const source = using(
    ['IO.File', 'IO.Stdin', 'System', 'Random', 'Time'],
    ['sleep(1)\nprintln(random(1))', ...attempts].join('\n'),
  );
  const url = pathToFileURL(compileToFolder(join(folderWith({ 'main.enc': source }), 'main.enc')));
  const script = `delete globalThis.process; delete globalThis.Buffer;
    (await import('${import.meta.resolve('encorec/runtime')}')).startProgram((await import('${url}')).Main, []);`;
  const needs = ['using files', 'reading the standard input', 'reading the environment'];
  prints(
    await node(['--input-type=module', '-e', script]),
    '0',
    ...needs.map((what) => `${what} needs Node.js, and this program is running elsewhere`),
  );
});

test('a pipeline runs in flat memory', async () => {
  // Held on to, the positions of any one of these streams would fill the heap several times over.
  const source = using(
    ['Stream.Chain', 'Task'],
    `val gate = new Promise[int]
val quiet = (new Source) ! after(gate ! deliver())
val even = filter(merge((new Source) ! naturals(), quiet), fun (n : int) => n % 2 == 0)
val pairs = take(zip(even, map((new Source) ! naturals(), fun (n : int) => 2 * n)), 1000000)
println(get(fold(pairs, 0, fun (same : int, pair : (int, int)) => if pair.0 == pair.1 then same + 1 else same end)))
gate ! fulfil(0)`,
    `active class Source
  stream naturals() : int
    for n <- [0..9223372036854775807] do
      yield(n)
    end
  end

  stream after(start : Fut[int]) : int
    yield(get(start))
  end
end`,
  );
  prints(await runSource(source, { nodeFlags: ['--max-old-space-size=40'] }), '1000000');
});

test.run();
