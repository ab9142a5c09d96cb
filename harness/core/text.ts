import { isUtf8 } from 'node:buffer';

/** Text as editors and shells save it: UTF-8 or UTF-16, with or without a byte order mark. */
export function decodeText(bytes: Buffer): string {
  const little = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0);
  const big = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0);
  if (little || big) {
    if (bytes.length % 2) throw new Error('it starts like UTF-16, but has an odd number of bytes');
    return (big ? Buffer.from(bytes).swap16() : bytes).toString('utf16le').replace(/^\ufeff/, '');
  }
  if (isUtf8(bytes)) return bytes.toString().replace(/^\ufeff/, '');
  const line =
    bytes
      .toString('latin1')
      .split('\n')
      .findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
  throw new Error(`line ${line} is neither UTF-8 nor UTF-16. Save the file as UTF-8.`);
}
