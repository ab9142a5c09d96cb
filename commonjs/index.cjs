module.exports = require('./load.cjs')('../dist/harness/index.js');
