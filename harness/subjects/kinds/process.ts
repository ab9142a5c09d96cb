import type { Subject } from '../contract.ts';

/** The fields of any subject that one in another process has too. */
export type SharedFields = Pick<
  Subject,
  | 'version'
  | 'description'
  | 'format'
  | 'options'
  | 'varies'
  | 'traits'
  | 'samples'
  | 'normalize'
  | 'output'
  | 'pieces'
  | 'ignore'
  | 'maxBuffered'
  | 'classify'
>;

/** A program, in any language, that speaks the process protocol. What is written here replaces what it announces. */
export interface ProcessSubject extends SharedFields {
  /** The program and its arguments. No shell is involved. */
  command: readonly string[];
  /** Replaces the name that the process announces. */
  name?: string;
  /** The working directory, relative to the subject's file. The default is that file's folder. */
  cwd?: string;
  env?: Readonly<Record<string, string>>;
  /** The ids of the announced subjects to run. */
  only?: readonly string[];
  /** Where the process announces the format: values for options that its subjects vary, which are then fixed. */
  options?: Readonly<Record<string, unknown>>;
  /** Why it cannot run on this machine. It is then listed as not run. */
  absent?: string;
}
