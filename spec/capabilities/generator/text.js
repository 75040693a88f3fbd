// Encore's layout, for pieces of several lines.

export const indent = (lines) => `  ${[lines].flat().join('\n').replaceAll('\n', '\n  ')}`;

export const block = (header, lines) => `${header}\n${indent(lines)}\nend`;

export const matching = (subject, pattern, lines, otherwise) =>
  block(`match ${subject} with`, [block(`case ${pattern} =>`, lines), ...(otherwise ? [otherwise] : [])]);

/** Joins the items that are there. */
export const list = (...items) => items.filter(Boolean).join(', ');
