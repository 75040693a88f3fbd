// Generated trees as Encore text.

const FAULTS = [
  'DivisionByZero',
  'IndexOutOfBounds',
  'NullReference',
  'MatchFailure',
  'AssertionFailure',
  'BadArgument',
];

const PRELUDE = `data Shape
case Dot() : Shape
case Line(size : int) : Shape
case Box(wide : int, high : uint) : Shape

record Spot(across : int, down : uint, label : String)

read class Oops : Exception
  val code : int
  def init(code : int) : unit
    this.code = code
  end
  def message() : String
    string_from_int(this.code)
  end
end

-- Emitted code mentions JavaScript's globals of these names.
read class Math
end
read class Number
end

fun traced[local t](value : t, mark : int) : t
  print("<{}>", mark)
  value
end

fun report(caught : Exception) : unit
  match caught with
${FAULTS.map((fault) => `    case _ : ${fault} => println("${fault}")`).join('\n')}
    case oops : Oops => println("Oops {}", oops.code)
    case _ => println(caught.message())
  end
end
`;

const indent = (text) => text.replace(/^/gm, '  ');
const lines = (...parts) => parts.flat().filter(Boolean).join('\n');
const list = (items) => items.map(text).join(', ');
const inside = ({ body }) => indent(body.length > 0 ? lines(body.map(text)) : '()');
const args = ({ args, named }) => args.map(({ name, value }) => (named ? `${name} = ` : '') + text(value)).join(', ');
const by = (step) => (step ? ` by ${text(step)}` : '');
/** A form with blocks is an operand only in parentheses. */
const form = (type, ...parts) => (type === 'unit' ? lines(...parts) : `(${lines(...parts)})`);

function constant({ type, value }) {
  if (value === null) return `(null : ${type})`;
  if (type === 'uint') return `${value}u`;
  if (type !== 'real') return type === 'String' ? `"${value}"` : `${value}`;
  return (value < 0 || Object.is(value, -0) ? '-' : '') + Math.abs(value).toExponential().replace('+', '');
}

function pattern({ kind, name, items, constant: value }) {
  if (kind === 'constant') return constant(value);
  if (kind === 'either') return items.map(pattern).join(' | ');
  return kind === 'name' || items.length === 0 ? name : `${name}(${items.map(pattern).join(', ')})`;
}

