// 3.0.3 takes a CRLF that is cut in two for two line endings. The sample has no CR.
const { createParser } = require('eventsource-parser-3.0.3');

module.exports = {
  name: 'eventsource-parser',
  samples: ['data: a\ndata: b\n\n'],
  /** @param {unknown} _options @param {{ emit(frame: string): void }} context */
  decoder(_options, { emit }) {
    const parser = createParser({ onEvent: (event) => emit(event.data) });
    return { write: (/** @type {Buffer} */ chunk) => parser.feed(chunk.toString('latin1')) };
  },
};
