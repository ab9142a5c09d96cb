// npm install length-prefixed-stream@2.0.0
// Eight bytes make the decoder reserve all that they announce. It exits with 0 as long as that is so.
import lps from 'length-prefixed-stream';

const before = process.memoryUsage().arrayBuffers;
const decoder = lps.decode();
decoder.write(Buffer.from('8080804061616161', 'hex'));
const reserved = (process.memoryUsage().arrayBuffers - before) / 2 ** 20;
console.log(`8 bytes reserve ${reserved.toFixed(0)} MiB.`);
decoder.destroy();
process.exit(reserved > 64 ? 0 : 1);
