/** A program, in any language, that speaks the process protocol and announces its own subjects. */
export interface ProcessSubject {
  /** The program and its arguments. No shell is involved. */
  command: readonly string[];
  /** Replaces the name that the process announces. */
  name?: string;
  /** The working directory, relative to the subject's file. The default is that file's folder. */
  cwd?: string;
  env?: Readonly<Record<string, string>>;
  /** The ids of the announced subjects to run. */
  only?: readonly string[];
  /** Values for options that its subjects vary. They are then fixed to these. */
  options?: Readonly<Record<string, unknown>>;
  /** Why it cannot run on this machine. It is then listed as not run. */
  absent?: string;
}
