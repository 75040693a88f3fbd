/** Thompson's construction: a pattern as instructions for `threads.ts`. */
import { Automaton } from './automaton.ts';
import { type Assertion, parsePattern, type Pattern, PatternError } from './parse.ts';

export type Instruction =
  | { readonly kind: 'set'; readonly source: string; readonly has: (code: number) => boolean }
  | { readonly kind: 'assert'; readonly assertion: Assertion }
  | { readonly kind: 'save'; readonly slot: number }
  /** Goes on with the next instruction, and with less priority at `target`. */
  | { readonly kind: 'fork'; target: number }
  | { readonly kind: 'jump'; target: number }
  | { readonly kind: 'match' };

export interface RegexProgram {
  readonly code: readonly Instruction[];
  readonly groups: number;
  readonly ignoreCase: boolean;
  readonly byLine: boolean;
}

/** Counted repetitions are written out, so a short pattern could otherwise fill the memory. */
const MAX_STEPS = 100_000;

const MAX_RECENT = 16;
/** The patterns compiled last, so that a `Regex` that is made in a loop starts with what its automaton has learnt. */
let recent: Map<string, Automaton | string> | undefined;

/** The automaton, or the reason why the pattern has none. */
export function compileRegex(text: string, ignoreCase: boolean, byLine: boolean): Automaton | string {
  const key = `${Number(ignoreCase)}${Number(byLine)}${text}`;
  let compiled = (recent ??= new Map<string, Automaton | string>()).get(key);
  if (compiled === undefined) {
    if (recent.size === MAX_RECENT) recent.delete(recent.keys().next().value!);
    recent.set(key, (compiled = compile(text, ignoreCase, byLine)));
  }
  return compiled;
}

function compile(text: string, ignoreCase: boolean, byLine: boolean): Automaton | string {
  try {
    const { pattern, groups } = parsePattern(text);
    const compiler = new Compiler(ignoreCase, byLine);
    compiler.emit({ kind: 'group', number: 0, body: pattern });
    return new Automaton({ code: [...compiler.code, { kind: 'match' }], groups, ignoreCase, byLine });
  } catch (error) {
    if (error instanceof PatternError) return error.message;
    throw error;
  }
}

class Compiler {
  readonly code: Instruction[] = [];
  private readonly sets = new Map<string, Instruction>();
  private steps = 0;

  constructor(
    private readonly ignoreCase: boolean,
    private readonly byLine: boolean,
  ) {}

  emit(pattern: Pattern): void {
    if (++this.steps > MAX_STEPS)
      throw new PatternError('the pattern is too large once its repetitions are written out');
    switch (pattern.kind) {
      case 'set':
        return void this.code.push(
          this.set(pattern.isNegated ? `[^${pattern.source}${this.byLine ? '\\n' : ''}]` : `[${pattern.source}]`),
        );
      case 'assert':
        return void this.code.push(pattern);
      case 'sequence':
        return pattern.parts.forEach((part) => this.emit(part));
      case 'choice':
        return this.choice(pattern.parts);
      case 'repeat':
        return this.repeat(pattern.body, pattern.min, pattern.max);
      case 'group':
        this.code.push({ kind: 'save', slot: 2 * pattern.number });
        this.emit(pattern.body);
        this.code.push({ kind: 'save', slot: 2 * pattern.number + 1 });
    }
  }

  /** The engine's own classes know Unicode, and cannot backtrack on one character. */
  private set(source: string): Instruction {
    let instruction = this.sets.get(source);
    if (!instruction) {
      const native = new RegExp(source, this.ignoreCase ? 'ui' : 'u');
      const test = (code: number): boolean => native.test(String.fromCodePoint(code));
      const ascii = new Array<boolean | undefined>(128);
      this.sets.set(
        source,
        (instruction = {
          kind: 'set',
          source,
          has: (code) => (code < 128 ? (ascii[code] ??= test(code)) : test(code)),
        }),
      );
    }
    return instruction;
  }

  private branch(kind: 'fork' | 'jump', target = -1): { target: number } {
    const instruction = { kind, target };
    this.code.push(instruction);
    return instruction;
  }

  private choice(options: readonly Pattern[]): void {
    const exits = options.slice(0, -1).map((option) => {
      const fork = this.branch('fork');
      this.emit(option);
      const exit = this.branch('jump');
      fork.target = this.code.length;
      return exit;
    });
    this.emit(options.at(-1)!);
    for (const exit of exits) exit.target = this.code.length;
  }

  private repeat(body: Pattern, min: number, max: number): void {
    for (let count = 0; count < min; count++) this.emit(body);
    const start = this.code.length;
    const exits = Array.from({ length: max === Infinity ? 1 : max - min }, () => {
      const fork = this.branch('fork');
      this.emit(body);
      return fork;
    });
    if (max === Infinity) this.branch('jump', start);
    for (const exit of exits) exit.target = this.code.length;
  }
}
