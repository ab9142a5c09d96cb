// The process in which a subject runs. Its arguments are the memory limit in MiB, and perhaps `instrument`.

import { executionAsyncResource } from 'node:async_hooks';
import { bytesFed, inputOf } from '../../core/case.ts';
import { startClock } from '../../core/cpu-time.ts';
import { Fatal } from '../../core/fatal.ts';
import { heartbeat, SLOT } from '../../core/heartbeat.ts';
import { Problem } from '../../core/problem.ts';
import { enableInstrumentation } from '../../coverage/runtime.ts';
import { withoutStacks } from '../../coverage/stacks.ts';
import { prepareToWait } from '../../executors/wait.ts';
import { exitWith, receive, send } from './channel.ts';
import { Guards } from './guards.ts';
import { Journal } from './journal.ts';
import { type Request, timeoutFor } from './protocol.ts';
import { seedMathRandom } from './seeded-random.ts';
import { Service } from './service.ts';

const exit = process.exit.bind(process);
/** What is loaded, and a server, may pick a port or a file's name at random, which no other worker may pick too. */
let isSeeded = false;
if (process.argv[3] === 'instrument') {
  enableInstrumentation();
  seedMathRandom(() => isSeeded);
}
prepareToWait();
const journal = new Journal();
const guards = new Guards(Number(process.argv[2]), journal);
const service = new Service(journal);

// V8 forgets the shape of Node's tick objects whenever a full collection finds none alive, and from then on builds
// each the slow way. Keeping one makes a case on a Node stream a quarter cheaper.
const keptAlive: object[] = [];
process.nextTick(() => keptAlive.push(executionAsyncResource()));

const { FRAMECHECK_TIMES: timesFile } = process.env;

async function answer(request: Request): Promise<void> {
  const { call, args, oneByOne, timeoutMs } = request;
  const timed = timesFile && (await import('./timing.ts')).timeRequest(timesFile, request);
  const { runner } = service;
  const before = runner?.cases ?? 0;
  const spent = startClock();
  isSeeded = call !== 'load' && call !== 'open' && !service.hasServer;
  if (runner) {
    runner.oneByOne = oneByOne;
    runner.onCase = (test) => {
      guards.beginCase(inputOf(test).length);
      guards.allowFor(inputOf(test).length);
      if (test.role !== 'buffer' && test.again) guards.allowFor(bytesFed(test) / 3);
      if (test.role !== 'buffer' && test.weigh && !test.again) guards.allowFor(256 * test.input.length);
      heartbeat.shared[SLOT.limitMs] = timeoutFor(test, timeoutMs);
      if (oneByOne) journal.begin(test, runner.cases - before);
    };
  }
  service.onFailure = oneByOne ? (failure) => send({ failure }) : undefined;
  // Loading a module counts as a case, with the longer limit that the supervisor gives it.
  heartbeat.inCase(!runner);
  heartbeat.shared[SLOT.limitMs] = timeoutMs;
  try {
    const work = (): Promise<unknown> => service[call](args as never);
    // An error that nothing catches ends the worker. The next is asked one case at a time, and has its stack.
    const reply = await (call === 'search' && !oneByOne && !service.classifies ? withoutStacks(work) : work());
    if (call === 'open') guards.markResident();
    if (timed) timed((runner?.cases ?? 0) - before);
    send({ reply, cases: (runner?.cases ?? 0) - before, spentMs: spent() });
  } catch (error) {
    if (error instanceof Fatal) exitWith({ fault: error.fault });
    send({
      problem:
        error instanceof Problem ? error.message : `unexpected error: ${error instanceof Error ? error.stack : error}`,
    });
  }
  heartbeat.shared[SLOT.limitMs] = 0;
  journal.stop();
}

async function serve(): Promise<void> {
  for (let request = receive(); request; request = receive()) await answer(request);
  exit(0);
}

/** The file that starts the bundle awaits this. */
export const done: Promise<void> = serve();
