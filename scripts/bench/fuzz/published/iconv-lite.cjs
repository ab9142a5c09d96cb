// Its Shift JIS decoder loses the byte after a bad lead byte, if a cut falls between them.
const { getDecoder } = require('iconv-lite');

module.exports = {
  name: 'iconv-lite',
  samples: ['hello, world'],
  /** @param {unknown} _options @param {{ emit(frame: string): void }} context */
  decoder(_options, { emit }) {
    const decoder = getDecoder('shift_jis');
    return { write: (/** @type {Buffer} */ chunk) => Array.from(decoder.write(chunk), (character) => emit(character)) };
  },
};
