// Preloaded into a program, it counts what kernels do. They are the only modules that import an arena.
const counts = { compiled: 0, invalid: 0, finished: 0, trapped: 0, bytes: 0 };

/** Gives the counts since it was last called, as JSON. */
globalThis.takeCounts = () => {
  const text = JSON.stringify(counts);
  for (const name in counts) counts[name] = 0;
  return text;
};

const { Instance, Module, Memory } = WebAssembly;
const isKernel = (bytes) => Buffer.from(bytes).includes('\x05arena');

WebAssembly.Module = function (bytes) {
  if (!isKernel(bytes)) return new Module(bytes);
  if (process.env.REFUSE === 'policy')
    throw new WebAssembly.CompileError('Wasm code generation disallowed by embedder');
  counts[WebAssembly.validate(bytes) ? 'compiled' : 'invalid']++;
  return new Module(bytes);
};

WebAssembly.Memory = function (limits) {
  if (process.env.REFUSE === 'memory' && !limits.shared) throw new RangeError('could not allocate memory');
  return new Memory(limits);
};

WebAssembly.Instance = function (module, imports) {
  const instance = new Instance(module, imports);
  if (!imports?.arena) return instance;

  const run = (quota) => {
    try {
      const status = instance.exports.run(quota);
      if (status !== 0) counts.finished++;
      counts.bytes = Math.max(counts.bytes, imports.arena.memory.buffer.byteLength);
      return status;
    } catch (error) {
      counts.trapped++;
      throw error;
    }
  };
  return { exports: { ...instance.exports, run } };
};
