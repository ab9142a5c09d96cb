// The process that works out one vector: a request on standard input, and the reply on descriptor 3.
import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { messageOf, Problem } from '../../core/problem.ts';
import { prepareToWait } from '../../executors/wait.ts';
import { importDefault, subjectsIn } from '../../subjects/load.ts';
import type { GoldenReply, GoldenRequest } from './golden.ts';
import { scriptBody, streamBody } from './golden-body.ts';

async function answer({ subject, profile, test }: GoldenRequest): Promise<GoldenReply> {
  const listed = await subjectsIn(await importDefault(subject.file), subject.file, subject.name);
  const loaded = listed.find(({ name }) => name === subject.name);
  if (!loaded || 'absent' in loaded) throw new Problem(`"${subject.name}" is gone from its file`);
  if ('runner' in loaded && test.role === 'buffer') return { body: scriptBody(loaded, profile, test) };
  if ('runner' in loaded || test.role === 'buffer') throw new Problem(`"${subject.name}" is of another format now`);
  return { body: await streamBody(loaded, profile, test) };
}

prepareToWait();
const reply = await answer(deserialize(readFileSync(0))).catch((error) => ({ problem: messageOf(error) }));
writeFileSync(3, serialize(reply));
process.exit(0);
