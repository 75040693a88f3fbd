// The REPL on a pseudo-terminal. Every step waits for what it expects to see, never for a time.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { folderWith } from '../support/files.js';
import { terminalLauncher } from '../support/repl.js';
import { skipSuite } from '../support/skip.js';

const test = suite('repl on a terminal');
const launch = terminalLauncher();
const [PROMPT, MORE, UP, CTRL_C, CTRL_D] = ['encore> ', '   ...> ', '\x1b[A', '\x03', '\x04'];

async function withTerminal(options, use) {
  const terminal = launch(options);
  try {
    await terminal.expect(PROMPT);
    await use(terminal);
    terminal.type(CTRL_D);
    assert.is(await terminal.status, 0);
  } finally {
    terminal.child.kill();
  }
}

test('history is kept across sessions, in the state folder', async () => {
  const env = { XDG_STATE_HOME: folderWith(), ENCOREC_HISTORY: undefined };
  await withTerminal({ env }, (terminal) => terminal.say('6 * 7\r', '42 : int', PROMPT));
  assert.is(readFileSync(join(env.XDG_STATE_HOME, 'encorec', 'history'), 'utf8'), '6 * 7\n');
  await withTerminal({ env }, (terminal) => terminal.say(`${UP} + 1\r`, '43 : int', PROMPT));
});

test('a history file that cannot be written does no harm', () => {
  const env = { ENCOREC_HISTORY: join(folderWith({ file: '' }), 'file', 'history') };
  return withTerminal({ env }, async (terminal) => {
    assert.is(await terminal.say('1 + 1\r', PROMPT), `1 + 1\n2 : int\n${PROMPT}`);
    await terminal.say(`${UP}0\r`, '11 : int', PROMPT);
  });
});

test('inputs of several lines', () =>
  withTerminal({}, async (terminal) => {
    assert.is(
      await terminal.say('fun one() : int\r  1\rend\rone()\r', '1 : int'),
      `fun one() : int\n${MORE}  1\n${MORE}end\n${PROMPT}one()\n1 : int`,
    );
    await terminal.say('data Coin\rcase Heads : Coin\r\r', MORE, MORE, PROMPT);
    await terminal.say('case Tails : Coin\r[Heads, Tails]\r', '[Heads, Tails] : [Coin]', PROMPT);
    await terminal.say('if true then\r', MORE);
    assert.not.match(await terminal.say(`dropped${CTRL_C}2\r`, '2 : int', PROMPT), 'error');
    await terminal.say('(1 +\r\r\r', 'syntax/unexpected', PROMPT);
  }));

test('completion', () =>
  withTerminal(
    {
      cwd: folderWith({
        'sub/Greeter.enc': `
active class Greeter
  def greet() : String
    "hello"
  end
  def private grumble() : unit
    ()
  end
end`,
      }),
    },
    async (terminal) => {
      // Tab completes only when it is typed, rather than pasted with more text after it.
      const complete = async (typed, added) => {
        await terminal.say(typed, typed);
        await terminal.say('\t', added);
      };
      await complete(':lo', 'ad ');
      await complete('s', 'ub/');
      await complete('G', 'reeter.enc');
      await terminal.say('\r', 'loaded', PROMPT);
      await complete('val welcome = new Gre', 'eter');
      await terminal.say('\r', PROMPT);
      await complete('1 + get(welc', 'ome');
      await complete(' ! gr', 'eet');
      await complete('()).leng', 'th');
      await terminal.say('()\r', '6 : int', PROMPT);
      await terminal.say('import qualified Time as T\r', PROMPT);
      await complete('T.slee', 'p');
      await terminal.say('(0); 1\r', '1 : int', PROMPT);
    },
  ));

const SPINNER = `active class Spinner
  var turns : int
  def count() : int
    this.turns
  end
  def plain() : unit
    this.turns += 1
    println("started")
    while true do () end
  end
  def blocking(other : Spinner) : unit
    this.turns += 1
    println("started")
    while true do get(other ! count()) end
  end
  def suspending() : unit
    this.turns += 1
    println("started")
    while true do this.suspend() end
  end
  def foreign() : bool
    this.turns += 1
    println("started")
    EMBED js (bool) /(a+)+b/.test("a".repeat(64)) END
  end
  def again() : unit
    this ! again()
  end
end
fun fib(n : int) : int
  if n < 2 then n else fib(n - 1) + fib(n - 2) end
end`;

test('Ctrl-C stops runaway code and keeps the state', () =>
  withTerminal({ cwd: folderWith({ 'Spinner.enc': SPINNER }) }, async (terminal) => {
    await terminal.say(':load Spinner.enc\rimport Time\rval s = new Spinner; var n = 0; n\r', '0 : int', PROMPT);
    const stop = async (code) => {
      await terminal.say(`${code}\r`, '\nstarted\n');
      const shown = await terminal.say(CTRL_C, 'interrupted\n', PROMPT);
      assert.not.match(shown, /fault|caught/);
      return shown;
    };
    await stop('n += 1; println("started"); while true do () end');
    await stop('n += 1; println("started"); fib(100)');
    await stop('n += 1; println("started"); sleep(1000000)');
    await stop('n += 1; println("started"); EMBED js (unit) for (;;) {} END');
    await stop('n += 1; while true do println("started") end');
    assert.match(
      await stop(
        'try\r  println("started"); while true do () end\rcatch e : Exception\r  println("caught")\rfinally\r  println("tidied")\rend',
      ),
      'tidied',
    );
    for (const code of [
      's ! plain()',
      'get(s ! plain())',
      'get(s ! blocking(new Spinner))',
      'get(s ! suspending())',
      'get(s ! foreign())',
    ])
      await stop(code);
    await terminal.say('(n, get(s ! count()))\r', '(5, 5) : (int, int)', PROMPT);

    await terminal.say('s ! again()\r', 'Fut[unit]', PROMPT);
    await terminal.say(CTRL_C, 'interrupted', PROMPT);
    await terminal.say(CTRL_C, 'To leave', PROMPT);
  }));

test('what actors print between inputs leaves the line that is being typed intact', () => {
  const cwd = folderWith();
  return withTerminal({ cwd }, async (terminal) => {
    await terminal.say(
      'import Time\rextern fun exists(path : String) : bool from "node:fs" as "existsSync"\r',
      PROMPT,
      PROMPT,
    );
    await terminal.say(
      'async\r  while not exists("go") do sleep(5) end\r  println("background")\rend\r',
      '<pending>',
      PROMPT,
    );
    await terminal.say('20 +', '20 +');
    writeFileSync(join(cwd, 'go'), '');
    await terminal.expect(`background\n${PROMPT}20 +`);
    await terminal.say(' 1\r', '21 : int', PROMPT);
  });
});

if (launch) test.run();
else skipSuite('repl on a terminal', 'neither util-linux `script` nor `python3` is on PATH');
