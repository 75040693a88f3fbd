class Dice {
  state = 42;

  roll(sides) {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % sides;
  }
}

const amount = (sale) => sale.quantity * sale.cents;

function summarise(sales) {
  const groups = new Map();
  for (const sale of sales) {
    const group = groups.get(sale.customer);
    if (group) group.push(sale);
    else groups.set(sale.customer, [sale]);
  }
  return [...groups].map(([customer, group]) => {
    const amounts = group.map(amount);
    const total = amounts.reduce((sum, each) => sum + each, 0);
    return { customer, orders: amounts.length, total, largest: Math.max(...amounts) };
  });
}

const byTotal = (a, b) => b.total - a.total || (a.customer < b.customer ? -1 : 1);
const money = (cents, width) => (cents / 100).toFixed(2).padStart(width);
const line = (row) =>
  `${row.customer.padEnd(16)}${String(row.orders).padStart(4)}${money(row.total, 12)}${money(row.largest, 10)}`;

const dice = new Dice();
const regions = ['north', 'south', 'east', 'west'];
const sales = Array.from({ length: 120000 }, () => ({
  customer: `customer-${dice.roll(8000)}`,
  region: regions[dice.roll(4)],
  quantity: dice.roll(9) + 1,
  cents: dice.roll(20000),
}));
for (const region of regions) {
  let size = 0;
  let top = '';
  for (let least = 1; least <= 4; least++) {
    const chosen = sales.filter((sale) => sale.region === region && sale.quantity >= least);
    const lines = summarise(chosen).sort(byTotal).map(line);
    size += lines.join('\n').length;
    top = lines[0];
  }
  console.log(`${region.padEnd(6)}${String(size).padStart(8)} ${top}`);
}
