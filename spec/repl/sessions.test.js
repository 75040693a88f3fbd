// What the REPL answers to whole piped sessions.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { encorec } from '../support/cli.js';
import { folderWith } from '../support/files.js';

const test = suite('repl sessions');
const repl = (input, { files, args = [], ...options } = {}) =>
  encorec(['repl', ...args], { input, cwd: folderWith(files), ...options });

/** The first line of each diagnostic, fault or other report. */
const headings = (stderr) => stderr.split('\n').filter((line) => /^[a-z]/.test(line));

const cases = [];

/** In a script, a line `=> text` is a line of stdout, and `!! text` the start of a report on stderr. The rest is the input. */
function session(name, script, { mentions = [], status = 0, ...options } = {}) {
  const lines = script
    .replace(/^\n|\n$/g, '')
    .replace(/^ {2}/gm, '')
    .split('\n');
  const marked = (mark) => lines.filter((line) => line.startsWith(mark)).map((line) => line.slice(3));
  const entry = { start: () => repl(lines.filter((line) => !/^(=>|!!) /.test(line)).join('\n'), options) };
  cases.push(entry);
  test(name, async () => {
    const result = await entry.result;
    const reports = marked('!! ');
    assert.equal(
      headings(result.stderr).map((line, index) => (line.startsWith(reports[index]) ? reports[index] : line)),
      reports,
    );
    assert.fixture(
      result.stdout,
      marked('=> ')
        .map((line) => `${line}\n`)
        .join(''),
    );
    for (const text of mentions) assert.match(result.stderr, text);
    assert.not.match(result.stderr, /\.m?js:\d|node:internal/);
    assert.is(result.status, status);
  });
}

test.before(() => {
  for (const entry of cases) entry.result = entry.start();
});

const COUNTER = `
  active class Counter
    var n : int
    def next() : int
      this.n += 1
      this.n
    end
    def fail() : int
      1 / (this.n - this.n)
    end
    def selfish() : int
      get(this ! next())
    end
    stream upTo(last : int) : int
      for i <- [1..last] do
        yield(i)
      end
    end
  end
  val c = new Counter`;

session(
  'values are shown with their types',
  String.raw`
  9223372036854775807
=> 9223372036854775807 : int
  "a\"b\n\u{1b}\\ '"
=> "a\"b\n\u{1b}\\ '" : String
  ('\'', 1.5, true, (), [1..3])
=> ('\'', 1.500000, true, (), [1..3 by 1]) : (char, real, bool, unit, Range)
  ()
  [Just(Just("x")), Just(Nothing), Nothing]
=> [Just Just "x", Just Nothing, Nothing] : [Maybe[Maybe[String]]]
  fun (x : int) => x
=> <function> : int -> int
  print("no line end")
  1; 2
!! warning[style/unused-value]
=> no line end
=> 2 : int
  new [int](1000000)
=> [${'0, '.repeat(100)}…] : [int]
  data Tree[t]
  case Leaf[t] : Tree[t]
  case Node[t](left : Tree[t], item : t) : Tree[t]
  Node(Leaf[char](), 'x')
=> Node(Leaf, 'x') : Tree[char]
  local class Ring
    var next : Ring
  end
  val ring = new Ring
  ring
=> Ring(next = null) : Ring
  ring.next = ring; ring
=> Ring(next = Ring(…)) : Ring
  read class Named : Show
    def show() : String
      "named"
    end
  end
  new Named
=> named : Named
  import Collections.Mutable.LinkedList
  val list = new LinkedList[String]()
  list.append("a"); list
=> LinkedList["a"] : LinkedList[String]
  import Collections.Mutable.HashMap
  val map = new HashMap[String, int]()
  map.set("a", 1); map
=> HashMap[Entry(key = "a", value = 1)] : HashMap[String, int]
`,
);

