import type { SharedFields } from './process.ts';

/** Paths are relative to the subject's file. */
export interface Python {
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
