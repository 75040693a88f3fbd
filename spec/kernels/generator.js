// Random numeric functions: edge values, every kind of loop and jump, aliased arrays and objects, and now and then a fault.
import { Random } from '../language/generator/random.js';

const SCALARS = ['int', 'uint', 'real', 'bool', 'char'];
const NUMBERS = ['int', 'uint', 'real'];
const LENGTH = 7;

const EDGES = {
  int: [
    '0',
    '1',
    '2',
    '3',
    '7',
    '(-1)',
    '(-5)',
    '63',
    '64',
    '2147483647',
    '2147483648',
    '(-2147483649)',
    '4294967296',
    '9007199254740991',
    '9007199254740993',
    '(-9007199254740992)',
    'max_int()',
    'min_int()',
    'SEVEN',
    'PRODUCT',
  ],
  uint: [
    '0u',
    '1u',
    '3u',
    '255u',
    '2147483648u',
    '4294967295u',
    '9007199254740992u',
    '9223372036854775808u',
    '0x9e3779b97f4a7c15u',
    '18446744073709551615u',
  ],
  real: [
    '0.0',
    '(-0.0)',
    '1.0',
    '0.5',
    '(-2.5)',
    '0.1',
    '3.75',
    '0.49999999999999994',
    '1e-320',
    '4503599627370497.0',
    '1e300',
    'pi()',
    'nan()',
    'infinity()',
  ],
  bool: ['true', 'false'],
  char: ["'a'", "'z'", "'0'", "'9'", "'é'", "'\u{ff5e}'", "'\u{1f600}'"],
};

export const PRELUDE = `import Math
import Data.Array (clone, new_with_default, slice)
import Data.Char (code_point, isdigit)

val SEVEN = 7
val PRODUCT : int = SEVEN * 1000003
val ORIGIN : Point = Point(3, 4)

record Point(x : int, y : int)

local class Cell
  var int_field : int
  var uint_field : uint
  var real_field : real
  var bool_field : bool
  var char_field : char
  var items : [int]

  def init(items : [int]) : unit
    this.items = items
    this.char_field = 'c'
  end

  def bump(amount : int) : int
    this.int_field += amount
    this.items(0) += 1
    this.int_field
  end

  def describe() : unit
    println("{} {} {} {} {}", this.int_field, this.uint_field, this.bool_field, this.char_field, this.items)
    show_reals([this.real_field])
  end
end

fun show_reals(items : [real]) : unit
  for item <- items do
    print(f"{item}/{1.0 / item < 0.0} ")
  end
  println("")
end

fun swap[t](items : [t], i : int, j : int) : unit
  val first = items(i)
  items(i) = items(j)
  items(j) = first
end

fun split(n : int, m : int) : (int, int)
  (n / m, n % m)
end

fun tree(depth : int, seed : int) : int
  if depth <= 0 then seed else tree(depth - 1, seed + 1) - 3 * tree(depth - 2, seed * 5) end
end

fun sum_down(n : int, sum : int) : int
  if n <= 0 then sum else sum_down(n - 1, sum * 3 + n) end
end

-- It leaves enough garbage behind for a kernel to free some.
fun churned[t](items : [t], rounds : int) : [t]
  var newer = items
  var older = items
  repeat i <- rounds do
    val padded = new_with_default(3000, newer(i))
    padded(1) = older(0)
    older = if i == 2 then older else newer end
    newer = if i == 1 then newer else slice(padded, 0, |items|) end
  end
  if rounds == 4 then older else newer end
end

fun sorted(items : [int]) : [int]
  if |items| < 2 then
    return items
  end
  val left = sorted(slice(items, 0, |items| / 2))
  val right = sorted(slice(items, |items| / 2))
  val all = new [int](|items| + 3000)
  var i = 0
  repeat at <- |items| do
    val takes_left = at - i >= |right| || (i < |left| && left(i) <= right(at - i))
    all(at) = if takes_left then left(i) else right(at - i) end
    i += if takes_left then 1 else 0 end
  end
  slice(all, 0, |items|)
end

fun paths(rows : int, weight : real) : real
  val table = new [[real]](rows + 1)
  table(0) = new_with_default(1500, weight)
  for row <- [1..rows] do
    val scratch = new [real](5000)
    table(row) = new [real](1500)
    var column = 1
    while column < 9 do
      scratch(column) = table(row)(column - 1) + table(row - 1)(column)
      if scratch(column) > 1e200 then
        return table(0)(1)
      end
      table(row)(column) = scratch(column)
      column += 1
    end
  end
  table(rows)(8) + table(rows / 2)(3)
end

fun position(items : [int], wanted : int) : int
  repeat i <- |items| do
    if items(i) >= wanted then
      return i
    end
  end
  -1
end
`;

