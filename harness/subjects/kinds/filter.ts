import type { SharedFields } from './process.ts';

export interface Filter {
  /** The program and its arguments, run with no shell in the folder of the subject's file. */
  command: readonly string[];
  /** How its stdout holds frames: one a line, as it stands, in hex or as JSON; or as one stream. The default is `lines`. */
  frames?: 'lines' | 'hex' | 'json' | 'stream';
  /** Exit codes that mean a crash, such as the 101 of a panic in Rust. */
  crashes?: readonly number[];
  env?: Readonly<Record<string, string>>;
}

/** A program that reads bytes on stdin and writes frames on stdout. */
export interface FilterSubject extends Omit<SharedFields, 'varies' | 'output' | 'classify'> {
  name: string;
  filter: Filter;
}
