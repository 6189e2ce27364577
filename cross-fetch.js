// For Jest 27 and older, which ignore `exports`.
require('./dist/cross-fetch.js')
