class Dice {
  state = 42;

  roll(sides) {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % sides;
  }
}

function formula(dice, names, depth) {
  switch (depth === 0 ? dice.roll(2) : 2 + dice.roll(4)) {
    case 0:
      return `${dice.roll(1000)}`;
    case 1:
      return names[dice.roll(names.length)];
    case 2:
      return `-(${formula(dice, names, depth - 1)})`;
    case 3:
      return `(${formula(dice, names, depth - 1)} + ${formula(dice, names, depth - 1)})`;
    case 4:
      return `${formula(dice, names, depth - 1)} - ${formula(dice, names, depth - 1)}`;
    default:
      return `${formula(dice, names, depth - 1)} * ${formula(dice, names, depth - 1)}`;
  }
}

const isDigit = (char) => char >= '0' && char <= '9';
const isLetter = (char) => /\p{L}/u.test(char);
const isSpace = (char) => /\s/.test(char);

function tokenize(source) {
  const tokens = [];
  let at = 0;
  while (at < source.length) {
    const first = source[at];
    const start = at++;
    if (isDigit(first)) {
      while (at < source.length && isDigit(source[at])) at++;
      tokens.push({ kind: 'number', value: Number(source.slice(start, at)) });
    } else if (isLetter(first)) {
      while (at < source.length && isLetter(source[at])) at++;
      tokens.push({ kind: 'name', value: source.slice(start, at) });
    } else if (!isSpace(first)) tokens.push({ kind: 'symbol', value: first });
  }
  tokens.push({ kind: 'end', value: null });
  return tokens;
}

class Parser {
  position = 0;

  constructor(source) {
    this.tokens = tokenize(source);
  }

  accept(sign) {
    const token = this.tokens[this.position];
    const found = token.kind === 'symbol' && token.value === sign;
    if (found) this.position++;
    return found;
  }

  sum() {
    let left = this.product();
    for (;;) {
      if (this.accept('+')) left = { kind: 'operation', sign: '+', left, right: this.product() };
      else if (this.accept('-')) left = { kind: 'operation', sign: '-', left, right: this.product() };
      else return left;
    }
  }

  product() {
    let left = this.factor();
    while (this.accept('*')) left = { kind: 'operation', sign: '*', left, right: this.factor() };
    return left;
  }

  factor() {
    const { kind, value } = this.tokens[this.position++];
    if (kind === 'number') return { kind: 'literal', value };
    if (kind === 'name') return { kind: 'variable', name: value };
    if (value === '-') return { kind: 'negation', operand: this.factor() };
    const inner = this.sum();
    if (!this.accept(')')) throw new Error('a bracket is not closed');
    return inner;
  }
}

function evaluate(term, scope) {
  switch (term.kind) {
    case 'literal':
      return term.value;
    case 'variable':
      return scope.get(term.name) ?? 0;
    case 'negation':
      return -evaluate(term.operand, scope);
    default: {
      const left = evaluate(term.left, scope);
      const right = evaluate(term.right, scope);
      return (term.sign === '+' ? left + right : term.sign === '-' ? left - right : left * right) % 10007;
    }
  }
}

const dice = new Dice();
const names = ['width', 'height', 'depth', 'x', 'y', 'rate'];
const scope = new Map(names.map((name) => [name, dice.roll(100)]));
let total = 0;
let characters = 0;
for (let round = 0; round < 5000; round++) {
  const source = formula(dice, names, 8);
  characters += source.length;
  total += evaluate(new Parser(source).sum(), scope);
}
console.log(`${characters} characters, total ${total}`);