session(
  'variables and declarations persist, and can be declared again',
  `
  var x = 1
  x += 1
  val copy = fun () => x
  x = 10
  (x, copy())
=> (10, 2) : (int, int)
  val x = string_from_int(x)
  x
=> "10" : String
  x = "no"
!! error[type/immutable]
  fun f() : int
    1
  end
  fun g() : int
    f()
  end
  fun f() : int
    2
  end
  (f(), g())
=> (2, 1) : (int, int)
  val f = 3
  f
=> 3 : int
  fun f() : int
    4
  end
  f()
=> 4 : int
  typedef Pair = (int, int)
  read trait Sized
    require def size() : Pair
  end
  read class Box : Sized
    def size() : Pair
      (1, 2)
    end
  end
  (new Box : Sized).size()
=> (1, 2) : (int, int)
  val __proto__ = 1; val x' = 2; val variables = 3; val constructor = 4
  __proto__ + x' + variables + constructor
=> 10 : int
  fun peek() : String
    x
  end
!! error[name/unknown]
`,
  { mentions: ['cannot see the variables of the prompt'] },
);

session(
  'old values keep their old types',
  `
  local class Point
    var x : int
  end
  val old = new Point
  fun left(p : Point) : int
    p.x
  end
  local class Point
    var y : Missing
  end
!! error[name/unknown-type]
  old
=> Point(x = 0) : Point
  local class Point
    var y : int
  end
  (old, left(old), new Point)
=> (Point(x = 0), 0, Point(y = 0)) : (Point#1, int, Point)
  left(new Point)
!! error[type/mismatch]: expected \`Point#1\` for argument 1 of \`left\`, but found \`Point\`
`,
  { mentions: ['`Point#1` is this earlier `Point`', '`Point` has been redefined'] },
);

session(
  'an input that does not compile changes nothing, and one that faults declares nothing',
  `
  var n = 1
  n = 2; val m = 3; val n = nowhere
!! error[name/unknown]
  m
!! error[name/unknown]
  n += 4; val n = 1 / (n - n)
!! fault[DivisionByZero]
  n
=> 5 : int
  return 1
!! error[control/return-at-prompt]
  fun deep(n : int) : int
    if n == 0 then 0 else 1 + deep(n - 1) end
  end
  deep(200000)
=> 200000 : int
  deep(-1)
!! fault[StackOverflow]
  abort("enough")
!! fault[Abort]: enough
  import IO.Stdin
  read_line()
!! fault[InputOutput]: cannot read the standard input
  extern fun missing() : int from "node:path"
!! fault: SyntaxError
  missing()
!! error[name/unknown]
  n
=> 5 : int
`,
);

session(
  'the capability rules hold from one input to the next',
  `
  linear class Ticket
    def id() : int
      7
    end
  end
  active class Gate
    def take(t : Ticket) : int
      t.id()
    end
  end
  var ticket = new Ticket
  ticket
=> Ticket() : Ticket
  val twin = ticket
!! error[capability/aliased-linear]
  get(new Gate ! take(consume ticket)); assertTrue(false)
!! fault[AssertionFailure]
  ticket
=> null : Ticket
  ticket = new Ticket
  var holder = fun () => ticket.id()
  ticket.id()
!! error[capability/aliased-linear]
  assertTrue(false); ticket = new Ticket
!! fault[AssertionFailure]
  ticket.id()
!! error[capability/aliased-linear]
  ticket = new Ticket
  val staying = fun () => ticket.id()
  ticket.id()
=> 7 : int
  async(staying())
=> <fulfilled: 7> : Fut[int]
  ticket.id()
!! error[capability/aliased-linear]
  local class Cell
    var n : int
  end
  val cell = new Cell
  async(cell.n)
!! error[capability/local-escapes]
`,
);

session(
  'an input goes on while the parser wants more',
  `
  1 +
    2
=> 3 : int
  {- a comment
  on two lines -} [1,

    2]
=> [1, 2] : [int]
  data Light
    def isOn() : bool
      match this with
        case On => true
        case Off => false
      end
    end
  end

  -- The cases.
  case On : Light

  case Off : Light
  On().isOn()
=> true : bool
  try
    1 / |new [int](0)|
  catch e : DivisionByZero
    -1
  end
=> -1 : int
  :{
  fun even(n : int) : bool
    n == 0 || odd(n - 1)
  end
  fun odd(n : int) : bool
    n != 0 && even(n - 1)
  end
  :}
  odd(7)
=> true : bool
  fun faulty(x) : unit
    println("the body of a faulty function is not run")
  end
!! error[syntax/unexpected]
  "unclosed
!! error[syntax/unterminated]
  if true then
!! error[syntax/missing-end]
`,
);

