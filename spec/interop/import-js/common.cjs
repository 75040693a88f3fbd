// Node cannot tell these names from the text of the module.
function parse(text) {
  return text.split(',');
}
module.exports = Object.assign(parse, { ['sepa' + 'rator']: ',' });
