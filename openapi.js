// For Jest 27 and older, which ignore `exports`.
module.exports = require('./dist/openapi.js')
