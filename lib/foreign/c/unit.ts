/** Writes the C files of one module: its top-level blocks, a function for each expression, and what they include. */
import { SourceFile, type Span } from '../../diagnostics/source.ts';
import { type Crossing, crossingOf } from '../../lower/embedded-c.ts';
import type { Module } from '../../resolve/module.ts';
import { type CToken, nestingOf, partsOfBlock, tokeniseC } from '../../syntax/c.ts';
import type { CSplice } from '../../types/c.ts';
import type { ExprOf } from '../../types/tree.ts';
import { type Type, unborrowed } from '../../types/type.ts';
import { CText } from './text.ts';
import type { CFile, CFiles, CJob } from './toolchain.ts';

const MAIN = 'module.c';

/** Headers that classic programs use without including them, since the original compiler's generated code did. */
const HEADERS = 'assert ctype errno inttypes limits math stdbool stddef stdio stdlib string sys/time time unistd';

/** `__site_hole` has a hole's value put at an address. `rt/c/sites.ts` is the other side. */
const PRELUDE = `${HEADERS.replace(/(\S+) ?/g, '#include <$1.h>\n')}
void *__site_hole(int index, void *slot, size_t size);
void __site_result(const void *value, size_t size);
`;

const cTypes: Record<Exclude<Crossing, 'bytes'>, string> = {
  int: 'int64_t',
  uint: 'uint64_t',
  real: 'double',
  bool: 'bool',
  char: 'int32_t',
  unit: 'char',
  string: 'char *',
  maybe: 'void *',
  handle: 'void *',
};

function cTypeOf(type: Type): string {
  const bare = unborrowed(type);
  return bare.kind === 'c' ? `__typeof__(${bare.code})` : cTypes[crossingOf(bare) as keyof typeof cTypes];
}

interface Replacement {
  readonly span: Span;
  readonly text: string;
}

export class CUnit {
  readonly texts = new Map<string, CText>();
  /** The files that were read. */
  readonly paths: string[] = [];
  /** The names in the headers of other modules. */
  readonly inheritedNames = new Set<string>();
  /** The first use of each name in the module's own C. */
  readonly mentions = new Map<string, Span>();
  /** The first bracket that has no partner, in code where no macro can give it one. */
  unbalanced: { readonly span: Span; readonly text: string } | undefined;
  /** The name that each included file has here, by its identity. */
  private readonly included = new Map<string, string>();
  /** The `.c` files beside included headers. */
  private readonly companions = new Map<string, CFile>();
  private isOwn = false;

  /**
   * @param links The modules whose headers it sees, each after those that it needs.
   * @param home The place to blame for what has no better one.
   */
  constructor(
    private readonly files: CFiles,
    module: Module,
    sites: readonly ExprOf<'embedC'>[],
    links: readonly Module[],
    readonly home: Span,
  ) {
    const main = new CText();
    this.texts.set(MAIN, main);
    main.write(PRELUDE, home);
    const add = (code: Span, from: Module): void => {
      this.copy(main, code, from.path);
      // An unfinished declaration fails here, rather than in whatever comes next.
      main.write('\n_Static_assert(1, "");\n', { ...code, start: code.end, end: code.end + 1 });
    };
    for (const link of links) for (const block of link.syntax.embeds) add(partsOfBlock(block).header, link);
    this.isOwn = true;
    const blocks = module.syntax.embeds.map(partsOfBlock);
    for (const { header } of blocks) add(header, module);
    for (const { body } of blocks) add(body, module);
    sites.forEach((site, index) => this.writeSite(main, site, index, module.path));
    for (const [identity, file] of this.companions) if (!this.included.has(identity)) this.add(file, '.c');
  }

  get job(): CJob {
    return { files: Object.fromEntries([...this.texts].map(([name, { text }]) => [name, text])) };
  }

