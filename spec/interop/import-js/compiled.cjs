Object.defineProperty(exports, '__esModule', { value: true });
exports.default = { colour: (text) => `<${text}>` };
exports.level = 3;
