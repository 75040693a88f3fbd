// What the benchmarks' tables have in common.
export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
export const geometricMean = (numbers) =>
  Math.exp(numbers.reduce((sum, each) => sum + Math.log(each), 0) / numbers.length);
export const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
