/** Random numbers: sequences that a seed fixes, and one that differs on every run. */
import { badArgument } from '../faults.ts';
import { type Int, normalise } from '../values/integers.ts';
import { instantiateOr } from './instantiate.ts';
import { anyWord, type Generators, generatorsInJavaScript } from './random-fallback.ts';
import code from './random.c';

let loaded: { readonly core: Generators; readonly block: Int32Array } | undefined;

function load(): NonNullable<typeof loaded> {
  const core = instantiateOr(code, generatorsInJavaScript);
  core.reseed(anyWord());
  return (loaded = { core, block: new Int32Array(core.memory.buffer, core.blockAddress(), core.blockSize()) });
}

function checkLimit(limit: Int): void {
  if (limit <= 0) badArgument(`there is no random number from 0 to below ${limit}: the limit must be positive`);
}

export function randomBelow(limit: Int): Int {
  checkLimit(limit);
  const { core } = loaded ?? load();
  return typeof limit === 'number' ? core.below(limit) : normalise(core.wideBelow(limit));
}

/** A call of the core costs more than one number does, so numbers are drawn ahead. It is plain data, which can be copied. */
export interface Seeded {
  /** The seed after the numbers that are drawn. */
  seed: number;
  drawn: Int32Array;
  used: number;
}

const RAND_MAX = 0x7fffffff;
/** Engines keep a typed array of up to 64 bytes on their own heap, so a generator that is hardly used stays cheap. */
const FIRST_DRAW = 16;

export function seededGenerator(seed: Int): Seeded {
  if (typeof seed !== 'number' || seed < 0 || seed > 0xffffffff)
    badArgument(`${seed} cannot be a seed: it must be from 0 to 4294967295`);
  const { core, block } = loaded ?? load();
  return { seed: core.fillBlock(seed, FIRST_DRAW), drawn: block.slice(0, FIRST_DRAW), used: 0 };
}

function drawMore(generator: Seeded): void {
  const { core, block } = loaded ?? load();
  generator.seed = core.fillBlock(generator.seed, block.length);
  if (generator.drawn.length < block.length) generator.drawn = block.slice();
  else generator.drawn.set(block);
  generator.used = 0;
}

function nextOf(generator: Seeded): number {
  if (generator.used === generator.drawn.length) drawMore(generator);
  return generator.drawn[generator.used++]!;
}

export function seededBelow(generator: Seeded, limit: Int): number {
  checkLimit(limit);
  return limit > RAND_MAX ? nextOf(generator) : nextOf(generator) % (limit as number);
}

export function seededFraction(generator: Seeded): number {
  return nextOf(generator) / RAND_MAX;
}
