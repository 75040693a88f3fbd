/** Encore for CodeMirror. The colours come from the compiler's own lexer. */
import { indentOnInput, indentService } from '@codemirror/language';
import { EditorState, type Extension, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view';
import { Reporter } from '../../../diagnostics/diagnostic.ts';
import { SourceFile } from '../../../diagnostics/source.ts';
import { lex } from '../../../syntax/modern/lexer.ts';
import type { Token } from '../../../syntax/token.ts';
import { modeWords } from '../../../syntax/tree.ts';
import { FILE, MAX_SOURCE_BYTES } from '../protocol.ts';

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));
const CONSTANTS = words('true false null Just Nothing');
const TYPES = words('int uint real bool char unit');
const CONCURRENCY = words('get getNext await async forward suspend yield eos ! ~~> ||| >>');
/** These are keywords only where no name could stand, which here is taken to be before another word. */
const BEFORE_A_WORD = words(
  `${modeWords.join(' ')} module data record stream annotation extern static private qualified hiding as by borrow catch throw defer`,
);
const ALONE = words('try catch finally defer');
const DEFINERS = words('def fun stream');

function classOf({ kind, text, startsLine }: Token, before?: Token, after?: Token): string | undefined {
  if (kind === 'string' || kind === 'char' || kind === 'layout' || (kind === 'symbol' && text.startsWith('f"')))
    return 'string';
  if (kind === 'integer' || kind === 'real') return 'constant';
  if (kind === 'foreign') return 'foreign';
  if (kind === 'keyword') return CONSTANTS.has(text) ? 'constant' : 'keyword';
  const isMember = before?.kind === 'symbol' && (before.text === '.' || before.text === '!');
  if (kind === 'name' && (isMember || (before && DEFINERS.has(before.text) && before.kind !== 'string')))
    return after?.text === '(' || after?.text === '[' ? 'function' : undefined;
  if (CONCURRENCY.has(text)) return 'concurrency';
  if (kind !== 'name') return undefined;
  const precedesWord = after !== undefined && !after.startsLine && after.kind !== 'symbol';
  if ((BEFORE_A_WORD.has(text) && precedesWord) || (ALONE.has(text) && startsLine && after?.startsLine))
    return 'keyword';
  if (TYPES.has(text) || /^\p{Lu}/u.test(text)) return 'type';
  return after?.text === '(' ? 'function' : undefined;
}

function colours({ doc }: EditorState): DecorationSet {
  const { tokens, comments } = lex(new SourceFile(FILE, doc.sliceString(0, MAX_SOURCE_BYTES)), new Reporter());
  const spans = [
    ...comments.map((span) => ({ ...span, name: 'comment' })),
    ...tokens.map((token, index) => ({ ...token, name: classOf(token, tokens[index - 1], tokens[index + 1]) })),
  ];
  return Decoration.set(
    spans
      .filter(({ name, start, end }) => name && start < end)
      .map(({ name, start, end }) => Decoration.mark({ class: `token-${name}` }).range(start, end)),
    true,
  );
}

const highlighting = StateField.define<DecorationSet>({
  create: colours,
  update: (old, { docChanged, state }) => (docChanged ? colours(state) : old),
  provide: (field) => EditorView.decorations.from(field),
});

const OPENS =
  /^\s*((\w+ )*(class|trait|def|stream)\b|fun \w|(else|try|catch|finally|where)\b)|\b(then|do|with|in|async)\s*$|(=>|[([])\s*$/;
const CLOSES = /^\s*(end|else|catch|finally|where)\b/;

/** One step in after a line that opens a block, and one out for a line that closes one. */
const indentation = indentService.of((context, position) => {
  let above = context.lineAt(position, -1);
  const { text, from } = context.lineAt(position, 1);
  while ((above.from === from || above.text.trim() === '') && above.from > 0)
    above = context.lineAt(above.from - 1, -1);
  if (above.from === from) return 0;
  const code = above.text.replace(/--.*/, '');
  const steps = Number(OPENS.test(code) && !/^\s*require\b|\bend\s*$/.test(code)) - Number(CLOSES.test(text));
  return Math.max(0, context.countColumn(above.text, above.text.search(/\S|$/)) + steps * context.unit);
});

export const encore: Extension = [
  highlighting,
  indentation,
  indentOnInput(),
  EditorState.languageData.of(() => [
    { commentTokens: { line: '--' }, indentOnInput: /^\s*(end|else|catch|finally)$/ },
  ]),
];