  private writeSite(out: CText, { code, args, type, span }: ExprOf<'embedC'>, number: number, path: string): void {
    const head = { ...span, end: Math.max(code.span.start, span.start + 1) };
    const hasValue = crossingOf(type) !== 'unit';
    out.write(`void __site_${number}(void) {\n`, head);
    const uses = code.holes.map(({ access, store }, index) => {
      const { type, span } = args[index]!;
      const load = `__site_hole(${index}, __hole_${index}, sizeof *__hole_${index})`;
      const isLoaded = access === 'value' || access === 'variable';
      // The second item keeps what was put in the first, which tells whether C has assigned it.
      out.write(`${cTypeOf(type)} __hole_${index}[2];${isLoaded ? ` ${load};` : ''}\n`, span);
      const pointee = type.kind === 'c' ? `__typeof__(*__hole_${index})` : `${cTypeOf(type)}${store ? '' : ' const'}`;
      return `(*(${pointee} *)${isLoaded ? `__hole_${index}` : load})`;
    });
    if (hasValue) out.write(`${crossingOf(type) === 'string' ? 'const ' : ''}${cTypeOf(type)} __result;\n`, head);
    const givesLast = hasValue && code.ending !== 'returning';
    out.write(givesLast ? '__result = ({' : '({', head);
    const render = ({ span, content }: CSplice): Replacement => ({
      span,
      text: typeof content === 'number' ? uses[content]! : content,
    });
    const leave = `for (;; ({ goto __leave; }))${hasValue ? ' __result =' : ''}`;
    this.copy(out, code.span, path, code.splices.map(render), leave);
    const tail = { ...span, start: Math.min(code.span.end, span.end - 1) };
    out.write(`\n${code.ending === 'closed' ? '' : ';'}});\n`, tail);
    if (hasValue && !givesLast) out.write('__builtin_trap();\n', tail);
    out.write(`__leave: __site_result(${hasValue ? '&__result, sizeof __result' : '0, 0'});\n}\n`, tail);
  }

  /** @param leave What stands for `return`. */
  private copy(out: CText, code: Span, path: string, holes: readonly Replacement[] = [], leave?: string): void {
    const starts = [code.start, ...holes.map(({ span }) => span.end)];
    const tokens = tokeniseC(
      starts.map((start, index) => ({ ...code, start, end: holes[index]?.span.start ?? code.end })),
    );
    this.unbalanced ??= findUnbalanced(tokens);
    const replacements = tokens.flatMap((token, index): Replacement[] => {
      if (token.kind === 'name' && !this.isOwn) this.inheritedNames.add(token.text);
      else if (token.kind === 'name' && !this.mentions.has(token.text)) this.mentions.set(token.text, token);
      const isIncluded =
        token.text.startsWith('"') && tokens[index - 1]?.text === 'include' && tokens[index - 2]?.text === '#';
      const text = isIncluded
        ? this.include(token.text.slice(1, -1), path)
        : token.text === 'return'
          ? leave
          : widened(tokens, index);
      return text === undefined ? [] : [{ span: token, text }];
    });
    out.copy(code, [...holes, ...replacements]);
  }

  /** Gives the name to include instead, unless the file is none of the program's. */
  private include(name: string, from: string): string | undefined {
    const file = this.files.find(name, from);
    if (!file) return undefined;
    const companion = name.endsWith('.h') ? this.files.find(name.replace(/h$/, 'c'), from) : undefined;
    // One that the header of an imported module has brought in is linked there.
    if (companion && this.isOwn && !this.included.has(file.identity))
      this.companions.set(companion.identity, companion);
    return `"${this.included.get(file.identity) ?? this.add(file, '.h')}"`;
  }

  private add({ path, identity, text }: CFile, extension: string): string {
    const name = `file-${this.texts.size}${extension}`;
    const out = new CText();
    this.texts.set(name, out);
    this.included.set(identity, name);
    this.paths.push(path);
    this.copy(out, { file: new SourceFile(path, text), start: 0, end: text.length }, path);
    return name;
  }
}

function findUnbalanced(tokens: readonly CToken[]): CUnit['unbalanced'] {
  if (tokens.some(({ text }, index) => text === '#' && /^(if|define)/.test(tokens[index + 1]?.text ?? '')))
    return undefined;
  const open: CToken[] = [];
  for (const token of tokens) {
    const change = nestingOf(token);
    if (change > 0) open.push(token);
    else if (change < 0 && open.length === 0) return { span: token, text: `this \`${token.text}\` closes nothing` };
    else if (change < 0 && !'() [] {}'.includes(open.at(-1)!.text + token.text)) break;
    else if (change < 0) open.pop();
  }
  const last = open.at(-1);
  return last && { span: last, text: `this \`${last.text}\` is never closed` };
}

/** `1L << 40` is undefined where a `long` has 32 bits, so it can be given the meaning that it has where one has 64. */
function widened(tokens: readonly CToken[], index: number): string | undefined {
  const { kind, text } = tokens[index]!;
  if (kind !== 'number' || tokens[index + 1]?.text !== '<<' || !(parseInt(tokens[index + 2]?.text ?? '') >= 32))
    return undefined;
  return /[\da-f](l|ul|lu)$/i.test(text) ? text.replace(/l/i, 'LL') : undefined;
}
