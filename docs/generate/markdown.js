/**
 * @param {string} source
 * @param {string} title
 * @param {readonly string[]} paragraphs
 */
export function page(source, title, paragraphs) {
  return `${[`<!-- Generated from ${source} by \`npm run docs\`. -->\n# ${title}`, ...paragraphs.filter(Boolean)].join('\n\n')}\n`;
}

/**
 * Nothing, if there are no rows.
 * @param {readonly string[]} heads
 * @param {readonly (readonly string[])[]} rows
 */
export function table(heads, rows) {
  /** @param {readonly string[]} cells */
  const line = (cells) =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ')).join(' | ')} |`;
  return rows.length === 0 ? '' : [line(heads), `|${'---|'.repeat(heads.length)}`, ...rows.map(line)].join('\n');
}
