import type { SharedFields } from './process.ts';

/** In place of a `decoder`: how to make an object, and which of its methods to call. */
export interface PythonForm {
  /** An expression, with full names: `acme.Parser(on_frame=emit)`. With `from`, it reads `stream`. */
  parser?: string;
  /** Statements to run on the new `parser`. */
  setUp?: readonly string[];
  /** The method that takes a chunk and returns frames. */
  feed?: string;
  /** The method that takes a chunk, where the frames come some other way. */
  write?: string;
  /** The method to call until it gives `None`, `False` or one of `until`. */
  poll?: string;
  /** Expressions for what `poll` returns or raises when it needs more input. */
  until?: readonly string[];
  /** Methods or attributes that the parser calls with its frames. They are replaced. */
  events?: readonly string[];
  /** The method to call at the end of input. */
  end?: string;
  /** It takes `str`, so the input is read as UTF-8. */
  text?: boolean;
  /** It pulls from `stream`: a file or a socket with short reads, or an `asyncio.StreamReader`. */
  from?: 'file' | 'asyncio';
}

/** Paths are relative to the subject's file. */
export interface Python extends PythonForm {
  /** `module:name` of a callable `(options, emit)` that returns an object with `write(chunk)` and perhaps `end()`. */
  decoder?: string;
  encoder?: string;
  /** It takes whole messages, as behind a framer or on UDP, so its input is never cut. */
  whole?: boolean;
  /** The program to run. The default is that of the virtual environment, or else `python3`. */
  interpreter?: string;
  /** Folders to import from, before the subject's own, its project's and that project's `src`. */
  path?: readonly string[];
  /** Installed packages or modules that count as its own code. */
  packages?: readonly string[];
}

/** Python code, which framecheck runs with its own adapter. */
export interface PythonSubject extends SharedFields {
  name: string;
  python: Python;
}
