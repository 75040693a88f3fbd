// What the optimiser concludes from comparisons, assignments and loops never changes a result.
import { pathToFileURL } from 'node:url';
import { compile } from 'encorec';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { program, runSource } from '../support/cli.js';
import { compileToFolder } from '../support/compile.js';
import { settings } from '../support/properties.js';

const test = suite('optimiser');

const load = (source, optimize) =>
  import(pathToFileURL(compileToFolder('main.enc', { sources: { 'main.enc': source }, optimize })));
const codeOf = (source) => compile('main.enc', { sources: { 'main.enc': source } }).modules[0].code;

const wholes = fc.oneof(
  fc.bigInt(-3n, 3n),
  fc
    .tuple(fc.constantFrom(26n, 31n, 52n, 53n, 62n, 63n), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
    .map(([bits, off, sign]) => sign * 2n ** bits + off),
);

/** The statements of a function of the variables `x`, `y` and `z`. */
function statementsOn(type, values) {
  const shaped = (parts, shape) => fc.tuple(...parts).map((each) => shape(...each));
  const indented = (text) => text.replace(/^/gm, '  ');
  const variable = fc.constantFrom('x', 'y', 'z');
  const atom = fc.oneof(
    variable,
    values.map((n) => (type === 'int' ? `(${n})` : `${n}u`)),
  );
  const comparison = shaped([variable, fc.constantFrom('<', '<=', '>', '>=', '==', '!='), atom], (...all) =>
    all.join(' '),
  );
  const condition = fc.oneof(
    comparison,
    comparison.map((each) => `not (${each})`),
    shaped([comparison, fc.constantFrom('&&', '||'), comparison], (...all) => all.join(' ')),
  );
  return fc
    .letrec((tie) => {
      const [term, block] = [tie('term'), tie('block').map(indented)];
      const jump = shaped([condition, term, fc.constantFrom('break', 'continue')], (when, value, how) => {
        return `if ${when} then\n  y = ${value}\n  ${how}\nend`;
      }).map(indented);
      return {
        term: fc.oneof(
          { maxDepth: 3, depthSize: 'large' },
          atom,
          {
            weight: 4,
            arbitrary: shaped([term, fc.constantFrom(...'++--**/%'), term], (...all) => `(${all.join(' ')})`),
          },
          shaped([condition, term, term], (when, a, b) => `(if ${when} then ${a} else ${b} end)`),
        ),
        block: fc.array(tie('statement'), { minLength: 1, maxLength: 3 }).map((all) => all.join('\n')),
        statement: fc.oneof(
          { maxDepth: 3, depthSize: 'medium' },
          { weight: 3, arbitrary: shaped([variable, term], (name, value) => `${name} = ${value}`) },
          shaped([condition, block, block], (when, a, b) => `if ${when} then\n${a}\nelse\n${b}\nend`),
          shaped([condition, term], (when, value) => `if ${when} then\n  return [${value}]\nend`),
          shaped([block, jump, block], (...all) => `repeat turn <- 3 do\n${all.join('\n')}\nend`),
          shaped([condition, block, jump], (when, a, b) => {
            return `while fuel > 0 && (${when}) do\n  fuel -= 1\n${a}\n${b}\nend`;
          }),
          shaped([block, jump, condition], (a, b, when) => `do\n  fuel -= 1\n${b}\n${a}\nwhile fuel > 0 && (${when})`),
          shaped([block, block], (a, b) => `try\n${a}\ncatch fault : DivisionByZero\n${b}\nend`),
          shaped([variable, block, block], (name, a, b) => {
            const cases = [0, 1, 2].map((n) => `case ${n} =>\n${n === 1 ? a : b}\nend`).join('\n');
            return `match ${name} with\n${indented(`${cases}\ncase _ => ()`)}\nend`;
          }),
          shaped([atom, atom, atom, block], (from, to, step, body) => {
            const inner = `  fuel -= 1\n  if fuel < 0 then\n    break\n  end\n  z = i + i\n${body}`;
            return `for i <- [${from}..${to}] by ${step} do\n${inner}\nend`;
          }),
        ),
      };
    })
    .block.map(indented);
}

for (const [type, wrap] of Object.entries({ int: BigInt.asIntN, uint: BigInt.asUintN })) {
  test(`functions of ${type} variables give the same with and without optimisations`, async () => {
    const values = wholes.map((n) => wrap(64, n));
    const functions = fc.sample(statementsOn(type, values), settings(40)).map((body, index) => {
      const params = ['x', 'y', 'z'].map((name) => `var ${name} : ${type}`).join(', ');
      return `fun f${index}(${params}) : [${type}]\n  var fuel = 8\n${body}\n  [x, y, z, x - 1, y + z]\nend\n`;
    });
    const modules = await Promise.all([true, false].map((optimize) => load(functions.join(''), optimize)));
    const represented = values.map((n) => (Number.isSafeInteger(Number(n)) ? Number(n) : n));
    const calls = fc.sample(fc.tuple(represented, represented, represented), { ...settings(1), numRuns: 100 });
    functions.forEach((text, index) => {
      for (const args of calls) {
        const [quick, plain] = modules.map((module) => {
          try {
            return module[`f${index}`](...args).map((n) => (Object.is(n, -0) ? '-0' : `${typeof n} ${n}`));
          } catch (error) {
            if (!error.place) throw error;
            return error.message;
          }
        });
        assert.equal(quick, plain, `${text}at ${args}`);
      }
    });
  });
}

test('a check that comparisons or a loop have made is not made again', () => {
  const code = codeOf(`fun area(side : int, cells : [int]) : int
  if side < 0 || side > 1000 then
    return |cells|
  end
  var sum = |cells|
  repeat row <- side do
    sum = row * side + |cells|
  end
  sum
end
`);
  assert.match(code, 'sum = row * side + cells.length;');
});

test('a loop over a string counts code points, whichever string its variable holds', async () => {
  const { stdout, stderr } = await runSource(
    program(`var text = "ab"
repeat round <- 3 do
  repeat i <- text.length() do
    print("{}{} ", text.at(i), text.char_at(i + 1))
  end
  text = if round == 0 then "😀é" else "c" end
end
while true do
  print(text.at(text.size()))
end`),
  );
  assert.is(stdout, 'aJust b bNothing 😀Just é éNothing cNothing ');
  assert.match(stderr, 'index 1 is out of bounds for length 1');
});

test('a null array or actor is a fault before the operands after it are evaluated', async () => {
  const uses = [
    'items(say())',
    'items(do say(); 0 end)',
    'items(say()) = 1',
    'items(1 / 0) = 1',
    'other ! take(do say(); 0 end)',
    'get(other ! take(say()))',
  ];
  const attempt = (use) => `try\n  ${use}\n  ()\ncatch fault : NullReference\n  print("null ")\nend`;
  const { stdout } = await runSource(
    program(
      ['val items : [int] = null', 'val other : Other = null', ...uses.map(attempt)].join('\n'),
      'active class Other\n  def take(n : int) : unit\n    ()\n  end\nend\nfun say() : int\n  print("said ")\n  0\nend\n',
    ),
  );
  assert.is(stdout, 'null '.repeat(uses.length));
});

test('a stack overflow names the function that recurses', async () => {
  const declarations = 'fun other() : int\n  1\nend\nfun deep(n : int) : int\n  1 + deep(n)\nend\n';
  const { stderr } = await runSource(program('println(deep(other()))', declarations));
  assert.match(stderr, /^fault\[StackOverflow\].*\(main\.enc:(9|10):\d+\)/);
});

test('a small recursive function and its twin call each other, and no other function has a twin', () => {
  const sum = (name, calls) => Array.from({ length: calls }, (_, at) => `${name}(n - ${at + 1})`).join(' * ');
  const recursive = (name, rest) => `fun ${name}(n : int) : int\n  if n < 2 then n else ${rest} end\nend\n`;
  const code = codeOf(
    recursive('small', sum('small', 2)) +
      recursive('large', sum('large', 12)) +
      recursive('looping', 'looping(n - 1)') +
      recursive('closing', 'at_one(fun (m : int) => closing(n - m))') +
      'fun at_one(f : int -> int) : int\n  f(1)\nend\n',
  );
  assert.equal(code.match(/(?<=function )\w+\$twin/g), ['small$twin']);
  assert.equal(code.match(/small(\$twin)?(?=\()/g).join(' '), 'small small$twin small$twin small$twin small small');
});

test('recursion through a twin gives the same results', async () => {
  const declarations = `fun factorial(n : int) : int
  if n == 0 then 1 else n * factorial(n - 1) end
end
fun depth(n : int) : int
  if n == 0 then Other.depth(0) else twin(1) + depth(n - 1) end
where
  fun twin(n : int) : int
    if n == 0 then 0 else 2 + twin(n - 1) end
  end
end
fun ping(n : int) : int
  if n == 0 then 0 else if n % 3 == 0 then 1 + ping(n - 1) else pong(n - 1) end
end
fun pong(n : int) : int
  ping(n)
end
`;
  const source = `import qualified Other\n${program('println((factorial(25), depth(5), ping(300)))', declarations)}`;
  const files = { 'Other.enc': 'module Other\nfun depth(n : int) : int\n  100\nend\n' };
  const { stdout, stderr } = await runSource(source, { files });
  assert.is(stdout + stderr, '(7034535277573963776, 110, 100)\n');
});

test('a fault in a recursion names the function as the source does, at any depth', async () => {
  const declarations = 'fun down(n : int) : int\n  if n == 0 then 1 / n else 1 + down(n - 1) end\nend\n';
  for (const depth of [3, 4]) {
    const { stderr } = await runSource(program(`println(down(${depth}))`, declarations));
    const frames = ['down (main.enc:7:18)', 'down (main.enc:7:33)', 'Main.main (main.enc:3:13)'];
    assert.equal(stderr.match(/(?<= at ).*/g), frames);
  }
});

test('a case without fields matches, whichever module has made it', async () => {
  const Shape = `module Shape
data Shape
case Dot() : Shape
${[1, 2, 3, 4].map((n) => `case Sides${n}(size : int) : Shape`).join('\n')}
fun dot() : Shape
  Dot()
end
fun sides(shape : Shape) : int
  match shape with
    case Dot => 0
${[1, 2, 3, 4].map((n) => `    case Sides${n}(_) => ${n}`).join('\n')}
  end
end
fun is_dot(shape : Shape) : bool
  match shape with
    case Dot => true
    case _ => false
  end
end
`;
  const statements = 'for shape <- [dot(), Dot(), Sides3(1)] do\n  print((sides(shape), is_dot(shape)))\nend';
  const { stdout } = await runSource(`import Shape\n${program(statements)}`, { files: { 'Shape.enc': Shape } });
  assert.is(stdout, '(0, true)(0, true)(3, false)');
});

test('new arrays of any length are full of their zero, and share nothing', async () => {
  const { stdout } = await runSource(
    program(`for length <- [0, 1, 17, 1024, 1025, 3000, 1200000] do
  val numbers = new [int](length)
  val flags = new [bool](length)
  var zeros = 0
  repeat i <- length do
    if numbers(i) == 0 && flags(i) == false then
      zeros += 1
    end
    numbers(i) = 1
    flags(i) = true
  end
  print("{} ", (|numbers|, zeros))
end`),
  );
  assert.is(stdout, [0, 1, 17, 1024, 1025, 3000, 1200000].map((n) => `(${n}, ${n}) `).join(''));
});

test.run();
