const N = 1000;
const WORKERS = 8;

function makeMatrix(salt) {
  const matrix = new Float64Array(N * N);
  for (let i = 0; i < N * N; i++) matrix[i] = ((i * salt) % 19) * 0.25;
  return matrix;
}

function multiply(a, b, from, to) {
  const rows = new Float64Array((to - from) * N);
  for (let i = from; i < to; i++) {
    for (let k = 0; k < N; k++) {
      const factor = a[i * N + k];
      for (let j = 0; j < N; j++) rows[(i - from) * N + j] += factor * b[k * N + j];
    }
  }
  return rows;
}

function main() {
  const a = makeMatrix(7);
  const b = makeMatrix(11);
  const share = N / WORKERS;
  let checksum = 0;
  for (let w = 0; w < WORKERS; w++) {
    for (const cell of multiply(a, b, w * share, (w + 1) * share))
      checksum = (checksum * 31 + Math.trunc(cell * 16)) % 1000000007;
  }
  console.log(`${checksum}`);
}
main();
