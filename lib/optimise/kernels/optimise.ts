/** The passes over a kernel's IR, in order. The engine's own optimiser does the rest. */
import * as k from '../../ir/kernel.ts';
import { hoist } from './hoist.ts';
import { outlineLoops } from './outline.ts';
import { vectorise } from './vectorise.ts';

export function optimiseKernel(kernel: k.Kernel): k.Kernel {
  const functions = [...kernel.functions, ...(kernel.isOneCall ? outlineLoops(kernel.functions[0]!) : [])];
  const written = new Set<k.Region | undefined>();
  for (const { body } of functions)
    k.forEachStatement(body, (each) => each.kind === 'store' && written.add(each.region));
  const inLoop = (given: k.Loop): k.Stmt[] => {
    const { before, loop } = hoist(
      { kind: 'loop', body: k.replaceLoops(given.body, inLoop), until: given.until },
      written,
    );
    return [...before, ...vectorise(loop)];
  };
  for (const func of functions) func.body = k.replaceLoops(func.body, inLoop);
  return { ...kernel, functions };
}
