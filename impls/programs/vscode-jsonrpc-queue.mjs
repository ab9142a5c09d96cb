// npm install vscode-jsonrpc@10.0.2
// Many messages in one chunk take quadratic time. It exits with 0 as long as that is so.
import { PassThrough } from 'node:stream';
import { StreamMessageReader } from 'vscode-jsonrpc/node';

/** @param {number} count @returns {Promise<number>} */
function milliseconds(count) {
  const input = new PassThrough();
  const start = performance.now();
  let left = count;
  return new Promise((resolve) => {
    new StreamMessageReader(input).listen(() => --left || resolve(performance.now() - start));
    input.write('Content-Length: 2\r\n\r\n{}'.repeat(count));
  });
}

await milliseconds(5000);
const ratio = (await milliseconds(100_000)) / (await milliseconds(25_000));
console.log(`4 times the messages take ${ratio.toFixed(1)} times as long.`);
process.exit(ratio > 7 ? 0 : 1);
