/** What the JavaScript behind the standard library does. Whatever is not listed here pins its caller to the first thread. */
import type * as ES from 'estree';
import type { Callable } from '../../types/symbols.ts';
import type { ExprOf } from '../../types/tree.ts';
import type { Type } from '../../types/type.ts';
import { arrayDepth, isPlain, type Summary } from './flows.ts';

/**
 * None of these keeps or writes an array that it is given, and each passes on values only as its type says.
 * - `computes`: it is a pure function.
 * - `varies`: its result differs from call to call.
 * - `inspects`: it looks into its first argument, and its callers call the methods that they find.
 * - `schedules`: it holds on to its arguments beyond the turn, and calls the closures among them.
 * - `mutable`: its result has state that other functions change.
 * - `opaque`: its result cannot be copied.
 * - `reflects`: it gives the annotations, in the order in which the first thread has loaded their modules.
 */
export type ExternBehaviour = 'computes' | 'varies' | 'inspects' | 'schedules' | 'mutable' | 'opaque' | 'reflects';

const words = (text: string): string[] => text.trim().split(/\s+/);
const each = (behaviour: ExternBehaviour, names: string): [string, ExternBehaviour][] =>
  words(names).map((name) => [name, behaviour]);

const behaviours = new Map([
  ...each(
    'computes',
    `badArgument charAt checkIndex compareStrings comparisonOf comparisonOfPart describeJsonPlace descriptor dismiss
     environmentVariable fromJson hashBytes hashString iteratorExhausted newArray outOfBounds parEach parJoin parOfFuture
     parOfValue parseInteger parseReal programArguments scanJsonNumber searchRegex seededBelow
     seededFraction showReal sipHash sipHashWord stringAt stringFind stringLength substring toJson truncate`,
  ),
  // Those that write bytes write only a builder's own, and the builder's fields change with them.
  ...each(
    'computes',
    `byteAt bytesOf bytesToArray compareBytes decodeBase64 decodeHex decodeUtf8 encodeBase64 encodeHex
     encodeUtf8 filledBytes findBytes findLastBytes findMalformedUtf8 readInteger readReal reserveBytes showBytes
     sliceBytes splitBytes writeByte writeInteger writeReal`,
  ),
  ...each(
    'computes',
    `calendarFields checkInstant formatDuration formatInstant instantOfFields joinStrings nodePaths padString
     parseDuration parseInstant repeatString sliceString stringFindLast`,
  ),
  // The seed of a hash differs from thread to thread, but nothing that a program sees depends on it.
  ...each(
    'computes',
    `emptyTrie hashSeed ropeGet ropeInsert ropeItems ropeJoin ropeLeaf ropeOf ropeRemove ropeSet ropeSize ropeSlice
     trieEntries trieFind trieOldest triePut trieRemove`,
  ),
  ...each('inspects', 'bucketHash hashPlain keyedHash samePlain'),
  ...each(
    'inspects',
    `addressOf awaitsCompare canCompare canEquate canHash compareScalars hashScalar isScalar isUnordered partsOf sameClass
     sameScalar startOrdering unordered`,
  ),
  ...each(
    'schedules',
    `allFutures filterStream futureWithin mapStream mergeStreams parFirst parItems raceFutures startTimer takeStream
     zipStreams`,
  ),
  ...each('varies', 'randomBelow'),
  ...each('mutable', 'seededGenerator'),
  ...each('opaque', 'compileRegex jsonPrinter jsonScanner'),
  ...each('reflects', 'allAnnotations'),
]);

export function behaviourOf({ module, syntax: { extern } }: Callable): ExternBehaviour | undefined {
  return module.isStandard && extern?.specifier === 'encorec/runtime' ? behaviours.get(extern.exportName) : undefined;
}

export function externSummary(callable: Callable): Summary | undefined {
  const behaviour = behaviourOf(callable);
  if (!behaviour) return undefined;
  const keeps = callable.params.map(({ type }) => Math.min(arrayDepth(type), 1));
  return { keeps, writes: keeps.map(() => 0), fresh: Math.min(arrayDepth(callable.result), 1) };
}

function nodesOf(node: unknown): ES.Node[] {
  if (typeof node !== 'object' || node === null) return [];
  const inner = Object.values(node).flatMap(nodesOf);
  return 'type' in node ? [node as ES.Node, ...inner] : inner;
}

