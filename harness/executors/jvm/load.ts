import { dirname, resolve } from 'node:path';
import { byteLimit, MIB } from '../../core/byte-size.ts';
import { A_NAME, checkFields, type FieldRule, isNames } from '../../core/fields.ts';
import { at, isRecord, Problem, rethrowAt } from '../../core/problem.ts';
import { isInstrumenting } from '../../coverage/runtime.ts';
import type { Jvm, JvmSubject } from '../../subjects/kinds/jvm.ts';
import type { LoadedCode, LoadedSubject } from '../loaded.ts';
import { adapterFor } from '../process/adapter.ts';
import { type Remote, remoteSubject, SHARED_RULES, sharedFieldsOf } from '../process/subject.ts';
import { asmFor, fetched } from './asm.ts';
import { buildAdapter, buildHandlers, buildInstrumenter } from './build.ts';
import { classPathOf } from './class-path.ts';
import { locateIn, projectAround } from './sources.ts';
import { collectorFlags, jdk } from './tools.ts';

const isTexts = (value: unknown): boolean => isNames(value) && value.length > 0;
const EXPRESSIONS: FieldRule = [
  'a Java expression, such as "new com.acme.Decoder(1024)", or a list of them',
  (value) => isTexts([value].flat()),
];

const JVM_RULES: Record<keyof Jvm, FieldRule> = {
  classpath: ['a list of folders and jars, such as ["target/classes", "target/dependency/*"]', isTexts],
  decoder: EXPRESSIONS,
  encoder: EXPRESSIONS,
  requests: ['a list of Java expressions, such as ["new com.acme.Get(1)"]', isNames],
  whole: ['true or false', (value) => typeof value === 'boolean'],
  sources: ['a list of folders', isTexts],
  args: ['a list of strings', isTexts],
};

const RULES: Record<keyof JvmSubject, FieldRule> = {
  ...SHARED_RULES,
  name: A_NAME,
  jvm: ['an object, such as { classpath, decoder }', isRecord],
};

/** A search starts many short-lived JVMs, which the best compiler would only slow. A benchmark has no coverage, and gets it. */
const QUICK_START = '-XX:TieredStopAtLevel=1';
/** Without the last, an exception that is thrown often loses its stack. */
const SETTINGS = ['-Xms64m', '-XX:-OmitStackTraceInFastThrow'];

/** A decoder that keeps to a large limit still has several copies of that much while its buffer grows. */
function heapFor(subjects: readonly JvmSubject[]): string {
  const limits = subjects.map(({ maxBuffered, options }) =>
    maxBuffered === undefined ? Number(options?.maxLength) || 0 : byteLimit(maxBuffered),
  );
  return `-Xmx${Math.max(512, 128 + 8 * Math.ceil(Math.max(0, ...limits.filter((limit) => limit <= 256 * MIB)) / MIB))}m`;
}

function checked(written: Record<string, unknown>): JvmSubject {
  checkFields(written, RULES, ['name', 'jvm']);
  const subject = written as unknown as JvmSubject;
  at('jvm', () => {
    checkFields({ ...subject.jvm }, JVM_RULES, ['classpath']);
    if (!subject.jvm.decoder && !subject.jvm.encoder) throw new Problem('it needs a "decoder" or an "encoder"');
  });
  return subject;
}

/** The subjects of a file that have one class path are compiled together, and run in one JVM. */
function companionsOf({ jvm }: JvmSubject, all: readonly unknown[]): JvmSubject[] {
  return all.filter(
    (other): other is JvmSubject =>
      isRecord(other) &&
      isRecord(other.jvm) &&
      String(other.jvm.classpath) === String(jvm.classpath) &&
      JVM_RULES.requests[1](other.jvm.requests ?? []) &&
      [other.jvm.decoder, other.jvm.encoder].every((value) => value === undefined || EXPRESSIONS[1](value)),
  );
}

type Running = Pick<Remote, 'id' | 'adapter'> & { note?: string; classes: LoadedCode['classes'] };

async function prepare(subject: JvmSubject, folder: string, all: readonly unknown[], start: boolean): Promise<Running> {
  const { jvm, name } = subject;
  const { java } = jdk();
  const classPath = await classPathOf(jvm.classpath, folder).catch(rethrowAt('classpath'));
  // A plain parser's project need not have Netty, which the adapter runs on.
  if (/\bParsers\./.test(String(jvm.decoder)) && !classPath.some((entry) => /netty-(codec|all)/.test(entry)))
    classPath.push(await fetched(folder, 'io.netty:netty-all:4.1.68.Final'));
  const built = await buildAdapter(classPath);
  const companions = companionsOf(subject, all);
  const handlers = await buildHandlers(companions, name, built, classPath);
  const id = handlers.ids[companions.indexOf(subject)];
  const projects = [...new Set(jvm.classpath.map((entry) => projectAround(resolve(folder, entry))))];
  const { jar, note } = isInstrumenting() ? await asmFor(projects[0]) : { jar: undefined, note: undefined };
  const tools = jar ? [await buildInstrumenter(jar), jar] : [];
  const classes = { path: [handlers.folder, ...classPath], root: id };
  if (!start) return { id, classes };
  const command = [
    java,
    ...collectorFlags(jvm.args),
    ...SETTINGS,
    heapFor(companions),
    ...(isInstrumenting() ? [QUICK_START] : []),
    ...(jvm.args ?? []),
    '-cp',
    built,
    'framecheck.boot.Boot',
    handlers.folder,
    ...tools,
  ];
  const sources = jvm.sources?.map((entry) => resolve(folder, entry)) ?? projects;
  return { id, classes, note, adapter: await adapterFor({ command, cwd: folder, env: {} }, locateIn(sources)) };
}

/** Listing a subject compiles it, so that a mistake is told at once. Only the `wanted` one gets a JVM. */
export async function loadJvm(
  written: Record<string, unknown>,
  file: string,
  wanted: string | undefined,
  all: readonly unknown[],
): Promise<LoadedSubject> {
  const subject = checked(written);
  const { name, jvm } = subject;
  const roles = (['decode', 'encode'] as const).filter((role) => jvm[`${role}r`]);
  const remote = { fields: { name, ...sharedFieldsOf(written) }, file, roles, reencodes: true, whole: jvm.whole };
  const listed = remoteSubject({ ...remote, id: '' });
  if (wanted !== undefined && wanted !== name) return listed;
  const { note, classes, ...running } = await prepare(subject, dirname(file), all, wanted === name).catch(
    rethrowAt('jvm'),
  );
  const [decoder, encoder] = [jvm.decoder, jvm.encoder].map((written) => [written ?? []].flat());
  return {
    ...remoteSubject({ ...remote, ...running }),
    jvm: { decoder, encoder, requests: jvm.requests?.slice() },
    notes: note ? [note] : [],
    code: async () => ({ classes }),
  };
}
