export function text(): string;
export function count(): number;
export function later(): Promise<string>;
export function notLater(): Promise<string>;
export const terminal: { isOn: boolean; size: { rows: number } };
export function thing(): { text(): string } | undefined;
export function stop(): never;
export function handle(handler: () => unknown): void;
export function failsWith(
  isError: boolean,
  callback: (error: Error | null, count: number, flag: boolean, pair: [number, string | null], text: string) => void,
): void;
