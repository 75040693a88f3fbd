// The declarations that all programs of a batch share: the objects that they pass around.

/** Each class has its own `bump`: through a shared one, the analysis of threads would take every object for a local one. */
const counter = (header) =>
  `${header}\n  var n : int\n  def bump(k : int) : int\n    this.n += k\n    this.n\n  end\nend`;
const side = (name, field) => `linear trait ${name}
  require var ${field} : int
  def bump_${name.toLowerCase()}(k : int) : int
    this.${field} += k
    this.${field}
  end
end`;

const DECLARATIONS = {
  'ArrayList': 'import Collections.Mutable.ArrayList',
  'LinkedList': 'import Collections.Mutable.LinkedList',
  'HashMap': 'import Collections.Mutable.HashMap',
  'HashSet': 'import Collections.Mutable.HashSet',
  'List|Map': 'import Collections.Immutable',
  'sort|contains': 'import Data.Array (sort, contains)',
  'liftv|extract': 'import ParT.ParT (liftv, extract)',
  'Bump': 'trait Bump\n  require var n : int\n  require def bump(k : int) : int\nend',
  'View': `read trait View
  require val n : int
  def look() : int
    this.n
  end
end`,
  'Meter': counter('local class Meter : Bump + View + Id'),
  'Token': counter('linear class Token : Bump + View'),
  'Part': counter('subord class Part : Bump + View + Id'),
  'Fixed': 'read class Fixed : View + Id\n  val n : int = 7\nend',
  'Tally': counter('active class Tally'),
  'Front': side('Front', 'n'),
  'Twin': side('Twin', 'n'),
  'Back': side('Back', 'm'),
  // Its `compare` belongs to no `Ord`, and writes: generic code that found it by name would change a frozen object.
  'Rank':
    'linear trait Rank\n  require var n : int\n  def compare(other : View) : int\n    this.n += 1\n    0\n  end\nend',
  'Sheet': 'class Sheet : ((Front + Twin + Rank) * Back) + View\n  var n : int\n  var m : int\nend',
};

/** The imports and declarations that some code needs. */
export function kitFor(code) {
  const needed = new Set();
  const visit = (text) => {
    for (const [name, declaration] of Object.entries(DECLARATIONS)) {
      if (needed.has(declaration) || !new RegExp(`\\b(${name})\\b`).test(text)) continue;
      needed.add(declaration);
      visit(declaration);
    }
  };
  visit(code);
  return Object.values(DECLARATIONS).filter((declaration) => needed.has(declaration));
}
