// What a tap writes: one line of JSON each time that it has seen more of one instance of a decoder.

/** One way to write the subject, which only a trial can confirm. */
export interface Way {
  /** It takes whole messages, so its input is not to be cut. */
  whole?: boolean;
  /** For JavaScript: the subject's `decoder` or `decode` as lines of source, and what they import. */
  lines?: string[];
  imports?: Import[];
  /** For another language: the fields of `python` or `jvm`. */
  fields?: Record<string, string | string[] | boolean>;
}

export interface Import {
  file: string;
  /** `default`, or the name of an export. */
  exported: string;
  local: string;
}

export interface Sighting {
  /** The lines of one file that have the same number are about one instance. A later one may have only `chunks`. */
  instance: number;
  language: 'javascript' | 'python' | 'java';
  /** Of the class or the function. */
  name: string;
  /** Its source file, or the entry of the class path that holds it. */
  file: string;
  /** The method that was given the bytes. It is `read` for a decoder that pulls them. */
  method: string;
  /** The bytes came from other code of the project, and not straight from a test. */
  inner: boolean;
  /** The events that it emitted. Those of all instances replace `EVENTS` in the lines of a way. */
  events?: string[];
  /** The argument that could not be written as source, if there was one. */
  unwritten?: string;
  /** For Python: the folder that its package was imported from, and the program that ran it. */
  root?: string;
  interpreter?: string;
  ways: Way[];
  /** In hex, what it was given since its last line. */
  chunks: string[];
  /** Each chunk is an input of its own. */
  apart?: boolean;
}

export const EVENTS = '\0events\0';
/** The most that a tap keeps of one instance's input, and so the size of the largest sample. */
export const MOST_BYTES = 32 * 1024;