session(
  'actors live on, and so does the session when they fail',
  `${COUNTER}
  c
=> Counter@0x1010 : Counter
  val first = c ! next()
  (get(c ! next()), first)
=> (2, <fulfilled: 1>) : (int, Fut[int])
  get(c ! fail())
!! fault[DivisionByZero]
  c ! fail()
!! a future has failed
!! fault[DivisionByZero]
=> <failed> : Fut[int]
  val numbers = c ! upTo(2); get(numbers)
=> 1 : int
  numbers
=> <stream: 1, 2> : Stream[int]
  fun twice(f : () -> int) : int
    f() + f()
  end
  fun waits() : int
    get(new Counter ! next())
  end
  twice(fun () => get(c ! next())) + twice(waits)
=> 9 : int
`,
);

session(
  'a get that can never be answered is reported',
  `${COUNTER}
  get(c ! selfish())
!! deadlock
  get(c ! next())
=> 2 : int
  import Task
  val promise = new Promise[int]()
  val promised = promise ! deliver()
  get(promised)
!! deadlock
  promised
=> <pending> : Fut[int]
  promise ! fulfil(5); get(promised)
=> 5 : int
  active class Busy
    var isDone : bool
    def work() : unit
      unless this.isDone then this ! work() end
    end
    def finish() : unit
      this.isDone = true
    end
  end
  val busy = new Busy
  busy ! work(); get(c ! selfish())
!! deadlock
  get(busy ! finish())
`,
  {
    mentions: [
      'the prompt waits for Counter #1',
      'Counter #1 waits for itself',
      'the prompt waits for a future that nothing is left to fulfil',
    ],
  },
);

session(
  'the end of the input waits for the actors',
  `
  import Time
  val late = async
    sleep(300)
    println("late")
  end
=> late
`,
);

session(
  '`exit` ends the session',
  `
  exit(3)
  println("not reached")
`,
  { status: 3 },
);

session(
  'commands',
  `
  :type println("not run")
=> println("not run") : unit
  :t Just(1.0)
=> Just(1.0) : Maybe[real]
  :type val x = 1
!! error: \`:type\` takes an expression
  :type
!! error: write \`:type EXPRESSION\`
  :laod x
!! error: there is no command \`:laod\`; did you mean \`:load\`?
  :load Absent.enc
!! error[module/unreadable]
  fun half(x : real) : real
    x / 2.0
  end
  :js half
=> function half(x) {
=>   return x / 2;
=> }
  :js half(3.0)
=> function prompt$() {
=>   return half(3);
=> }
  :quit
  println("not reached")
`,
);

session(
  'modules are found in the current folder and in those of -I',
  `
  import Near
  import qualified Far as F
  (near(), F.far())
=> (1, 2) : (int, int)
  far()
!! error[name/unknown]
  :load uses/Both.enc
=> loaded uses/Both.enc
  unwrap(F.make()) + far()
=> 2 : int
  import Nowhere
!! error[module/not-found]
  extern fun basename(path : String) : String from "node:path"
  basename("a/b")
=> "b" : String
`,
  {
    args: ['-I', 'lib'],
    files: {
      'Near.enc': 'module Near\nfun near() : int\n  1\nend\n',
      'lib/Far.enc':
        'module Far\nread class Thing\n  val n : int\nend\nfun far() : int\n  2\nend\nfun make() : Thing\n  new Thing\nend\n',
      'uses/Both.enc': 'import Far\nfun unwrap(thing : Thing) : int\n  thing.n\nend\n',
    },
  },
);

session(
  'records and immutable collections show their content',
  `
  import Collections.Immutable
  record Point(x : real, mark : Maybe[char] = Nothing) : Show
    static def origin() : Point
      Point(0.0)
    end
  end
  record Box[t](value : t)
  Box(Point.origin().copy(x = 1.5, mark = Just('a')))
  => Box(value = Point(x = 1.5, mark = Just('a'))) : Box[Point]
  Map.from_array([("a", List.of(0.25))])
  => Map["a" => List[0.25]] : Map[String, List[real]]
  `.trimEnd(),
);

test.run();
