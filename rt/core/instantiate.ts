/** The types of WebAssembly come with those of the DOM, which the runtime must not assume. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports?: object) => { readonly exports: unknown };
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => WithMemory['memory'];
};

export interface WithMemory {
  readonly memory: { readonly buffer: ArrayBuffer };
}

/** Each module that a browser runs is under 4 KB, which is as much as some of them compile synchronously. */
export function instantiate<Exports>(base64: string, imports?: object): Exports {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports as Exports;
}

/** A host may lack WebAssembly, or have a policy against it. `fallback` makes the same exports in JavaScript. */
export function instantiateOr<Exports>(base64: string, fallback: () => Exports): Exports {
  try {
    return instantiate<Exports>(base64);
  } catch {
    return fallback();
  }
}

export function sharedMemory(pages: number): WithMemory['memory'] {
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
}
