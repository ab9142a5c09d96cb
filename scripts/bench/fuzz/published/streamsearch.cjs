// When a held partial match fails and the real one starts inside it, the bytes before that are lost.
/** @typedef {(matched: boolean, data: Buffer | undefined, start: number, end: number) => void} Listener */
/** @type {new (needle: string, listener: Listener) => { push(chunk: Buffer): void }} */
const StreamSearch = require('node:module').createRequire(__filename)('streamsearch');

module.exports = {
  name: 'streamsearch',
  samples: ['<a/>]]>]]><b/>]]>]]>'],
  /** @param {unknown} _options @param {{ emit(frame: string): void }} context */
  decoder(_options, { emit }) {
    let frame = '';
    const search = new StreamSearch(']]>]]>', (matched, data, start, end) => {
      if (data) frame += data.toString('latin1', start, end);
      if (!matched) return;
      emit(frame);
      frame = '';
    });
    return { write: (/** @type {Buffer} */ chunk) => search.push(chunk) };
  },
};
