// The jsfuzz target for split2: two decodes an execution, whole and cut.
const split2 = require('split2');
const { chunksOf } = require('./oracle.cjs');

/**
 * @param {Buffer[]} chunks
 * @returns {Promise<string>}
 */
function decode(chunks) {
  return new Promise((resolve, reject) => {
    let lines = '';
    const stream = split2();
    stream.on('data', (line) => {
      lines += `${line}\n`;
    });
    stream.on('end', () => resolve(lines)).on('error', reject);
    for (const chunk of chunks) stream.write(chunk);
    stream.end();
  });
}

/** @param {Buffer} blob */
exports.fuzz = async (blob) => {
  if ((await decode([blob.subarray(1)])) !== (await decode(chunksOf(blob)))) throw new Error('FINDING depends-on-cuts');
};
