class Dice {
  state = 42;

  roll(sides) {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % sides;
  }
}

function strand(dice, length) {
  let text = '';
  for (let i = 0; i < length; i++) text += 'ACGT'[dice.roll(4)];
  return text;
}

function editDistance(a, b) {
  const table = Array.from({ length: a.length + 1 }, () => new Array(b.length + 1).fill(0));
  for (let i = 0; i <= a.length; i++) table[i][0] = i;
  for (let j = 0; j <= b.length; j++) table[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const cost = a[i - 1] === b[j - 1] ? 0 : 1;
      table[i][j] = Math.min(table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + cost);
    }
  }
  return table[a.length][b.length];
}

function knapsack(items, capacity) {
  const best = new Array(capacity + 1).fill(0);
  for (const item of items)
    for (let room = capacity; room >= item.weight; room--)
      best[room] = Math.max(best[room], best[room - item.weight] + item.value);
  return best[capacity];
}

const dice = new Dice();
let total = 0;
for (let round = 0; round < 40; round++) total += editDistance(strand(dice, 600), strand(dice, 650));
console.log(`edits ${total}`);
const items = Array.from({ length: 1000 }, () => ({ weight: dice.roll(200) + 1, value: dice.roll(1000) }));
console.log(`best value ${knapsack(items, 30000)}`);
