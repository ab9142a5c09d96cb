// A part as an encoder may write it: RFC 7578, sections 4.4 to 4.8.
import { fieldsOf, type Part, partNamed } from './parts.ts';

/** Section 4.8 has only the first three. Widely used senders, Netty among them, add the length. */
const FIELDS = ['content-disposition', 'content-type', 'content-transfer-encoding', 'content-length'];
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(\s*;\s*[\w-]+=("[^"]*"|[^\s;"]+))*$/;

function decoded(content: Buffer, encoding: string): Buffer | undefined {
  const text = content.toString('latin1');
  if (encoding === 'binary' || encoding === '8bit') return content;
  if (/[\x80-\xff]/.test(text)) return undefined;
  if (encoding === '7bit') return content;
  if (encoding === 'base64') return Buffer.from(text, 'base64');
  if (encoding !== 'quoted-printable') return undefined;
  const unescaped = text.replace(/=\r\n|=([0-9A-F]{2})/g, (_, hex = '') => Buffer.from(hex, 'hex').toString('latin1'));
  return Buffer.from(unescaped, 'latin1');
}

/** The part, or what is wrong with it. `header` is without its last CRLF. */
export function sentPart(header: Buffer, content: Buffer): Part | string | undefined {
  const fields = fieldsOf(header);
  if (!fields || !MEDIA_TYPE.test(fields.get('content-type') ?? 'text/plain')) return undefined;
  const other = [...fields.keys()].find((name) => !FIELDS.includes(name));
  if (other) return `a part has the header field ${other}, which RFC 7578 forbids`;
  if (Number(fields.get('content-length') ?? content.length) !== content.length)
    return "a part's Content-Length is not its length";
  const original = decoded(content, fields.get('content-transfer-encoding')?.toLowerCase() ?? 'binary');
  return original ? partNamed(fields, original) : 'a part is not in the transfer encoding that it names';
}
