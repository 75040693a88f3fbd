// One program that does many things to its process, each picked by its first argument, and the ways to start it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import * as assert from 'uvu/assert';
import { bin, encorec } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { only } from '../support/threads.js';

export const MANY = 30_000;
export const LINES = Array.from({ length: MANY }, (_, at) => `line ${at}\n`).join('');

const SOURCE = `import IO.Stdin
extern fun act(what : String) : unit from "./acts.mjs"
extern fun rest() : Fut[String] from "./acts.mjs"
extern fun rescue() : Fut[String] from "./acts.mjs"

fun lines(count : int) : unit
  repeat i <- count do
    println("line {}", i)
  end
end

fun fib(n : int) : int
  if n < 2 then n else fib(n - 1) + fib(n - 2) end
end

local class Cell
end

active class Peer
  def place(n : int) : unit
    if fib(n) > 0 then
      println(new Cell)
    end
  end
  def divide(by : int) : int
    fib(3) / by
  end
  def tell(by : int) : unit
    println(fib(3) / by)
  end
  def leave() : unit
    exit(fib(5))
  end
  def stuck() : int
    get(this ! stuck())
  end
end

active class Main
  def main(args : [String]) : unit
    act(args(2))
    match args(1) with
      case "nothing" => ()
      case "order" =>
        lines(3)
        act("child")
        println("last")
      end
      case "lines" =>
        lines(${MANY})
        act(args(3))
      end
      case "lines-exit" =>
        lines(${MANY})
        exit(3)
      end
      case "lines-fault" =>
        lines(${MANY})
        println(1 / (|args| - |args|))
      end
      case "endless" => lines(1000000000000)
      case "spin" =>
        println("ready")
        println(fib(200))
      end
      case "input" =>
        println("<{}>", read_line())
        println("<{}>", get(rest()))
      end
      case "spread" =>
        val first = new Peer ! place(5)
        val second = new Peer ! place(5)
        get(first)
        get(second)
      end
      case "faults" =>
        repeat i <- 2 do
          new Peer ! tell(0)
          val lost = new Peer ! divide(0)
        end
      end
      case "leave" =>
        val peer = new Peer
        peer ! leave()
        peer ! tell(1)
      end
      case "stuck" => println(get(new Peer ! stuck()))
      case _ => println(get(rescue()))
    end
  end
end
`;

const ACTS = `import { spawnSync } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { isMainThread } from 'node:worker_threads';

if (!isMainThread) throw new Error('a script has been loaded by another thread');
const acts = {
  '-': () => {},
  'see'() {
    process.chdir('..');
    console.log(JSON.stringify([process.argv.slice(2), process.execArgv]));
    process.exitCode = 4;
  },
  'child'() {
    process.stdout.write(Buffer.from([0xe2, 0x82]));
    process.stdout.write(Buffer.from([0xac, 10]));
    acts['only-child']();
  },
  'only-child': () => spawnSync(process.env.NODE, ['-p', '"child"'], { stdio: 'inherit' }),
  'exit'() {
    console.log('x'.repeat(200000));
    process.exit(5);
  },
  'kill': () => process.kill(process.pid, 'SIGKILL'),
  'throw': () => setTimeout(() => assert),
  'signal'() {
    const timer = setInterval(() => {}, 1000);
    process.on('SIGTERM', () => (console.log('cleaned up'), clearInterval(timer)));
    process.kill(process.pid, 'SIGTERM');
  },
  'catch': () => process.on('uncaughtException', (error) => console.log('caught', error.name)),
  'reject': () => process.on('unhandledRejection', (error) => console.log('rejected', error.name)),
  'farewell'() {
    process.on('beforeExit', () => console.log('before'));
    process.on('exit', () => console.log('exit'));
  },
  'ipc': () => process.once('message', (message) => process.send(message + 1)),
};
export const act = (what) => void acts[what]();
export const rest = () => text(process.stdin);
export const rescue = () => new Promise((resolve) => process.once('beforeExit', () => resolve('rescued')));
`;

export const cwd = folderWith({ 'sample.enc': SOURCE, 'acts.mjs': ACTS });

async function built(args, file) {
  const { status, stderr } = await encorec(args, { cwd, env: only() });
  assert.is(status, 0, stderr);
  return [join(cwd, file)];
}

function lazy(make) {
  let made;
  return () => (made ??= make());
}

/** Each gives the words that follow the runtime's own. */
export const ways = {
  run: () => [bin, 'run', 'sample.enc'],
  command: lazy(() => built(['build', 'sample.enc', '-o', 'out'], 'out/bin.js')),
  executable: lazy(() => built(['sample.enc', '-o', 'sample.exe.js'], 'sample.exe.js')),
};

export const SCATTER = { ENCORE_THREADS: '2', ENCORE_SCATTER: '1' };

/** `runtime` is the command that stands for `node`. */
export function start(words, { runtime = [process.execPath], env, ...options } = {}) {
  return spawn(runtime[0], [...runtime.slice(1), ...words], {
    cwd,
    env: only({ NODE: process.execPath, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', ...env }),
    timeout: 120_000,
    killSignal: 'SIGKILL',
    ...options,
  });
}

/** With `isSlow`, the output is left in its pipe for a while, once there is some. */
export async function outcome(words, { input = '', isSlow, ...options } = {}) {
  const child = start(words, options);
  const closed = once(child, 'close');
  child.stdin.on('error', () => undefined).end(input);
  const read = async (stream) => {
    if (isSlow) await once(stream, 'readable').then(() => new Promise((resolve) => setTimeout(resolve, 300)));
    return text(stream);
  };
  const [stdout, stderr, [status]] = await Promise.all([read(child.stdout), text(child.stderr), closed]);
  return { status, stdout, stderr };
}

/** How many of the printed references were made on another thread than the first, whose addresses are shorter. */
export const countElsewhere = (stdout) => stdout.match(/@0x[\da-f]{11,}$/gm)?.length ?? 0;
