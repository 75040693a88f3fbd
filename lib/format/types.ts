/** Types, literals and patterns. */
import type { Extension, Literal, Path, Pattern, Type, TypeParam } from '../syntax/tree.ts';
import { cat, type Doc, flat, group, indent, line, reluctant, sequence, verbatim } from './doc.ts';
import { list, nothingElse, spanOf } from './lists.ts';
import type { Source } from './source.ts';
import { printText } from './text.ts';

export function printPath({ namespace, name }: Path): string {
  return namespace === undefined ? name.text : `${namespace}.${name.text}`;
}

/** A type breaks only when nothing else on its line can. */
export function printType(source: Source, type: Type): Doc {
  return reluctant(printBreakableType(source, type));
}

export function printBreakableType(source: Source, type: Type): Doc {
  return source.around(type.span, () => bareType(source, type));
}

/** Prints a type where the grammar allows no bare `->` or `+`. */
export function printSimpleType(source: Source, type: Type, print = printType): Doc {
  const doc = print(source, type);
  return ['function', 'composite', 'union'].includes(type.kind) ? cat('(', doc, ')') : doc;
}

export function printAnnotation(source: Source, type: Type | undefined): Doc {
  return type && type.kind !== 'inferred' ? cat(' : ', printType(source, type)) : '';
}

function typeList(source: Source, brackets: '()' | '[]', types: readonly Type[]): Doc {
  return reluctant(list(source, brackets, types, { print: (type) => printType(source, type), extent: spanOf }));
}

export function printTypeArgs(source: Source, args: readonly Type[]): Doc {
  return args.length === 0 ? '' : flat(typeList(source, '[]', args));
}

function bareType(source: Source, type: Type): Doc {
  switch (type.kind) {
    case 'named':
      return cat(printPath(type.path), printTypeArgs(source, type.args), printExtensions(source, type.extensions));
    case 'array':
      return cat('[', printType(source, type.item), ']');
    case 'tuple':
      return typeList(source, '()', type.items);
    case 'function': {
      const [only, second] = type.params;
      const isBare = only && !second && only.kind !== 'tuple' && only.kind !== 'function';
      const params = isBare ? printType(source, only) : typeList(source, '()', type.params);
      return cat(params, ' -> ', printType(source, type.result));
    }
    case 'composite': {
      const [first, ...others] = type.parts.map((part, index) => {
        const operator = index === 0 ? '' : cat(source.gap(part.span.start, line), `${type.operator} `);
        return cat(operator, printSimpleType(source, part, printBreakableType));
      });
      return group(first!, indent(sequence(others)));
    }
    case 'union': {
      const [first, ...others] = type.parts.map((part, index) => {
        const bar = index === 0 ? '' : cat(source.gap(part.span.start, ' '), '| ');
        return cat(bar, part.kind === 'composite' ? printType(source, part) : printSimpleType(source, part));
      });
      return cat(first!, indent(sequence(others)));
    }
    case 'variadic':
      return cat(printType(source, type.item), '...');
    case 'private':
      return cat('private ', printSimpleType(source, type.type, printBreakableType));
    case 'inferred':
      return '';
    case 'moded': {
      const inner = printSimpleType(source, type.type, printBreakableType);
      return cat(`${type.mode} `, type.type.kind === 'embed' ? cat('(', inner, ')') : inner);
    }
    case 'embed':
      return verbatim(`EMBED ${type.code} END`);
    case 'error':
      return unparsed();
  }
}

export function unparsed(): never {
  throw new Error('a tree with errors cannot be printed');
}

function printExtensions(source: Source, extensions: readonly Extension[]): Doc {
  if (extensions.length === 0) return '';
  return list(source, '()', extensions, {
    print: ({ name, isMethod }) => source.around(name.span, () => name.text + (isMethod ? '()' : '')),
    extent: ({ name }) => name.span,
    layout: 'filled',
  });
}

export function printTypeParams(source: Source, params: readonly TypeParam[]): Doc {
  if (params.length === 0) return '';
  const print = ({ retention, mode, variance, name, lowerBound, bound, ...rest }: TypeParam): Doc => {
    nothingElse(rest);
    return cat(
      source.around(name.span, () => [retention, mode, (variance ?? '') + name.text].filter(Boolean).join(' ')),
      lowerBound ? cat(' >: ', printType(source, lowerBound)) : '',
      printAnnotation(source, bound),
    );
  };
  return list(source, '[]', params, {
    print,
    extent: ({ name, lowerBound, bound }) => ({ start: name.span.start, end: (bound ?? lowerBound ?? name).span.end }),
  });
}

/** Numbers, strings and characters are spelled as the author spelled them. */
export function printLiteral(source: Source, literal: Literal): Doc {
  const { file, start, end } = literal.span;
  switch (literal.kind) {
    case 'integer':
    case 'real':
      if (file.text[start] === '-') return `-${file.text.slice(source.tokenAt(start + 1).start, end)}`;
      return file.text.slice(start, end);
    case 'string':
      return printText(literal.span);
    case 'char':
      return file.text.slice(start, end);
    case 'bool':
      return String(literal.value);
    case 'unit':
      return '()';
    case 'null':
      return 'null';
  }
}

export function printPattern(source: Source, pattern: Pattern): Doc {
  return source.around(pattern.span, () => barePattern(source, pattern));
}

function barePattern(source: Source, pattern: Pattern): Doc {
  const print = (item: Pattern): Doc => printPattern(source, item);
  const items = (patterns: readonly Pattern[]): Doc =>
    list(source, '()', patterns, { print, extent: spanOf, end: pattern.span.end });
  switch (pattern.kind) {
    case 'name':
      return pattern.name.text;
    case 'literal':
      return printLiteral(source, pattern.literal);
    case 'just':
      return cat('Just(', print(pattern.item), ')');
    case 'nothing':
      return 'Nothing';
    case 'tuple':
      return items(pattern.items);
    case 'apply':
      return cat(printPath(pattern.path), printTypeArgs(source, pattern.typeArgs), items(pattern.args));
    case 'either': {
      const [first, ...others] = pattern.alternatives.map((each, index, all) => {
        // A type that is followed by `|` would be read as a union.
        const isOpen = each.kind === 'either' || (each.kind === 'typed' && index < all.length - 1);
        const gap = index > 0 ? cat(source.gap(each.span.start, line), '| ') : '';
        return cat(gap, isOpen ? cat('(', print(each), ')') : print(each));
      });
      return group(first!, indent(indent(...others)));
    }
    case 'typed': {
      const inner = print(pattern.pattern);
      return cat(
        pattern.pattern.kind === 'typed' || pattern.pattern.kind === 'either' ? cat('(', inner, ')') : inner,
        printAnnotation(source, pattern.type),
      );
    }
  }
}
