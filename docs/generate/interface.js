import { decodeSource, docComment, parse, placeOf, Reporter } from './compiler.js';

/** @import * as Syntax from '../../lib/syntax/tree.ts' */
/** @import { Span } from '../../lib/diagnostics/source.ts' */

/**
 * @typedef {object} Item A declaration, or a member of one.
 * @property {string} kind
 * @property {string} name
 * @property {string} signature
 * @property {string} doc
 * @property {string} place
 * @property {Item[]} members
 */

/**
 * A module's comment, and the declarations that it exports.
 * @param {string} path
 * @param {string | Uint8Array} content
 * @returns {{ doc: string, declarations: Item[] }}
 */
export function interfaceOf(path, content) {
  const reporter = new Reporter();
  const file = decodeSource(path, content, false, reporter);
  const module = file && parse(file, reporter);
  const [problem] = reporter.diagnostics;
  if (problem) throw new Error(`${placeOf(problem.span)}: ${problem.message}`);
  if (!module) throw new Error(`${path} cannot be read`);

  /** @type {(node: { name: Syntax.Name, span: Span }, kind: string, signature: string, members?: Item[]) => Item} */
  const describe = (node, kind, signature, members = []) => ({
    kind,
    name: node.name.text,
    signature,
    members,
    doc: docComment(node.span),
    place: placeOf(node.span),
  });
  /** @param {Syntax.Callable} callable */
  const header = (callable) =>
    textOf(module, callable.span.start, headerEnd(module, callable, callable.result)).replace(/^extern /, '');
  /** @param {Syntax.Module['declarations'][number]} node */
  const declaration = (node) => {
    if (node.kind === 'function') return describe(node, 'function', header(node));
    if (node.kind === 'typedef') return describe(node, 'typedef', textOf(module, node.span.start, node.span.end));
    const kind = node.isRecord ? 'record' : node.kind;
    // A class's fields are its state; those of a trait are what a class has to supply.
    const fields = node.fields.filter((field) => node.kind === 'trait' || (kind !== 'case' && docComment(field.span)));
    /** @param {boolean} isRequired */
    const required = (isRequired) => (isRequired ? 'require ' : '');
    return describe(node, kind, textOf(module, node.span.start, nominalHeaderEnd(module, node)), [
      ...fields.map((field) =>
        describe(
          field,
          'field',
          required(node.kind === 'trait') + textOf(module, field.span.start, headerEnd(module, field, field.type)),
        ),
      ),
      ...node.methods
        .filter((method) => !method.isPrivate)
        .map((method) => describe(method, 'method', required(!method.body) + header(method))),
    ]);
  };
  /** @param {{ name: Syntax.Name }} node */
  const isExported = ({ name }) => module.exports?.some(({ text }) => text === name.text) ?? true;
  return {
    doc: module.name ? docComment(module.name.span) : '',
    declarations: module.declarations.filter(isExported).map(declaration),
  };
}

/**
 * A stretch of source on one line, without its comments.
 * @param {Syntax.Module} module
 * @param {number} start
 * @param {number} end
 */
function textOf({ file, comments }, start, end) {
  let text = '';
  let from = start;
  for (const comment of comments.filter((each) => each.start >= start && each.end <= end)) {
    text += file.text.slice(from, comment.start);
    from = comment.end;
  }
  return (text + file.text.slice(from, end))
    .replace(/([([])\s*\n\s*|,?\s*\n\s*([)\]])/g, '$1$2')
    .replace(/\s*\n\s*/g, ' ')
    .trim();
}

/**
 * The span of a type leaves out parentheses around it, so those that are still open are closed here.
 * @param {Syntax.Module} module
 * @param {{ span: Span }} node
 * @param {{ span: Span }} last
 */
function headerEnd(module, node, last) {
  /** @param {number} end */
  const opened = (end) => {
    const text = textOf(module, node.span.start, end).replace(/"(\\.|[^"\\])*"|'(\\.|[^'\\])'/g, '');
    return text.split('(').length > text.split(')').length;
  };
  let { end } = last.span;
  while (end < node.span.end && opened(end)) end += 1;
  return end;
}

/**
 * @param {Syntax.Module} module
 * @param {Syntax.Nominal} node
 */
function nominalHeaderEnd(module, node) {
  if (node.includes) return headerEnd(module, node, node.includes);
  // The fields of a record or a case are in its header.
  const field = node.isRecord || node.kind === 'case' ? node.fields.at(-1) : undefined;
  if (field) return headerEnd(module, node, field.initial ?? field.type);
  const last = node.typeParams.at(-1);
  return last ? module.file.text.indexOf(']', (last.bound ?? last.name).span.end) + 1 : node.name.span.end;
}
