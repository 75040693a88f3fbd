/** While a literate file is formatted, each line of its prose is a comment, and so it keeps its place among the code. */
import { replaceProse } from '../syntax/decode.ts';

export interface Masked {
  readonly code: string;
  /** Puts the prose back into the formatted code. */
  readonly restore: (formatted: string) => string;
}

export function maskProse(text: string): Masked {
  let number = 0;
  const taken = new Set(text.match(/--prose\d+/g));
  while (taken.has(`--prose${number}`)) number++;
  const marker = `--prose${number}`;
  const prose: string[] = [];
  const code = replaceProse(text.replace(/\n$/, ''), (line) => (prose.push(line), marker));
  const restore = (formatted: string): string => {
    const lines: string[] = [];
    let [next, followsProse] = [0, false];
    for (const line of formatted.split('\n').slice(0, -1)) {
      if (line.trim() === marker) {
        while (!followsProse && lines.at(-1) === '') lines.pop();
        lines.push(prose[next++]!);
        followsProse = true;
      } else if (line !== '' || !followsProse) {
        lines.push(line);
        followsProse = false;
      }
    }
    return lines.join('\n') + (followsProse && !text.endsWith('\n') ? '' : '\n');
  };
  return { code: `${code}\n`, restore };
}