const forms = {
  literal: (node) => constant(node).replace(/^-.*/, '($&)'),
  variable: ({ name }) => name,
  binary: ({ left, operator, right }) => `(${text(left)} ${operator} ${text(right)})`,
  negate: ({ value }) => `(-(${text(value)}))`,
  complement: ({ value }) => `(~${text(value)})`,
  fallback: ({ option, value }) => `(${text(option)} ?? ${text(value)})`,
  summed: ({ array, closure }) => `${text(array)}.map(${text(closure)}).sum()`,
  arrived: ({ future }) => `${text(future)}.await`,
  not: ({ value }) => `(not ${text(value)})`,
  convert: ({ value, type }) => `(${text(value)} : ${type})`,
  truncate: ({ value }) => `truncate(${text(value)})`,
  traced: ({ value, mark, type }) => `traced[${type}](${text(value)}, ${mark})`,
  array: ({ items }) => `[${list(items)}]`,
  allocate: ({ type, length }) => `(new ${type}(${text(length)}))`,
  length: ({ array }) => `(|${text(array)}|)`,
  index: ({ array, index }) => `${text(array)}(${text(index)})`,
  tuple: ({ items }) => `(${list(items)})`,
  item: ({ tuple, position }) => `${text(tuple)}.${position}`,
  just: ({ items }) => `Just(${list(items)})`,
  nothing: ({ type }) => `(Nothing : ${type})`,
  construct: ({ name, items, type }) => `(${name}(${list(items)}) : ${type})`,
  member: ({ record, name }) => `${text(record)}.${name}`,
  copy: (node) => `${text(node.record)}.copy(${args({ ...node, named: true })})`,
  format: ({ items }) => `f"${items.map((item) => `{${text(item)}}`).join('{{ ')}"`,
  concatenate: ({ items }) => `${text(items[0])}.concatenate(${text(items[1])})`,
  count: (node) => `${text(node.text)}.length()`,
  letter: (node) => `(${text(node.text)}.at(${text(node.index)}) < '${node.letter}')`,
  closure: ({ name, body, type }) =>
    `((fun (${name} : int) : int\n${body.kind === 'block' ? inside(body) : indent(text(body))}\nend) : ${type})`,
  invoke: ({ closure, value }) => `${text(closure)}(${text(value)})`,
  call: (node) => `${node.name}(${args(node)})`,
  new: ({ type, items }) => `(new ${type}(${list(items)}))`,
  field: ({ target, position }) => `(${text(target)}.field${position})`,
  method: (node) => `${text(node.target)}.${node.name}(${args(node)})`,
  send: (node) => `(${text(node.target)} ! ${node.name}(${args(node)}))`,
  async: ({ body }) => `async(${text(body)})`,
  chain: ({ future, closure }) => `(${text(future)} ~~> ${text(closure)})`,
  get: ({ future }) => `get(${text(future)})`,
  await: ({ future }) => `await(${text(future)})`,
  suspend: () => 'suspend()',
  block: (node) => form(node.type, 'do', inside(node), 'end'),
  if: ({ type, condition, then, otherwise }) =>
    form(type, `if ${text(condition)} then`, inside(then), otherwise && ['else', inside(otherwise)], 'end'),
  match: ({ type, subject, clauses }) =>
    form(
      type,
      `match ${text(subject)} with`,
      clauses.map((clause) =>
        indent(
          lines(
            `case ${pattern(clause.pattern)}${clause.guard ? ` when ${text(clause.guard)}` : ''} =>`,
            inside(clause.body),
            'end',
          ),
        ),
      ),
      'end',
    ),
  try: ({ type, body, handlers, cleanup, reports }) =>
    form(
      type,
      'try',
      inside(body),
      reports
        ? 'catch e\n  report(e)'
        : handlers.flatMap((handler) => [
            `catch e${handler.caught ? ` : ${handler.caught}` : ''}`,
            inside(handler.body),
          ]),
      cleanup && ['finally', inside(cleanup)],
      'end',
    ),
  declare: ({ mutable, name, value }) => `${mutable ? 'var' : 'val'} ${name} = ${text(value)}`,
  destructure: ({ mutable, names, value }) => `${mutable ? 'var' : 'val'} (${names.join(', ')}) = ${text(value)}`,
  assign: ({ target, operator, value }) => `${text(target)} ${operator}= ${text(value)}`,
  print: ({ values }) => `println(${[`"${values.map(() => '{}').join(' ')}"`, ...values.map(text)].join(', ')})`,
  assert: ({ condition }) => `assertTrue(${text(condition)})`,
  defer: ({ body }) => lines('defer', inside(body), 'end'),
  while: ({ condition, body }) => lines(`while ${text(condition)} do`, inside(body), 'end'),
  do: ({ condition, body }) => lines('do', inside(body), `while ${text(condition)}`),
  repeat: ({ name, times, body }) => lines(`repeat ${name} <- ${text(times)} do`, inside(body), 'end'),
  range({ name, start, stop, step, stride, stored, body }) {
    const range = `[${text(start)} .. ${text(stop)}${by(step)}]`;
    return lines(`for ${name} <- ${stored ? `id(${range})` : range}${by(stride)} do`, inside(body), 'end');
  },
  each: ({ name, array, stride, body }) => lines(`for ${name} <- ${text(array)}${by(stride)} do`, inside(body), 'end'),
  read: ({ name, stream, body }) => lines(`for ${name} <- ${text(stream)} do`, inside(body), 'end'),
  yield: ({ value }) => `yield(${text(value)})`,
  break: () => 'break',
  continue: () => 'continue',
  return: ({ value }) => `return ${text(value)}`,
  throw: ({ value }) => `throw new Oops(${text(value)})`,
};

const text = (node) => forms[node.kind](node);

function routine(word, { name, params, type, body }) {
  const declared = params.map((param) => `${param.mutable ? 'var ' : ''}${param.name} : ${param.type}`);
  return lines(`${word} ${name}(${declared.join(', ')}) : ${type}`, inside(body), 'end');
}

function classOf({ name, active, fields, methods, streams }) {
  const declared = fields.map((type, position) => `field${position} : ${type}`);
  const members = lines(
    declared.map((field) => `var ${field}`),
    `def init(${declared.join(', ')}) : unit`,
    fields.map((_, position) => `  this.field${position} = field${position}`),
    'end',
    methods.map((method) => routine('def', method)),
    streams.map((stream) => routine('stream', stream)),
  );
  return lines(`${active ? 'active' : 'local'} class ${name}`, indent(members), 'end');
}

/** Its position in the program keeps its top-level names apart from those of the others. */
function unitOf({ classes, functions, body }, position) {
  const all = [...functions, { name: 'unit_main', params: [], type: 'unit', body }];
  const declarations = lines(
    classes.map(classOf),
    all.map((each) => routine('fun', each)),
  );
  return declarations.replace(/\b(f|Cell|Agent|unit)_/g, (_, stem) => `${stem}${position}_`);
}

/** What comes after the output of each unit. */
export const SEPARATOR = '====\n';

export function sourceOf(units) {
  return lines(
    PRELUDE,
    units.map(unitOf),
    'active class Main\n  def main() : unit',
    units.map((_, position) => `    unit${position}_main()\n    print(${JSON.stringify(SEPARATOR)})`),
    '  end\nend\n',
  );
}
