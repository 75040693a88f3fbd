// Each function breaks the word of wrong.d.ts.
export const text = () => null;
export const count = () => 'many';
export const later = async () => null;
export const notLater = () => 1;
export const terminal = {};
export const thing = () => ({ text });
export const stop = () => undefined;
export const handle = (handler) => void handler();
export const failsWith = (isError, callback) => callback(isError ? new Error('failed') : null);
