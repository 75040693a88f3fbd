export function sum(...numbers: number[]): number;
export function greet(name: string, greeting?: string): string;
export function twice(value: number): number;
export function twice(value: string): string;
export function first<T>(items: readonly T[]): T | undefined;
export function pair<A, B>(a: A, b: B): [A, B];
export function describe(value: unknown): string;
export function nullable(value: string | null): string;
export function big(value: bigint): string;
export function align(value: 'left' | 'right'): string;
export function wide(): bigint;
export function liar(): string;
export function lateLiar(): Promise<string[]>;
export function loose(json: string): any; // eslint-disable-line @typescript-eslint/no-explicit-any
type Nested = (number | Nested)[];
export function nested(): Nested;
export function keys(object: object): string[];
export enum Colour {
  Red,
  Green,
}
export const settings: { retries: number; label?: string; tags: Record<string, string> };
export function fail(): number;
export function reject(): Promise<number>;
export function countTo(last: number): AsyncIterable<number>;
export function letters(): Generator<string>;

export class Shape {
  static count: number;
  name(): string;
}

export class Square extends Shape {
  side: number;
  constructor(side: number);
}

export class Box<T> {
  item: T;
  constructor(item: T);
  map<U>(change: (item: T) => U): Box<U>;
}

export default function shout(text: string): string;

export function now<T>(callback: (n: number) => T): T;
export function soon(callback: (text: string) => void): void;
export function tick(): Promise<void>;
export function ask<T>(callback: () => T | Promise<T>): Promise<T>;
export function insist(callback: () => number): Promise<number>;
export function promised(callback: () => Promise<number>): Promise<number>;
export function arity(callback: (a: number, b: number, c: number) => void): number;
export function misuse(callback: (n: number) => void): void;
export function on(listener: (text: string) => void): void;
export function off(listener: (text: string) => void): boolean;
export function emit(text: string): void;
