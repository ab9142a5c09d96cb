import { spawn } from 'node:child_process';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

export type Sink = (bytes: Uint8Array) => void;

/** One implementation of one direction of a format. A decoder is given the output of the format's first native or reference encoder. */
export interface Codec {
  format: string;
  direction: 'encode' | 'decode';
  name: string;
  kind: 'reference' | 'javascript' | 'native';
  run(chunks: Iterable<Buffer>, sink: Sink): void | Promise<void>;
}

/** Runs a command-line tool as a filter. */
export function tool(command: string, ...args: string[]): Codec['run'] {
  return async (chunks, sink) => {
    const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
    child.stdout.on('data', sink);
    const closed = new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
    const [, code] = await Promise.all([pipeline(Readable.from(chunks), child.stdin), closed]);
    if (code !== 0) throw new Error(`${command} exited with ${code}`);
  };
}
