import type { CheckName } from '../../core/check-names.ts';

type Written = { name: string } | { command: readonly string[] };

/** Limits that `framecheck bench` holds one subject to. */
export interface Budget {
  subject: string;
  /** Names, or words of names. Left out, all workloads. */
  workloads?: readonly string[];
  /** The subject of the same run that `ratio` compares with. */
  against?: string;
  /** At most this many times the time of `against`. */
  ratio?: number;
  /** Work grows at most as the input's size to this power. */
  exponent?: number;
  /** At most this many bytes copied for each input byte. */
  copies?: number;
  /** At most this much more memory in use during a pass. */
  peakMiB?: number;
  /** At least. */
  megabytesPerSecond?: number;
  /** At least. */
  framesPerSecond?: number;
}

/** The default export of `framecheck.config.ts`. Paths are relative to that file, and flags override it. */
export interface Config {
  /** Files, folders of files, and subjects written out. */
  subjects: readonly (string | Written | readonly Written[])[];
  /** A shell command that builds the project. It runs in this file's folder, and under `--against` in the base's too. */
  build?: string;
  /** Files or folders of golden vectors, in addition to the built-in ones. */
  vectors?: readonly string[];
  /** Files or folders of saved findings to replay, in addition to those in `out`. */
  regressions?: readonly string[];
  checks?: readonly CheckName[];
  seed?: number;
  jobs?: number;
  /** Multiplies the number of generated cases. */
  effort?: number;
  /** How long the checks of one subject may take: `'60s'`, or milliseconds. */
  timeLimit?: string | number;
  out?: string;
  reporters?: readonly string[];
  baseline?: string;
  /** How long a subject may make no progress: `'2s'`, or milliseconds. */
  timeout?: string | number;
  /** How much memory a subject may take: `'512MiB'`, or MiB. */
  memory?: string | number;
  budgets?: readonly Budget[];
}

/** Adds types, and nothing else. */
export function defineConfig(config: Config): Config {
  return config;
}
