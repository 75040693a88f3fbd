class Vector {
  constructor(x, y, z) {
    this.x = x;
    this.y = y;
    this.z = z;
  }
  plus(other) {
    return new Vector(this.x + other.x, this.y + other.y, this.z + other.z);
  }
  minus(other) {
    return new Vector(this.x - other.x, this.y - other.y, this.z - other.z);
  }
  times(factor) {
    return new Vector(this.x * factor, this.y * factor, this.z * factor);
  }
  squared() {
    return this.x * this.x + this.y * this.y + this.z * this.z;
  }
}

class Body {
  constructor(mass, position) {
    this.mass = mass;
    this.position = position;
    this.velocity = new Vector(0, 0, 0);
  }

  pullTowards(other) {
    const offset = other.position.minus(this.position);
    const distance = offset.squared() + 25;
    return offset.times(other.mass / (distance * Math.sqrt(distance)));
  }
}

class Dice {
  state = 42;

  roll(sides) {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % sides;
  }
}

function advance(bodies, dt) {
  for (const body of bodies) {
    let pull = new Vector(0, 0, 0);
    for (const other of bodies) if (other !== body) pull = pull.plus(body.pullTowards(other));
    body.velocity = body.velocity.plus(pull.times(dt));
  }
  for (const body of bodies) body.position = body.position.plus(body.velocity.times(dt));
}

const dice = new Dice();
const coordinate = () => dice.roll(2000) / 10;
const bodies = Array.from(
  { length: 100 },
  () => new Body(1 + dice.roll(50), new Vector(coordinate(), coordinate(), coordinate())),
);
for (let step = 0; step < 1500; step++) advance(bodies, 0.01);
const energy = bodies.map((body) => 0.5 * body.mass * body.velocity.squared()).reduce((sum, each) => sum + each, 0);
console.log(`kinetic energy ${energy.toFixed(3)}`);
