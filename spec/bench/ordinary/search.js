class Node {
  left = null;
  right = null;

  constructor(key) {
    this.key = key;
  }

  countBetween(low, high) {
    const below = low < this.key ? (this.left?.countBetween(low, high) ?? 0) : 0;
    const above = this.key < high ? (this.right?.countBetween(low, high) ?? 0) : 0;
    return below + above + (low <= this.key && this.key <= high ? 1 : 0);
  }
}

function insert(node, key) {
  if (!node) return new Node(key);
  if (key < node.key) node.left = insert(node.left, key);
  else if (key > node.key) node.right = insert(node.right, key);
  return node;
}

// Counts the paths on which a knight visits every square of a board once.
class Board {
  moves = [
    [1, 2],
    [2, 1],
    [2, -1],
    [1, -2],
    [-1, -2],
    [-2, -1],
    [-2, 1],
    [-1, 2],
  ];

  constructor(side) {
    this.side = side;
    this.visited = new Array(side * side).fill(false);
  }

  isFree(x, y) {
    return x >= 0 && x < this.side && y >= 0 && y < this.side && !this.visited[y * this.side + x];
  }

  tours(x, y, left) {
    if (left === 0) return 1;
    this.visited[y * this.side + x] = true;
    let found = 0;
    for (const [dx, dy] of this.moves) if (this.isFree(x + dx, y + dy)) found += this.tours(x + dx, y + dy, left - 1);
    this.visited[y * this.side + x] = false;
    return found;
  }
}

class Dice {
  state = 42;

  roll(sides) {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % sides;
  }
}

const board = new Board(5);
console.log(`tours ${board.tours(0, 0, 24)} ${board.tours(2, 2, 24)}`);
const dice = new Dice();
let root = new Node(500000);
for (let i = 0; i < 50000; i++) root = insert(root, dice.roll(1000000));
let total = 0;
for (let i = 0; i < 20000; i++) {
  const low = dice.roll(1000000);
  total += root.countBetween(low, low + 5000);
}
console.log(`keys in ranges ${total}`);
