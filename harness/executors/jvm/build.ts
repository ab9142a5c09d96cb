// Compiles the adapter and the subjects' expressions against the user's class path, once.

import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '../../core/package.ts';
import { Problem } from '../../core/problem.ts';
import { cachedFolder } from '../../core/user-cache.ts';
import type { Jvm } from '../../subjects/kinds/jvm.ts';
import { COPY_JARS, fingerprintOf, isFolder } from './class-path.ts';
import { javac } from './javac.ts';
import { filesUnder } from './sources.ts';
import { jdk } from './tools.ts';

const SOURCES = join(PACKAGE_ROOT, 'adapters/jvm/framecheck');

/** A part of the adapter. It is compiled again only for another JDK or other jars. */
function adapterPart(
  parts: readonly string[],
  classPath: readonly string[],
  explain: (complaints: string) => string,
): Promise<string> {
  const sources = parts.flatMap((part) => filesUnder(join(SOURCES, part), /\.java$/));
  // A build copies its jars anew, and the base of a comparison has its own copies.
  const jars = classPath.filter((entry) => !isFolder(entry)).map((jar) => `${basename(jar)} ${statSync(jar).size}`);
  const key = [jdk().javac, ...jars, ...sources.map((file) => readFileSync(file, 'utf8'))];
  return cachedFolder('adapter', key, async (folder) => {
    const complaints = await javac(folder, classPath, sources);
    if (complaints) throw new Problem(explain(complaints));
  });
}

export function buildAdapter(classPath: readonly string[]): Promise<string> {
  return adapterPart(['boot', 'netty'], classPath, (complaints) => {
    const missing = /package (io\.netty\S*) does not exist/.exec(complaints)?.[1];
    if (missing)
      return `classpath: Netty is not on it (there is no ${missing}). It needs netty-codec with its dependencies. ${COPY_JARS}`;
    if (/class file has wrong version|method of\(|getPlatformClassLoader/.test(complaints))
      return `it needs a JDK of version 11 or later, and as new as the classes. ${jdk().javac} is older. Set JAVA_HOME.`;
    return `the adapter needs Netty 4.1 or 4.2, and does not compile against this class path: ${complaints.slice(0, 600)}`;
  });
}

export function buildInstrumenter(asm: string): Promise<string> {
  return adapterPart(
    ['boot', 'instrument'],
    [asm],
    (complaints) => `${asm} is not ASM 9.5 or later: ${complaints.slice(0, 300)}`,
  );
}

export interface Expressions {
  name: string;
  jvm: Pick<Jvm, 'decoder' | 'encoder' | 'requests'>;
}

interface HandlersClass {
  /** The class's full name. */
  id: string;
  text: string;
  /** For each line of the text that an expression fills, the field that it is from. */
  fields: (string | undefined)[];
}

/** The class goes into the package of the user's own that the expressions name first, so that handlers need not be public. */
function handlersClass({ jvm }: Expressions, index: number, classPath: readonly string[]): HandlersClass {
  const named = [...[jvm.decoder, jvm.encoder, jvm.requests].join().matchAll(/\b((?:[a-z]\w*\.)+)[A-Z]/g)].map(
    ([, name]) => name,
  );
  const home = named.find((name) => classPath.some((entry) => existsSync(join(entry, ...name.split('.'))))) ?? '';
  const name = `FramecheckHandlers${index}`;
  const lines: [text: string, field?: string][] = [
    [home && `package ${home.slice(0, -1)};`],
    ['import io.netty.handler.codec.*; import framecheck.netty.Parsers;'],
    [`public final class ${name} implements framecheck.netty.Handlers {`],
  ];
  for (const field of ['decoder', 'encoder', 'requests'] as const) {
    const type = field === 'requests' ? 'Object' : 'io.netty.channel.ChannelHandler';
    lines.push([`public ${type}[] ${field}(framecheck.netty.Options options) throws Exception {`]);
    lines.push([`return new ${type}[] {`]);
    for (const expression of [jvm[field] ?? []].flat())
      for (const text of [...expression.trim().replace(/;$/, '').split(/\r?\n/), ',']) lines.push([text, field]);
    lines.push(['}; }', field]);
  }
  return {
    id: home + name,
    text: `${lines.map(([text]) => text).join('\n')}\n}\n`,
    fields: lines.map(([, field]) => field),
  };
}

/** The compiler's first complaint, as one about the subject's field. */
function inUsersTerms(
  complaints: string,
  subjects: readonly Expressions[],
  classes: readonly HandlersClass[],
  asker: string,
): string {
  const [, first = ''] = complaints.split(/^.*FramecheckHandlers(?=\d+\.java:\d+: error)|^\d+ errors?/m);
  const [, index, line, what, rest] = /^(\d+)\.java:(\d+): error: ([^\r\n]*)\r?\n(.*)/s.exec(first) ?? [];
  if (!what) return `its expressions do not compile: ${complaints.slice(0, 600)}`;
  const [text, , ...details] = rest.split(/\r?\n/).map((each) => each.trim().replace(/\s+/g, ' '));
  const { name } = subjects[Number(index)];
  const field = `${name === asker ? '' : `in "${name}", `}${classes[Number(index)].fields[Number(line) - 1] ?? 'decoder'}`;
  const symbol = /^symbol: class (\w+)/.exec(details[0] ?? '')?.[1];
  const absent = symbol ?? /^package (\S+) does not exist/.exec(what)?.[1];
  if (absent)
    return `${field}: ${symbol ? 'the class' : 'the package'} ${absent} is not on the class path, in "${text}". Write a class with its package, and compile the project first.`;
  const reasons = details.filter((each) => each && !each.includes('FramecheckHandlers')).slice(0, 3);
  if (/wrong version/.test(reasons.join()))
    return `${field}: the classes are for a newer Java than ${jdk().javac}. Set JAVA_HOME.`;
  const gives = field.endsWith('requests') ? '' : ' that gives a ChannelHandler';
  return `${field}: "${text}" does not compile as a Java expression${gives}: ${[what, ...reasons].join('; ')}`;
}

/** Compiles the expressions of subjects that share a class path, into the folder that the adapter is started with. */
export async function buildHandlers(
  subjects: readonly Expressions[],
  asker: string,
  adapter: string,
  classPath: readonly string[],
): Promise<{ folder: string; ids: string[] }> {
  const classes = subjects.map((subject, index) => handlersClass(subject, index, classPath));
  const key = [adapter, ...fingerprintOf(classPath), ...classes.map(({ text }) => text)];
  const folder = await cachedFolder('handlers', key, async (draft) => {
    const sources = classes.map(({ id, text }) => {
      const file = `${join(draft, ...id.split('.'))}.java`;
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text);
      return file;
    });
    const complaints = await javac(draft, [adapter, ...classPath], sources);
    if (complaints) throw new Problem(inUsersTerms(complaints, subjects, classes, asker));
    writeFileSync(join(draft, 'class-path'), [adapter, ...classPath].join('\n'));
  });
  return { folder, ids: classes.map(({ id }) => id) };
}
