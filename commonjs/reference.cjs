module.exports = require('./load.cjs')('../dist/impls/reference/index.js');