const indent = (lines) => lines.map((line) => `  ${line}`);

class Writer {
  #names = 0;
  /** The variables in scope, each as `{ name, type, isMutable }`. */
  #scope = SCALARS.map((type) => ({ name: `${type}_var`, type, isMutable: true }));
  /** The counters in scope that are valid indices. */
  #counters = [];

  /**
   * @param risk The probability that an operation which may fault is left unguarded.
   * @param allocates Whether the code makes arrays. A kernel that does so cannot also store one in its inputs.
   */
  constructor(random, risk, allocates) {
    this.allocates = allocates;
    this.random = random;
    this.risk = risk;
  }

  #risks() {
    return this.random.chance(this.risk);
  }

  #fresh() {
    return `x${this.#names++}`;
  }

  index(depth) {
    const { random } = this;
    if (this.#risks())
      return random.pick([
        this.expr('int', depth - 1),
        `${this.#counters.at(-1) ?? 5} + 3`,
        `${this.#counters.at(-1) ?? 0} - 1`,
      ]);
    if (this.#counters.length > 0 && random.chance(0.7)) return random.recent(this.#counters);
    return depth > 0 ? `floor_mod(${this.expr('int', depth - 1)}, ${LENGTH})` : String(random.between(0, LENGTH - 1));
  }

  array(type, depth) {
    const more = type === 'int' ? ['cell.items', `grid(${this.index(depth - 1)})`] : [];
    return this.random.pick([`${type}_a`, `${type}_b`, ...more]);
  }

  made(type) {
    const length = this.#risks() ? `${this.expr('int', 1)} % 9` : LENGTH;
    return this.random.pick([
      `new [${type}](${length})`,
      `new_with_default(${length}, ${this.expr(type, 1)})`,
      `slice(${this.array(type, 1)}, 0, ${length})`,
      `[${Array.from({ length: LENGTH }, () => this.expr(type, 0)).join(', ')}]`,
      `churned(${this.array(type, 1)}, ${this.index(1)})`,
      `${type === 'int' ? 'sorted' : 'clone'}(${this.array(type, 1)})`,
    ]);
  }

  cell(depth) {
    return this.random.pick(['cell', `cells(${this.index(depth - 1)})`]);
  }

  place(type, depth) {
    const { random } = this;
    return random.weighted([
      [3, () => random.recent(this.#scope.filter((each) => each.type === type && each.isMutable)).name],
      [3, () => `${this.array(type, depth)}(${this.index(depth)})`],
      [1, () => `${this.cell(depth)}.${type}_field`],
    ]);
  }

  divisor(type, depth) {
    const value = this.expr(type, depth);
    if (type === 'real' || this.#risks()) return value;
    return this.random.pick(
      type === 'int'
        ? [`((${value} & 1022) + 1)`, '7', '(-3)', '8', `(${value} | 1)`]
        : [`(${value} | 1u)`, '10u', '4u'],
    );
  }

  expr(type, depth) {
    const { random } = this;
    const sub = (of = type) => this.expr(of, depth - 1);
    const call = (names, ...types) => `${random.pick(names.split(' '))}(${types.map((each) => sub(each)).join(', ')})`;
    const [isNumber, isInteger] = [NUMBERS.includes(type), type === 'int' || type === 'uint'];
    const is = (wanted, weight) => depth > 0 && wanted && weight;
    return random.weighted([
      [2, () => random.pick(EDGES[type])],
      [3, () => random.recent(this.#scope.filter((each) => each.type === type)).name],
      [3, () => this.place(type, depth - 1)],
      [is(true, 1), () => `(if ${sub('bool')} then ${sub()} else ${sub()} end)`],
      [is(isNumber, 6), () => `(${sub()} ${random.pick(['+', '-', '*'])} ${sub()})`],
      [is(isNumber, 2), () => `(${sub()} ${random.pick(['/', '%'])} ${this.divisor(type, depth - 1)})`],
      [is(isInteger, 3), () => `(${sub()} ${random.pick(['&', '|', '^', '<<', '>>'])} ${sub()})`],
      [is(type === 'int' || type === 'real', 1), () => `(-${sub()})`],
      [is(type === 'int', 1), () => call('absi signi', 'int')],
      [is(type === 'int', 1), () => call('mini maxi gcd', 'int', 'int')],
      [
        is(type === 'int', 1),
        () => `${random.pick(['floor_div', 'floor_mod'])}(${sub()}, ${this.divisor('int', depth - 1)})`,
      ],
      [is(type === 'int', 1), () => (this.#risks() ? call('sqrti', 'int') : `sqrti(${sub()} & max_int())`)],
      [is(type === 'int', 1), () => (this.#risks() ? call('truncate', 'real') : `truncate(${sub()} / 3.0)`)],
      [is(type === 'int', 1), () => (this.#risks() ? call('clampi', 'int', 'int', 'int') : `clampi(${sub()}, -9, 99)`)],
      [is(type === 'int', 1), () => `${this.cell(depth)}.bump(${sub()})`],
      [is(type === 'int', 1), () => `${random.pick(['tree', 'sum_down'])}(${sub()} & 3, ${sub()})`],
      [is(type === 'int', 1), () => `position(${this.array('int', depth)}, ${sub()})`],
      [
        is(type === 'int', 1),
        () => random.pick(['ORIGIN.y', `code_point(${sub('char')})`, `(|${this.array('int', depth)}|)`]),
      ],
      [is(type === 'real', 2), () => `(${sub()} * ${sub(random.pick(['int', 'uint']))})`],
      [
        is(type === 'real', 3),
        () => call('sqrt abs floor ceil trunc round sign sin exp log to_radians to_degrees', 'real'),
      ],
      [is(type === 'real', 1), () => call('min max atan2 fmod hypot pow', 'real', 'real')],
      [is(type === 'bool', 8), () => this.comparison(depth - 1)],
      [
        is(type === 'bool', 3),
        () => random.pick([`(${sub()} && ${sub()})`, `(${sub()} || ${sub()})`, `(not ${sub()})`]),
      ],
      [is(type === 'bool', 1), () => random.pick([call('is_nan is_finite', 'real'), call('isdigit', 'char')])],
    ]);
  }

  comparison(depth) {
    const type = this.random.pick([...NUMBERS, 'char']);
    const other = type !== 'char' && this.random.chance(0.1) ? this.random.pick(NUMBERS) : type;
    return `(${this.expr(type, depth)} ${this.random.pick(['==', '!=', '<', '<=', '>', '>='])} ${this.expr(other, depth)})`;
  }

  /** @param declared The variables that the construct around the block declares. */
  block(depth, declared = [], counter = undefined) {
    const [scope, counters] = [this.#scope, this.#counters];
    this.#scope = [...scope, ...declared];
    this.#counters = counter ? [...counters, counter] : counters;
    const lines = this.random.several(1 + depth, 2 + depth, () => this.statement(depth)).flat();
    [this.#scope, this.#counters] = [scope, counters];
    return indent([...lines, '()']);
  }

  /** A loop that SIMD may serve, whose arrays may be aliases at any distance. */
  stencil() {
    const { random } = this;
    const [type, counter] = [random.pick(NUMBERS), this.#fresh()];
    const item = () => `${this.array(type, 0)}(${counter} + ${random.between(0, this.#risks() ? 4 : 2)})`;
    const operator = () => random.pick(type === 'real' ? ['+', '-', '*', '/'] : ['+', '-', '^', '&']);
    const lines = random.several(
      1,
      2,
      () => `${item()} ${random.pick(['=', '+='])} (${item()} ${operator()} ${type}_var) ${operator()} ${item()}`,
    );
    return [`repeat ${counter} <- ${random.between(3, LENGTH - 2)} do`, ...indent(lines), 'end'];
  }

  loop(depth) {
    const { random } = this;
    const name = this.#fresh();
    const counted = (header, isIndex) => [
      header,
      ...this.block(depth - 1, [{ name, type: 'int' }], isIndex && name),
      'end',
    ];
    const step = () =>
      this.#risks()
        ? `(${this.expr('int', 1)} % 3)`
        : random.pick(['2', '3', '(-1)', '(-2)', '((int_var & 3) + 1)', 'max_int()']);
    const type = random.pick(SCALARS);
    const items = (by) => [
      `for ${name} <- ${this.array(type, 1)}${by} do`,
      ...this.block(depth - 1, [{ name, type }]),
      'end',
    ];
    const condition = () => `${name} < 5 && (${name} < 2 || ${this.expr('bool', 2)})`;
    const stepped = () => [`  ${name} += 1`, ...this.block(depth - 1, [], name)];
    return random.weighted([
      [3, () => counted(`repeat ${name} <- ${random.pick([LENGTH, '|int_a|', '(int_var % 8)'])} do`, true)],
      [2, () => counted(`for ${name} <- [${this.index(0)}..${LENGTH - 1}] do`, true)],
      [1, () => counted(`for ${name} <- [${random.between(0, 2)}..${LENGTH - 1} by ${step()}] do`, true)],
      [1, () => counted(`for ${name} <- [${random.between(0, 2)}..${LENGTH - 1}] by ${step()} do`, true)],
      [
        1,
        () =>
          counted(
            `for ${name} <- ${random.pick(['[max_int() - 2..max_int()]', '[min_int()..min_int() + 4 by -2]', '[9007199254740990..9007199254740994]'])} do`,
          ),
      ],
      [2, () => items(random.chance(0.3) ? ` by ${step()}` : '')],
      [2, () => [`var ${name} = 0`, `while ${condition()} do`, ...stepped(), 'end']],
      [1, () => [`var ${name} = 0`, 'do', ...stepped(), `while ${condition()}`]],
      [3, () => this.stencil()],
    ]);
  }

  statement(depth) {
    const { random } = this;
    const type = random.pick([...SCALARS, ...NUMBERS, 'int']);
    const guarded = (line) => [`if ${this.expr('bool', 2)} then`, `  ${line}`, 'end'];
    const declare = (value, of = type) => {
      const variable = { name: this.#fresh(), type: of, isMutable: random.chance(0.5) };
      this.#scope.push(variable);
      return `${variable.isMutable ? 'var' : 'val'} ${variable.name} = ${value}`;
    };
    const arms = (heads) => heads.flatMap((head) => [`  case ${head} =>`, ...indent(this.block(depth - 1)), '  end']);
    return random.weighted([
      [6, () => [`${this.place(type, 2)} = ${this.expr(type, 3)}`]],
      [
        NUMBERS.includes(type) && 6,
        () => [`${this.place(type, 2)} ${random.pick(['+=', '-=', '*='])} ${this.expr(type, 2)}`],
      ],
      [3, () => [declare(this.expr(type, 2))]],
      [1, () => [declare(`split(${this.expr('int', 1)}, ${this.divisor('int', 1)}).${random.between(0, 1)}`, 'int')]],
      [
        1,
        () => [
          `swap(${random.pick([this.array(type, 1), this.allocates ? 'cells' : 'grid', 'cells'])}, ${this.index(1)}, ${this.index(1)})`,
        ],
      ],
      [1, () => [`${type}_${random.pick(['a', 'b'])} = ${this.#risks() ? 'null' : this.array(type, 1)}`]],
      [
        1,
        () => [
          random.pick([
            `cell = ${this.cell(1)}`,
            ...(this.allocates ? [] : [`cell.items = ${this.array('int', 1)}`]),
            `cells(${this.index(1)}) = ${this.#risks() ? 'null' : 'cell'}`,
          ]),
        ],
      ],
      [this.allocates && 5, () => [`${type}_${random.pick(['a', 'b'])} = ${this.made(type)}`]],
      [this.allocates && 1, () => [`real_var = paths(${this.index(1)}, ${this.expr('real', 1)})`]],
      [2, () => guarded(random.pick(['break', 'continue', 'continue', `return ${this.expr('int', 1)}`]))],
      [this.risk > 0 && 1, () => [`assertTrue(${this.expr('bool', 1)} || ${this.expr('bool', 1)})`]],
      [depth > 0 && 4, () => this.loop(depth)],
      [
        depth > 0 && 2,
        () => [
          `if ${this.expr('bool', 2)} then`,
          ...this.block(depth - 1),
          `else if ${this.expr('bool', 1)} then`,
          ...this.block(depth - 1),
          'else',
          ...this.block(depth - 1),
          'end',
        ],
      ],
      [
        depth > 0 && 1,
        () => [
          `match ${this.expr('int', 1)} % 4 with`,
          ...arms(['0 | 2', `1 when ${this.expr('bool', 1)}`, '_']),
          'end',
        ],
      ],
    ]);
  }
}

/** Gives the source of a function `NAME() : unit`, which runs a loop and then prints all that the loop could change. */
export function generateFunction(name, seed) {
  const random = new Random(seed);
  const writer = new Writer(random, random.pick([0, 0.15]), random.chance(0.5));
  const literal = (type) =>
    `[${Array.from({ length: LENGTH }, () => random.pick(random.chance(0.5) ? EDGES[type].slice(0, 5) : EDGES[type])).join(', ')}]`;
  const several = (make) => `[${Array.from({ length: LENGTH }, make).join(', ')}]`;
  const setUp = [
    ...SCALARS.flatMap((type) => [
      `var ${type}_var = ${random.pick(EDGES[type])}`,
      `var ${type}_a = ${literal(type)}`,
      `var ${type}_b = ${random.chance(0.4) ? `${type}_a` : literal(type)}`,
    ]),
    'var cell = new Cell(int_b)',
    `val grid = ${several(() => random.pick(['int_a', 'int_b', literal('int')]))}`,
    `val cells = ${several(() => random.pick(['cell', 'new Cell(int_a)']))}`,
  ];
  const report = [
    'println("{} {} {} {} {}", int_var, uint_var, bool_var, char_var, grid)',
    'show_reals([real_var])',
    ...SCALARS.filter((type) => type !== 'real').map((type) => `println("{} {}", ${type}_a, ${type}_b)`),
    'cell.describe()',
    'int_a(0) = 12345',
    'println("{} {}", int_b, sorted(cell.items))',
    'show_reals([paths(5, real_var)])',
    'show_reals(real_a)',
    'show_reals(real_b)',
    'for each <- cells do',
    '  each.describe()',
    'end',
  ];
  const loop = ['repeat lap <- 3 do', ...writer.block(2), 'end'];
  const body = [...setUp, 'try', ...indent([...loop, '0']), 'finally', ...indent(report), 'end'];
  return `\nfun ${name}() : unit\n  println(${name}_result())\nend\n\nfun ${name}_result() : int\n${indent(body).join('\n')}\nend\n`;
}
