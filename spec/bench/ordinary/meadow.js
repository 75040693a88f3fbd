const SIDE = 128;

class Dice {
  state = 42;

  roll(sides) {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % sides;
  }
}

class Meadow {
  dice = new Dice();
  grass = new Array(SIDE * SIDE).fill(5);

  eat(spot, most) {
    const place = spot.y * SIDE + spot.x;
    const eaten = Math.min(this.grass[place], most);
    this.grass[place] -= eaten;
    return eaten;
  }

  grow() {
    for (let i = 0; i < 4000; i++) this.grass[this.dice.roll(SIDE * SIDE)] += 3;
  }
}

const wrap = (n) => (n + SIDE) % SIDE;

class Animal {
  energy = 10;

  constructor(spot) {
    this.spot = spot;
  }

  isAlive() {
    return this.energy > 0;
  }

  live(meadow) {
    const [dx, dy] = this.stride(meadow.dice);
    this.spot = { x: wrap(this.spot.x + dx), y: wrap(this.spot.y + dy) };
    this.energy += meadow.eat(this.spot, this.appetite()) - 3;
    if (this.energy < 40) return undefined;
    this.energy = 20;
    return this.young(this.spot);
  }
}

class Rabbit extends Animal {
  stride(dice) {
    return [dice.roll(3) - 1, dice.roll(3) - 1];
  }
  appetite() {
    return 4;
  }
  young(spot) {
    return new Rabbit(spot);
  }
  species() {
    return 'rabbit';
  }
}

class Sheep extends Animal {
  stride(dice) {
    return [dice.roll(2), 0];
  }
  appetite() {
    return 6;
  }
  young(spot) {
    return new Sheep(spot);
  }
  species() {
    return 'sheep';
  }
}

class Deer extends Animal {
  stride(dice) {
    return [dice.roll(7) - 3, dice.roll(7) - 3];
  }
  appetite() {
    return 8;
  }
  young(spot) {
    return new Deer(spot);
  }
  species() {
    return 'deer';
  }
}

const meadow = new Meadow();
let animals = [];
let births = 0;
for (let day = 0; day < 450; day++) {
  meadow.grow();
  for (let i = 0; i < 120; i++) {
    const spot = { x: meadow.dice.roll(SIDE), y: meadow.dice.roll(SIDE) };
    animals.push(new [Rabbit, Sheep, Deer][i % 3](spot));
  }
  const born = [];
  for (const animal of animals) {
    const young = animal.live(meadow);
    if (young) born.push(young);
  }
  births += born.length;
  animals = animals.filter((animal) => animal.isAlive());
  for (const young of born) animals.push(young);
}
console.log(`${births} births`);
for (const species of ['rabbit', 'sheep', 'deer'])
  console.log(`${species}: ${animals.filter((animal) => animal.species() === species).length}`);
