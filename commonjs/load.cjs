// Node can require an ES module, but Jest's module system cannot, and it replaces both `process` and `node:module`.
// The package is therefore loaded by Node's own `require`, outside the test's sandbox.
const { runInThisContext } = require('node:vm');

module.exports = runInThisContext('process').getBuiltinModule('node:module').createRequire(__filename);
