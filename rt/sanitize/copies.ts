/** The hook by which an object's copy on another thread gets what the sanitizer knows of it. */
export const copies = {
  hook: null as { save(object: object): unknown; restore(object: object, saved: unknown): void } | null,
};
