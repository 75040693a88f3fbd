declare function parse(text: string): string[];
declare namespace parse {
  const separator: string;
}
export = parse;
