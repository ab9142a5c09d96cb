// What the tap knows of one object that the project's code made.
import type { Call, Code } from './source.ts';

/** A method that was given input. */
export interface Feed {
  method: string;
  inner: boolean;
  /** In hex, those that are still to be written out. */
  chunks: string[];
  size: number;
  /** It was given only strings. */
  text: boolean;
  /** Its arguments after the chunk. */
  more?: Code;
  /** It returned something that may be frames. */
  returns?: boolean;
  /** The field of that result which holds a list. */
  list?: string;
  number?: number;
}

export interface Instance {
  call: Call;
  kind?: 'stream' | 'writable' | 'web';
  feeds: Map<string, Feed>;
  /** The statements that the test ran on it before any input. */
  setUp: Code[];
  /** Methods that gave something when called with nothing. */
  polls: Set<string | symbol>;
  events: Set<string>;
  ready?: string;
  end?: string;
  /** The kind of source that it pulls from. */
  from?: 'stream' | 'web' | 'iterable' | 'file';
  /** It is an object to ask for frames, and not itself a frame. */
  isReader?: boolean;
  /** It can be iterated. */
  isMany: boolean;
}
