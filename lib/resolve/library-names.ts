/** Where the library's most wanted names are, so that a missing import can be named without loading every module. */
import type { Advice } from '../diagnostics/fix.ts';

const exported: Readonly<Record<string, string>> = {
  'Bytes': 'Bytes BytesBuilder',
  'Collections.Immutable': 'List Map Set',
  'Collections.Mutable.ArrayList': 'ArrayList',
  'Collections.Mutable.Deque': 'Deque',
  'Collections.Mutable.HashMap': 'HashMap',
  'Collections.Mutable.HashSet': 'HashSet',
  'Collections.Mutable.PriorityQueue': 'PriorityQueue',
  'DateTime': 'DateTime Duration Instant',
  'Futures': 'race timeout',
  'IO.Binary': 'append_bytes read_bytes write_bytes',
  'IO.File': 'append_file file_exists read_file with_file write_file',
  'IO.Folder': 'file_info is_file is_folder list_folder make_folder remove_file remove_folder',
  'IO.Path': 'file_extension file_name file_stem join_path parent_path',
  'IO.Stdin': 'read_all read_line',
  'JSON': 'JsonError JsonName JsonString from_json to_json',
  'Math': 'ceil floor pow round sqrt',
  'Time': 'sleep',
};

export function libraryModuleOf(name: string): string | undefined {
  return Object.keys(exported).find((module) => exported[module]!.split(' ').includes(name));
}

export function libraryImportAdvice(name: string): Advice | undefined {
  const module = libraryModuleOf(name);
  return module ? { hint: `add \`import ${module}\`` } : undefined;
}
