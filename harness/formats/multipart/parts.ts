// One part of a form: what its header says, and how it is written.
import { isUtf8 } from 'node:buffer';
import { join } from '../../core/bytes.ts';

export interface Part {
  name: string;
  /** Empty if it has none. */
  filename: string;
  content: Buffer;
}

/** Receivers differ over quotes, backslashes, percent signs, paths and outer spaces, and the RFC lets them. */
const PLAIN = /^[\p{L}\d_](?:[\p{L}\d_ .;=[\]-]*[\p{L}\d_\]])?$/u;
const PARAMETER = /; ?(name|filename)=(?:"([^"]*)"|([\w.-]+))/gi;
const DISPOSITION = new RegExp(`^form-data(?:${PARAMETER.source})+$`, 'i');
/** A receiver may look inside a nested multipart, and decode any other charset. */
const TYPE = /^(text|application|image|audio|video)\/[\w.+-]+(; ?charset=utf-8)?$/i;
/** Each receiver has some limit on a header. */
const LONGEST_HEADER = 512;

/** A file is bytes. A field is text, which a receiver may decode, and so lose a BOM or what is not UTF-8. */
export function isPlain({ name, filename, content }: Part): boolean {
  if (!PLAIN.test(name) || Buffer.byteLength(name + filename) > LONGEST_HEADER / 2) return false;
  return filename ? PLAIN.test(filename) : isUtf8(content) && !content.toString().startsWith('\ufeff');
}

/** The value of each header field by its name in lower case, unless one is malformed, folded or repeated. */
export function fieldsOf(header: Buffer): Map<string, string> | undefined {
  if (header.length > LONGEST_HEADER || !isUtf8(header)) return undefined;
  const fields = new Map<string, string>();
  for (const line of header.toString().split('\r\n')) {
    const [, name, value] = /^([A-Za-z][A-Za-z\d-]*): ?([!-~][ -~\p{L}]*)$/u.exec(line) ?? [];
    if (!name || fields.has(name.toLowerCase())) return undefined;
    fields.set(name.toLowerCase(), value);
  }
  return fields;
}

/** Nothing if receivers are free to differ over it. `header` is without its last CRLF. */
export function readPart(header: Buffer, content: Buffer): Part | undefined {
  const fields = fieldsOf(header);
  if (!fields || !TYPE.test(fields.get('content-type') ?? 'text/plain')) return undefined;
  if (fields.has('content-transfer-encoding') || fields.has('content-length')) return undefined;
  return partNamed(fields, content);
}

/** The part that the Content-Disposition among these header fields names, if it is a plain one. */
export function partNamed(fields: ReadonlyMap<string, string>, content: Buffer): Part | undefined {
  const disposition = fields.get('content-disposition') ?? '';
  if (!DISPOSITION.test(disposition)) return undefined;
  const parameters = new Map<string, string>();
  for (const [, key, quoted, token] of disposition.matchAll(PARAMETER)) {
    if (quoted === '' || parameters.has(key.toLowerCase())) return undefined;
    parameters.set(key.toLowerCase(), quoted ?? token);
  }
  const part = { name: parameters.get('name') ?? '', filename: parameters.get('filename') ?? '', content };
  return isPlain(part) ? part : undefined;
}

/** A part as subjects give and take it. */
export const frameOf = ({ name, filename, content }: Part): Buffer => join(`${name}\n${filename}\n`, content);

export function partIn(frame: Buffer): Part | undefined {
  const first = frame.indexOf('\n');
  const second = frame.indexOf('\n', first + 1);
  if (second < 0) return undefined;
  const [name, filename] = frame.toString('utf8', 0, second).split('\n');
  return { name, filename, content: frame.subarray(second + 1) };
}

export const dispositionOf = ({ name, filename }: Part): string =>
  `Content-Disposition: form-data; name="${name}"${filename && `; filename="${filename}"`}`;

/** A line that begins with the boundary ends a part, and some receivers take a lone CR or LF for a line's end. */
export const holdsBoundary = (bytes: Buffer, boundary: string): boolean =>
  ['\n', '\r'].some((end) => join('\n', bytes).includes(`${end}--${boundary}`));

/** From its boundary line to the CRLF before the next. */
export const written = (part: Part, boundary: string, header = dispositionOf(part), padding = ''): Buffer =>
  join(`--${boundary}${padding}\r\n${header}\r\n\r\n`, part.content, '\r\n');
