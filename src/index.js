// Some suites for 3.0.3 require this path.
module.exports = require('../dist/index.js')