export function mentions({ code }: ExprOf<'embed'>, name: string): boolean {
  return nodesOf(code.expression).some((node) => node.type === 'Identifier' && node.name === name);
}

const changing = new Set(words('copyWithin fill pop push reverse shift sort splice unshift'));
const copying = new Set(words('concat flat from slice split toReversed toSorted'));

/** What an `EMBED` of the library does with the arrays in its holes. */
export function embedUse({ code, type }: ExprOf<'embed'>): { keeps: number; writes: number; fresh: number } {
  const { expression } = code;
  const writes = nodesOf(expression).some(
    (node) =>
      node.type === 'AssignmentExpression' ||
      (node.type === 'UpdateExpression' && node.argument.type !== 'Identifier') ||
      (node.type === 'Identifier' && changing.has(node.name)),
  );
  const callee = expression.type === 'CallExpression' ? expression.callee : undefined;
  const isCopy =
    expression.type === 'ArrayExpression' ||
    (callee?.type === 'MemberExpression' && callee.property.type === 'Identifier' && copying.has(callee.property.name));
  const givesHole = !isCopy && !isPlain(type) && (expression.type === 'Identifier' || arrayDepth(type) > 0);
  return { keeps: givesHole ? 0 : 1, writes: Number(writes), fresh: Number(isCopy) };
}

const pureGlobals = new Set(words('Infinity Math NaN Number isFinite isNaN parseFloat parseInt undefined'));

/** Whether a program's own `EMBED` is a formula, which gives the same on any thread. */
export function isFormula({ code, args, type }: ExprOf<'embed'>): boolean {
  const holds = (node: ES.Node): boolean => {
    switch (node.type) {
      case 'Literal':
        return true;
      case 'Identifier':
        return pureGlobals.has(node.name) || code.holes.includes(node.name);
      case 'MemberExpression': {
        const { object, property, computed } = node;
        if (computed || property.type !== 'Identifier' || !holds(object)) return false;
        const isOwn = [Math, Number, String.prototype, Number.prototype].some((own) =>
          Object.hasOwn(own, property.name),
        );
        return isOwn && !['constructor', 'prototype'].includes(property.name);
      }
      case 'CallExpression':
        return [node.callee, ...node.arguments].every(holds);
      case 'UnaryExpression':
        return node.operator !== 'delete' && holds(node.argument);
      case 'BinaryExpression':
      case 'LogicalExpression':
        return holds(node.left) && holds(node.right);
      case 'ConditionalExpression':
        return [node.test, node.consequent, node.alternate].every(holds);
      case 'TemplateLiteral':
        return node.expressions.every(holds);
      default:
        return false;
    }
  };
  return [type, ...args.map((arg) => arg.type)].every(isPlain) && holds(code.expression);
}

const mathsOfC = new Set(
  words(`abs acos asin atan atan2 cbrt ceil cos cosh double exp fabs floor fmax fmin fmod hypot int64_t labs log log10 log2
         M_E M_PI pow round sin sinh sqrt tan tanh trunc uint64_t`),
);

/**
 * Whether an `EMBED` of C is a formula. The module must have no C outside expressions, which could redefine the names
 * in `mathsOfC`.
 */
export function isFormulaOfC({ code, args, type }: ExprOf<'embedC'>, { syntax, c }: Callable['module']): boolean {
  const { span, holes, splices } = code;
  const isAlone = syntax.embeds.length === 0 && c?.links.length === 0;
  if (!isAlone || holes.some(({ store }) => store) || splices.some(({ content }) => typeof content === 'string'))
    return false;
  const starts = [span.start, ...splices.map((splice) => splice.span.end)];
  const text = starts.map((start, at) => span.file.text.slice(start, splices[at]?.span.start ?? span.end)).join('0');
  const tokens =
    text
      .trim()
      .replace(/;$/, '')
      .match(/[\w.]+|\S/g) ?? [];
  const isNumber = ({ kind }: Type): boolean => ['int', 'uint', 'real', 'bool'].includes(kind);
  return (
    [type, ...args.map((arg) => arg.type)].every(isNumber) &&
    // A number that is cast to a pointer means something only in the first thread's memory.
    !/\*\s*\)/.test(text) &&
    tokens.every((token) => mathsOfC.has(token) || /^(\d[\w.]*|[-+*/%(),<>&|^~?:])$/.test(token))
  );
}
