/** Where a match can start, as far as its first characters tell. The engine's own matcher finds such places much faster. */
import type { RegexProgram } from './compile.ts';

const MAX_LENGTH = 8;
/** The engine may try each combination of the alternatives at each position. */
const MAX_COMBINATIONS = 512;

/** The instructions that take a character or match, among those that can be reached without one, past the text's start. */
function frontier({ code, byLine }: RegexProgram, from: readonly number[]): number[] {
  const reached = new Set(from);
  for (const pc of reached) {
    const instruction = code[pc]!;
    if (instruction.kind === 'jump' || instruction.kind === 'fork') reached.add(instruction.target);
    const passes = instruction.kind === 'assert' && (byLine || instruction.assertion !== 'start');
    if (passes || instruction.kind === 'fork' || instruction.kind === 'save') reached.add(pc + 1);
  }
  return [...reached].filter((pc) => code[pc]!.kind === 'set' || code[pc]!.kind === 'match');
}

/** Whether a match can start only where the text does. */
export function isAnchored(program: RegexProgram): boolean {
  return frontier(program, [0]).length === 0;
}

/** Finds every start of a match but for the start of the text, and perhaps other places. */
export function prefixOf(program: RegexProgram): RegExp | undefined {
  let [source, combinations] = ['', 1];
  let pcs = frontier(program, [0]);
  for (let length = 0; length < MAX_LENGTH && pcs.length > 0; length++) {
    const sets = new Set(pcs.map((pc) => program.code[pc]!).map((each) => (each.kind === 'set' ? each.source : '')));
    combinations *= sets.size;
    if (sets.has('') || combinations > MAX_COMBINATIONS) break;
    source += `(?:${[...sets].join('|')})`;
    pcs = frontier(
      program,
      pcs.map((pc) => pc + 1),
    );
  }
  return source ? new RegExp(source, program.ignoreCase ? 'gui' : 'gu') : undefined;
}
