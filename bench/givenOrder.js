const Sequencer = require('@jest/test-sequencer').default

/** Runs test files in the order of the command line. Jest's own is by size or past duration. */
module.exports = class extends Sequencer {
  sort(tests) {
    const place = ({ path }) => process.argv.findIndex((argument) => path.endsWith(argument))
    return [...tests].sort((a, b) => place(a) - place(b))
  }
}
