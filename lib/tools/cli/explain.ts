import { readFileSync } from 'node:fs';
import { codes } from '../../diagnostics/codes.ts';
import type { Entry } from '../../diagnostics/codes/entry.ts';
import { Reporter } from '../../diagnostics/diagnostic.ts';
import { SourceFile } from '../../diagnostics/source.ts';
import { didYouMean, listOf } from '../../diagnostics/wording.ts';
import { docComment } from '../../syntax/comments.ts';
import { parse } from '../../syntax/parse.ts';
import { installedUrl } from '../host/node-host.ts';
import { complain, say } from '../host/streams.ts';
import { UsageError } from './arguments.ts';

const entries = new Map<string, Entry>(Object.entries(codes));
const areaOf = (code: string): string => code.split('/')[0]!;
const nameOf = (code: string): string => code.split('/').at(-1)!;

export function explain(words: readonly string[]): number {
  const [word, extra] = words;
  if (extra !== undefined || word?.startsWith('-'))
    throw new UsageError('explain takes one code, such as `type/mismatch`');
  if (word === undefined) return say([...entries.keys()].map((code) => `${code}\n`).join(''));
  // The heading of a diagnostic may be pasted as it is.
  const asked = /^(?:error|warning|fault)\[(.*)\]:?$/.exec(word)?.[1] ?? word;
  const matches = [...entries].filter(([code]) => [code, areaOf(code), nameOf(code)].includes(asked.toLowerCase()));
  if (matches.length > 0) return say(matches.map(describe).join('\n'));
  const faults = faultKinds();
  if (faults.has(asked))
    return say(`fault[${asked}]\n  why: ${faults.get(asked)}\n  hint: \`catch e : ${asked}\` handles it\n`);
  const hint = suggestion(asked, [...faults.keys()]) ?? '`encorec explain` lists them all';
  complain(`encorec: there is no code \`${asked}\`; ${hint}\n`);
  return 2;
}

function describe([code, { why, hint, warning }]: readonly [string, Entry]): string {
  return `${warning ? 'warning' : 'error'}[${code}]\n  why: ${why}\n  hint: ${hint}\n`;
}

/** Each kind of fault is a class of the library, and its comment says when it is raised. */
function faultKinds(): Map<string, string> {
  const file = new SourceFile('std/Exception.enc', readFileSync(installedUrl('std/Exception.enc'), 'utf8'));
  return new Map(
    parse(file, new Reporter())
      .declarations.filter(
        (each) =>
          each.kind === 'class' &&
          each.includes &&
          /\bFault\b/.test(file.text.slice(each.includes.span.start, each.includes.span.end)),
      )
      .map(({ name, span }) => [name.text, docComment(span)]),
  );
}

function suggestion(asked: string, faults: readonly string[]): string | undefined {
  const all = [...entries.keys()];
  const elsewhere = all.filter((code) => nameOf(code) === nameOf(asked));
  if (elsewhere.length > 0) return `did you mean ${listOf(elsewhere, 'or')}?`;
  return didYouMean(asked, [...all, ...all.map(areaOf), ...all.map(nameOf), ...faults]);
}
