// Long arrays of numbers and long strings cross threads in a compact form, which no program can tell.
import * as assert from 'uvu/assert';
import { runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';

const test = concurrentSuite('bulk data between threads');

/** Either side of the lengths at which the compact forms start, and of those that take several records. */
const LENGTHS = [0, 63, 64, 65, 511, 512, 1001, 70_001];

/** A type, the usual item at `i`, and the last item, which may not fit the form of the others. */
const ARRAYS = [
  ['int', 'i - 9', '-2147483648'],
  ['int', 'i', '2147483648'],
  ['int', 'i * 4294967297', '9007199254740991'],
  ['int', 'i', '-9223372036854775807'],
  ['uint', '7u', '18446744073709551615u'],
  ['real', 'i * 1.0', '-1.0 * 0.0'],
  ['real', 'i / 3.0', '0.0 / 0.0'],
  ['real', 'i * 0.5', '-1.0 / 0.0'],
  ['Maybe[int]', 'Just(i)', 'Nothing'],
  ['bool', 'i % 3 == 0', 'true'],
  ['char', `'1'`, `'2'`],
];
/** What a string starts with, and the text that it repeats, as JavaScript. */
const TEXTS = [
  ['', 'a'],
  ['\\ufeff', 'é'],
  ['\\0', '\\u{1f600}'],
  ['\\ud800', 'a'],
];

const forEachLength = (lines) => `    for n <- [${LENGTHS.join(', ')}] do\n${lines}\n    end`;

const SOURCE = `
active class Mirror
${ARRAYS.map(
  ([type], at) => `  def echo${at}(pad : int, a : [${type}], b : [${type}]) : ([${type}], int, [${type}])
    (a, pad, b)
  end`,
).join('\n')}
  def text(text : String) : String
    text
  end
end

${ARRAYS.map(
  ([type, item, last], at) => `fun make${at}(n : int) : [${type}]
  val items = new [${type}](n)
  repeat i <- n do
    items(i) = if i == n - 1 then ${last} else ${item} end
  end
  items
end

fun same${at}(a : [${type}], b : [${type}]) : bool
  var same = |a| == |b|
  repeat i <- |a| do
    same = same && ${type === 'real' ? 'f"{a(i)} {1.0 / a(i)}" == f"{b(i)} {1.0 / b(i)}"' : 'a(i) == b(i)'}
  end
  same
end`,
).join('\n\n')}

active class Main
  def main() : unit
    val mirror = new Mirror
${ARRAYS.map((_, at) =>
  forEachLength(`      val sent = make${at}(n)
      val (a, pad, b) = get(mirror ! echo${at}(n % 2 * 5000000000, sent, sent))
      println("array ${at} {} {}", n, same${at}(a, make${at}(n)) && same${at}(b, sent) && pad == n % 2 * 5000000000)`),
).join('\n')}
${TEXTS.map(([start, unit], at) =>
  forEachLength(`      val sent = EMBED js (String) "${start}" + "${unit}".repeat(#{n}) END
      println("text ${at} {} {}", n, get(mirror ! text(sent)) == sent)`),
).join('\n')}
  end
end
`;

test('every item and character arrives as it was sent', async () => {
  const { status, stdout, stderr } = await runSource(SOURCE, { flags: ['--threads', '2', '--scatter', '--verbose'] });
  assert.is(status, 0, stderr);
  assert.not.match(stderr, '`Mirror` is pinned');
  const lines = (kind, cases) => cases.flatMap((_, at) => LENGTHS.map((n) => `${kind} ${at} ${n} true\n`));
  assert.fixture(stdout, [...lines('array', ARRAYS), ...lines('text', TEXTS)].join(''));
});

test.run();
