// A running process that has announced itself.

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Fatal } from '../../core/fatal.ts';
import { at, Problem } from '../../core/problem.ts';
import { isInstrumenting } from '../../coverage/runtime.ts';
import type { Launch } from '../child.ts';
import { Connection } from './connection.ts';
import { type Hello, readHello } from './messages.ts';
import { RemoteCode } from './remote-code.ts';
import type { Locate } from './transcripts.ts';

export interface Adapter {
  connection: Connection;
  hello: Hello;
  code: RemoteCode;
  locate: Locate;
}

/** A worker keeps its last few processes, since the next subject is often another of the same one. */
const running = new Map<string, Adapter>();
const MOST_RUNNING = 2;

/** A process names its files from its working directory. Installed packages are not its own code. */
function locateFrom(cwd: string): Locate {
  const found = new Map<string, string | undefined>();
  return (name) => {
    const file = resolve(cwd, name);
    if (!found.has(name))
      found.set(name, existsSync(file) && !/[/\\](site|dist)-packages[/\\]/.test(file) ? file : undefined);
    return found.get(name);
  };
}

/** Starts a process, unless this worker has it running. It is told whether coverage is wanted. */
export async function adapterFor(given: Launch, locate: Locate = locateFrom(given.cwd ?? '.')): Promise<Adapter> {
  const launch = { ...given, env: { ...given.env, FRAMECHECK_COVERAGE: isInstrumenting() ? '1' : '' } };
  const key = JSON.stringify(launch);
  const known = running.get(key);
  running.delete(key);
  if (known) {
    running.set(key, known);
    return known;
  }
  for (const [oldest, { connection }] of [...running].slice(0, Math.max(0, running.size + 1 - MOST_RUNNING))) {
    connection.close();
    running.delete(oldest);
  }
  const connection = new Connection(launch);
  const message = await connection.exchange().catch((error) => {
    throw error instanceof Fatal ? new Problem(`before it announced itself, ${error.message}`) : error;
  });
  if (message.protocol === undefined && typeof message.problem === 'string') throw new Problem(message.problem);
  const code = new RemoteCode(locate);
  const hello = at('its first line', () => {
    code.learn(message);
    return readHello(message);
  });
  const adapter = { connection, hello, code, locate };
  running.set(key, adapter);
  return adapter;
}
