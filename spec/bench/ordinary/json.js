function makeText(orders) {
  const cities = ['Oslo', 'Lima', 'Kyoto', 'Accra', 'Quebec'];
  const parts = [];
  let seed = 7;
  for (let i = 0; i < orders; i++) {
    seed = (seed * 48271) % 2147483647;
    const lines = [];
    for (let k = 0; k < 1 + (seed % 4); k++) {
      lines.push(`{"sku": "A-${(seed + k) % 997}", "count": ${1 + k}, "price": ${(seed + k) % 200}.25}`);
    }
    parts.push(
      `{"id": ${i}, "customer": {"name": "user${seed % 5000}", "city": "${cities[seed % 5]}"}, "paid": ${seed % 3 === 0}` +
        `, "coupon": null, "note": "ring \\"twice\\"\\nthen wait", "lines": [${lines.join(', ')}]}`,
    );
  }
  return `[${parts.join(',\n')}]`;
}

class Stats {
  values = 0;
  chars = 0;
  trues = 0;
  sum = 0;

  walk(value) {
    this.values++;
    if (typeof value === 'string') this.chars += value.length;
    else if (typeof value === 'number') this.sum += value;
    else if (value === true) this.trues++;
    else if (Array.isArray(value)) for (const item of value) this.walk(item);
    else if (value) {
      for (const key of Object.keys(value)) {
        this.chars += key.length;
        this.walk(value[key]);
      }
    }
  }
}

const text = makeText(20000);
const stats = new Stats();
let printed = 0;
for (let round = 0; round < 8; round++) {
  const value = JSON.parse(text);
  stats.walk(value);
  printed += JSON.stringify(value).length;
}
console.log(`text ${text.length} printed ${printed}`);
console.log(`values ${stats.values} chars ${stats.chars} trues ${stats.trues} sum ${Math.trunc(stats.sum)}`);
