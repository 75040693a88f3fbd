// encorec build Stock.enc -o stock && tsc --strict --module nodenext orders.mts && node orders.mjs
import { type Outcome, Warehouse } from './stock/index.js';

function describe(outcome: Outcome): string {
  return outcome.tag === 'Shipped' ? `shipped, ${outcome.left} left` : `${outcome.missing} short`;
}

const warehouse = new Warehouse(10);
const outcomes = await Promise.all([4, 5, 3].map((count) => warehouse.place({ customer: 'Ada', count })));
for (const outcome of outcomes) console.log(describe(outcome));
