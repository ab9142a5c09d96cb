import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Bench } from 'tinybench';
import { ownCpuMs } from '../../core/cpu-time.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { countCopies } from '../../coverage/built-ins.ts';
import { ScriptRunner } from '../../engine/scripts/runner.ts';
import { StreamRunner } from '../../engine/streams/runner.ts';
import { turn } from '../../executors/wait.ts';
import { growthExponent } from '../../oracles/growth.ts';
import { measurable } from '../../sources/checks/growth.ts';
import type { OpenSubject } from '../worker/open-subject.ts';
import { bufferJob } from './buffer-job.ts';
import { holdTo } from './core-affinity.ts';
import { type Footprint, type Job, type Lap, type Prepared, type Wrong, WrongOutput } from './job.ts';
import { streamJob } from './stream-job.ts';

const MOST_SAMPLES = 500;

function memoryInUse(): number {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function unlessWrong<T>(work: () => Promise<T>): Promise<T | Wrong> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof WrongOutput) return { wrong: error.message };
    throw error;
  } finally {
    heartbeat.inCase(false);
  }
}

/** A worker's side of a benchmark: one subject, and one workload at a time. */
export class Stopwatch {
  readonly #runner: unknown;

  #prepared: Job | undefined;

  constructor(subject: OpenSubject) {
    subject.dirty = true;
    this.#runner = subject.suite.runner;
  }

  /** Makes a workload ready, and verifies its output. Nothing means that it does not suit the subject. */
  prepare({ workload, core }: { workload: string; core?: number }): Promise<Prepared | Wrong | null> {
    return unlessWrong(async () => {
      const runner = this.#runner;
      this.#prepared = undefined;
      if (runner instanceof StreamRunner) this.#prepared = await streamJob(runner, workload);
      if (runner instanceof ScriptRunner) this.#prepared = await bufferJob(runner, workload);
      if (!this.#prepared) return null;
      // A process or a server that was started again would inherit the core.
      if (!this.#prepared.remote) holdTo(core);
      const { pass: _pass, ...prepared } = this.#prepared;
      return prepared;
    });
  }

  /** Runs for `ms` of CPU time, so that a busy machine makes a lap longer and not less exact. */
  lap(ms: number): Promise<Lap | Wrong> {
    return unlessWrong(async () => {
      const { pass, remote } = this.#job;
      let samples: number[] = [];
      let own = false;
      let spent = 0;
      const task = async (): Promise<{ overriddenDuration: number; overriddenIterationCost: number } | undefined> => {
        heartbeat.inCase(true);
        const start = remote ? performance.now() : 0;
        const reported = await pass();
        if (reported === undefined) return undefined;
        own = true;
        return { overriddenDuration: reported, overriddenIterationCost: performance.now() - start };
      };
      const deadline = performance.now() + 30 * ms;
      do {
        const time = Math.max(1, ms - spent);
        const bench = new Bench({ time, iterations: 1, warmup: false, throws: true, retainSamples: true });
        let start = 0;
        // The hooks keep the statistics out of the CPU time.
        bench.add('pass', task, {
          async: true,
          beforeAll: () => {
            start = ownCpuMs();
          },
          afterAll: () => {
            spent += ownCpuMs() - start;
          },
        });
        const [{ result }] = await bench.run();
        if (result.state === 'completed') samples = samples.concat(result.latency.samples ?? []);
        await turn();
      } while (!remote && spent < 0.8 * ms && performance.now() < deadline);
      const total = remote ? samples.reduce((sum, sample) => sum + sample, 0) : spent;
      const stride = Math.ceil(samples.length / MOST_SAMPLES);
      return {
        clock: !remote ? 'cpu' : own ? 'own' : 'pipe',
        costMs: Math.max(total, 1e-6) / samples.length,
        samples: samples.filter((_, index) => index % stride === 0),
      };
    });
  }

  /** Counts in passes of their own, since counting takes time. */
  footprint(): Promise<Footprint | Wrong> {
    return unlessWrong(async () => {
      const { pass, bytes } = this.#job;
      heartbeat.inCase(true);
      const copied = await countCopies(() => pass());
      setFlagsFromString('--expose-gc');
      const collect: () => void = runInNewContext('gc');
      // The second collection finishes freeing the array buffers that the first found dead.
      collect();
      collect();
      const before = memoryInUse();
      let peak = before;
      await pass(() => {
        peak = Math.max(peak, memoryInUse());
      });
      return { copies: copied / bytes, peakMiB: (peak - before) / 2 ** 20 };
    });
  }

  /** The worst growth exponent, if it can be measured. */
  async exponent(): Promise<number | null> {
    const runner = this.#runner;
    return runner instanceof StreamRunner && measurable(runner.target()) ? growthExponent(runner) : null;
  }

  get #job(): Job {
    if (!this.#prepared) throw new Error('No workload is prepared');
    return this.#prepared;
  }
}
