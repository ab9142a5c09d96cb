import { readFileSync, statSync } from 'node:fs';
import { onDisk } from '../core/files.ts';
import { messageOf, Problem } from '../core/problem.ts';
import { decodeText } from '../core/text.ts';
import { packetsIn } from './capture-file.ts';
import { hexStreams } from './hex-text.ts';
import { MAX_SAMPLE_BYTES, type Ports, type Stream } from './stream.ts';
import { tcpStreams } from './tcp-streams.ts';

const MIB = 2 ** 20;
export const MAX_CAPTURE_BYTES: number = 64 * MIB;

function read(path: string, limit: number, what: string): Buffer {
  return onDisk('read', () => {
    const stats = statSync(path);
    // A pipe or a device has no size, and may never end.
    if (!stats.isFile() && !stats.isDirectory()) throw new Problem('it is not a regular file');
    if (stats.size > limit) throw new Problem(`it is past the limit of ${limit / MIB} MiB for ${what}`);
    return readFileSync(path);
  });
}

function textOf(bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    // Hex is ASCII in every code page, and only comments and text columns hold anything else.
    if (!bytes.includes(0)) return bytes.toString('latin1');
    throw new Problem(`it is not hex text: ${messageOf(error)}`);
  }
}

export const isCapture = (path: string): boolean => /\.pcap(ng)?$/i.test(path);
export const isHexText = (path: string): boolean => /\.hex$/i.test(path);

/** A file is raw bytes, unless its name says that it is hex text or a capture. */
export function streamsInFile(path: string, ports: Ports): Stream[] {
  if (isCapture(path)) return tcpStreams(packetsIn(read(path, MAX_CAPTURE_BYTES, 'a capture')), ports);
  if (isHexText(path)) return hexStreams(textOf(read(path, 16 * MIB, 'hex text')), ports);
  return [{ input: read(path, MAX_SAMPLE_BYTES, 'a file of raw bytes') }];
}
