const Sequencer = require('@jest/test-sequencer').default

/** By name. Jest's own order is by size, which would run each contender's files together. */
module.exports = class extends Sequencer {
  sort(tests) {
    return [...tests].sort((a, b) => a.path.localeCompare(b.path))
  }
}
