// Folders, binary files and the standard streams, and bytes between threads.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, sep } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { bin } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { scattered } from '../support/threads.js';

const test = suite('binary data and folders');

const source = `import Bytes
import DateTime
import IO.Binary
import IO.File
import IO.Folder
import IO.Stdin

val MAGIC : Bytes = Bytes.of(255, 0, 10)

record Packet(body : Bytes)

active class Inverter
  def invert(packet : Packet) : Bytes
    val builder = new BytesBuilder
    for byte <- packet.body do
      builder.add(255 - byte)
    end
    builder.build()
  end
end

fun attempt(action : () -> unit) : unit
  try
    action()
  catch error : InputOutput
    println(error.message())
  end
end

active class Main
  def main() : unit
    println("{} {} {}", read_line(), read_stdin(2), read_line())
    val rest = read_all_stdin()
    print("<")
    write_stdout(MAGIC)
    println("> {}", read_stdin(1))
    write_stderr(MAGIC)

    make_folder("out/a/b")
    make_folder("out/a")
    write_bytes("out/big", get(new Inverter ! invert(Packet(rest.slice(1)))))
    val file = new File("out/a/mixed", "w")
    file.write("é\\n")
    file.write_bytes(MAGIC)
    file.write("end")
    file.close()
    append_bytes("out/a/mixed", MAGIC)
    with_file("out/a/mixed", fun (mixed : File) => println("{} {} {}", mixed.readline().trim(), mixed.read_bytes(4), mixed.read_rest_bytes()))
    copy_file("out/a/mixed", "out/copy")
    rename("out/copy", "out/a/moved")
    val info = file_info("out/a/moved")
    println("{} {} {}", info.size, info.is_file, Instant.now().since(info.modified).abs().to_hours())
    println("{} {}", list_folder("out"), list_folder("out", true))
    println("{} {} {} {}", is_folder("old/link"), is_file("old"), is_file("none"), file_info("old/link", false).is_link)
    println(list_folder("old", true))
    attempt(fun () => list_folder("none"))
    attempt(fun () => make_folder("out/big/under"))
    attempt(fun () => remove_folder("out/big", true))
    attempt(fun () => read_bytes("out"))
    attempt(fun () => remove_folder("old"))
    remove_folder("old", true)
    remove_file("out/a/moved")
    val temporary = make_temporary_folder()
    remove_folder(temporary)
    println(is_folder(temporary))
  end
end
`;

test('a script reads and writes bytes, sends them to another thread, and manages folders', () => {
  const cwd = folderWith({ 'main.enc': source, 'old/note.txt': '', 'kept/file.txt': '' });
  symlinkSync(join(cwd, 'kept'), join(cwd, 'old', 'link'), 'junction');
  const big = Buffer.from(Array.from({ length: 300_002 }, (_, at) => at % 251));
  const input = Buffer.concat([Buffer.from('one\n\xff\ntwo\n', 'latin1'), big]);
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, 'run', 'main.enc'], {
    cwd,
    input,
    env: scattered(),
  });
  assert.is(stderr.toString('latin1'), '\xff\0\n');
  assert.is(status, 0);
  assert.equal(stdout.toString('latin1').replaceAll(sep, '/').split('\n'), [
    'Just one Bytes(ff 0a) Just two',
    '<\xff\0',
    '> Bytes()',
    '\xc3\xa9 Bytes(ff 00 0a 65) Bytes(6e 64 ff 00 0a)',
    '12 true 0',
    '[a, big] [a, a/b, a/mixed, a/moved, big]',
    'true false false true',
    '[link, note.txt]',
    'cannot list "none": no such file or directory',
    'cannot make the folder "out/big/under": not a directory',
    'cannot remove the folder "out/big": not a directory',
    'cannot read "out": it is a folder',
    'cannot remove the folder "old": directory not empty',
    'false',
    '',
  ]);
  assert.ok(readFileSync(join(cwd, 'out', 'big')).equals(big.subarray(1).map((byte) => 255 - byte)));
  assert.equal(
    ['.', 'kept', 'out/a'].map((path) => readdirSync(join(cwd, path))),
    [['kept', 'main.enc', 'out'], ['file.txt'], ['b', 'mixed']],
  );
});

test.run();
