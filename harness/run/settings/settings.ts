import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, relative, resolve } from 'node:path';
import * as z from 'zod';
import { AGAINST, CHECKS, type CheckName } from '../../core/check-names.ts';
import { isFolder } from '../../core/files.ts';
import { at, Problem, unknown, wanted } from '../../core/problem.ts';
import { REPORTERS, type ReporterName } from '../../core/reporter-names.ts';
import { parse, strict } from '../../store/schema.ts';
import { budgetSchema } from '../bench/budget-schema.ts';
import type { Loader } from '../pool/loader.ts';
import { DEFAULT_TIME_LIMIT_MS } from '../pool/session.ts';
import type { Limits } from '../worker/protocol.ts';
import { DEFAULT_LIMITS } from '../worker/protocol.ts';
import type { Build } from './build.ts';
import type { Budget } from './contract.ts';
import { duration, effort, memorySize, type Share, share, wholeNumber } from './quantities.ts';

/** What the command line and the config come to. Paths are relative to the working directory. */
export interface Settings {
  /** Subject files and folders. */
  sources: string[];
  /** The sources are the config's, so they are all the subjects that there are. */
  everySubject: boolean;
  build?: Build;
  vectors: string[];
  /** Files and folders of saved findings, besides those in `out`. */
  regressions: string[];
  coverage: boolean;
  /** `git:REV` or a file: the version to compare the subjects with. */
  against?: string;
  /** Subjects that are the same in that version are not run. */
  onlyChanged: boolean;
  checks: CheckName[];
  seed: number;
  jobs: number;
  effort: number;
  /** How long the checks of one subject may take. */
  timeLimitMs: number;
  out: string;
  reporters: ReporterName[];
  baseline: string;
  /** The baseline was named, so it must exist. */
  baselineNamed: boolean;
  limits: Limits;
  budgets: Budget[];
  shard?: Share;
}

/** The flags of any verb, as the command line gives them. */
export interface Flags {
  config?: string;
  build?: string;
  vectors?: string[];
  regressions?: string[];
  coverage?: boolean;
  against?: string;
  changed?: boolean;
  checks?: string;
  seed?: string;
  jobs?: string;
  effort?: string;
  timeLimit?: string;
  out?: string;
  reporter?: string;
  baseline?: string;
  timeout?: string;
  memory?: string;
  shard?: string;
}

export const DEFAULT_OUT = 'reports/latest';
export const CONFIG_FILES: readonly string[] = ['ts', 'mts', 'mjs', 'js', 'cjs'].map(
  (ending) => `framecheck.config.${ending}`,
);

const given = z.unknown().optional();
const configSchema = strict({
  subjects: z.array(z.string().nullable()).default([]),
  vectors: z.array(z.string()).default([]),
  regressions: z.array(z.string()).default([]),
  checks: z.array(z.string()).optional(),
  reporters: z.array(z.string()).optional(),
  out: z.string().optional(),
  baseline: z.string().optional(),
  budgets: z.array(budgetSchema).default([]),
  build: given,
  seed: given,
  jobs: given,
  effort: given,
  timeLimit: given,
  timeout: given,
  memory: given,
});

/** Those of `known` that a list names, in the order of `known`. */
function selection<T extends string>(what: string, written: unknown, known: readonly T[]): T[] {
  const names = String(written)
    .split(/[\s,]+/)
    .filter(Boolean);
  if (!names.length) throw wanted(`a list of: ${known.join(', ')}`, written);
  for (const name of names) if (!known.includes(name as T)) throw unknown(what, name, known);
  return known.filter((name) => names.includes(name));
}

export function reportersIn(written: unknown): ReporterName[] {
  return selection('reporter', written, REPORTERS);
}

function commandLine(written: unknown): string {
  if (typeof written === 'string' && written.trim()) return written;
  throw wanted('a shell command, such as "npm run build"', written);
}

/** Reads the config, if there is one, and puts the flags over it. */
export async function settle(files: readonly string[], flags: Flags, loader: Loader): Promise<Settings> {
  const file = flags.config ?? CONFIG_FILES.find((name) => existsSync(name));
  if (file !== undefined && isFolder(file)) throw new Problem(`${file}: it is a folder, not a config file`);
  const written = file === undefined ? {} : await loader.config(file);
  return settingsOf(files, flags, written, file);
}

/** Merges the flags over what is `written` in the config at `file`, and that over the defaults. */
export function settingsOf(files: readonly string[], flags: Flags, written: unknown, file?: string): Settings {
  const config = at(file ?? 'options', () => parse(configSchema, written));
  const beside = (path: string): string => relative('', resolve(dirname(file ?? '.'), path)) || '.';
  const setting = <T>(flag: keyof Flags, field: keyof typeof config, read: (value: unknown) => T, fallback: T): T => {
    const configured =
      config[field] === undefined ? fallback : at(`${file ?? 'options'}: ${field}`, () => read(config[field]));
    return flags[flag] === undefined
      ? configured
      : at(`--${flag.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`, () => read(flags[flag]));
  };
  const baseline = flags.baseline ?? (config.baseline && beside(config.baseline));
  const command = setting<string | undefined>('build', 'build', commandLine, undefined);
  if (flags.changed && !flags.against?.startsWith('git:'))
    throw new Problem('--changed: it needs a revision to compare with, as in --against git:main');
  const chosenEffort = setting('effort', 'effort', effort, 1);
  return {
    sources: files.length
      ? [...files]
      : [...new Set(config.subjects.map((path) => (path === null ? (file ?? '') : beside(path))))],
    everySubject: files.length === 0,
    build: command === undefined ? undefined : { command, folder: beside('.') },
    vectors: [...config.vectors.map(beside), ...(flags.vectors ?? [])],
    regressions: [...config.regressions.map(beside), ...(flags.regressions ?? [])],
    coverage: flags.coverage ?? false,
    against: flags.against,
    onlyChanged: flags.changed ?? false,
    checks: [
      ...setting('checks', 'checks', (value) => selection('check', value, CHECKS), [...CHECKS]),
      ...(flags.against === undefined ? [] : ([AGAINST] as const)),
    ],
    reporters: setting('reporter', 'reporters', reportersIn, ['terminal']),
    seed: setting('seed', 'seed', (value) => wholeNumber(value, Number.MIN_SAFE_INTEGER), 1),
    jobs: setting('jobs', 'jobs', (value) => wholeNumber(value, 1, 256), Math.min(16, availableParallelism())),
    effort: chosenEffort,
    timeLimitMs: setting('timeLimit', 'timeLimit', duration, DEFAULT_TIME_LIMIT_MS * Math.max(1, chosenEffort)),
    out: flags.out ?? (config.out ? beside(config.out) : DEFAULT_OUT),
    baseline: baseline ?? beside('framecheck.baseline.json'),
    baselineNamed: baseline !== undefined,
    budgets: config.budgets,
    shard: flags.shard === undefined ? undefined : at('--shard', () => share(flags.shard)),
    limits: {
      timeoutMs: setting('timeout', 'timeout', duration, DEFAULT_LIMITS.timeoutMs),
      memoryMiB: setting('memory', 'memory', memorySize, DEFAULT_LIMITS.memoryMiB),
    },
  };
}
