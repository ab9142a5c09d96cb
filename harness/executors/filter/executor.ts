import { chunksOf, countsBuffers } from '../../core/case.ts';
import { isOverdue, OutOfTime } from '../../core/deadline.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { Problem } from '../../core/problem.ts';
import type { Event, Transcript } from '../../core/transcript.ts';
import type { Filter } from '../../subjects/kinds/filter.ts';
import type { Exit } from '../child.ts';
import { Child, describeExit } from '../child.ts';
import type { Resumption, StreamExecutor, Timing, Trial } from '../executor.ts';
import { FRAME_READERS } from './frames.ts';
import { untilRead } from './pause.ts';

const MOST_OUTPUT_BYTES = 256 * 2 ** 20;
/** It waits after only so many chunks at each end of a case. */
const PAUSES = 32;

interface Ending extends Exit {
  output: Buffer;
  /** What it wrote to stderr. */
  said: string;
  flooded: boolean;
}

/** When a frame came is not known, and a filter that fails may not have flushed those before. */
const NOTHING: Transcript = { events: [], lossy: true, untimed: true };

const crashed = (summary: string, site: string): Transcript => ({
  ...NOTHING,
  fault: { kind: 'crash', summary, site },
});

/** Starts a filter anew for each case. It is in the worker's process group, so one that hangs ends with the worker. */
export class FilterExecutor implements StreamExecutor {
  readonly style = 'filter';
  readonly place = 'process';
  readonly batch = 1;
  timing: Timing = { sync: true, idles: true, patienceMs: 0 };
  resume: Resumption = 'never';
  readonly #filter: Filter;
  readonly #folder: string;

  constructor(filter: Filter, folder: string) {
    this.#filter = filter;
    this.#folder = folder;
  }

  async run({ test }: Trial): Promise<Transcript> {
    if (countsBuffers(test)) return { ...NOTHING, untested: "a filter's buffers cannot be seen, so none was counted" };
    const ending = await this.#feed(chunksOf(test).filter((chunk) => chunk.length));
    heartbeat.beat();
    return this.#transcriptOf(ending, test.ends.length);
  }

  async runAll(trials: readonly Trial[]): Promise<Transcript[]> {
    const transcripts: Transcript[] = [];
    for (const trial of trials) {
      if (isOverdue()) throw new OutOfTime();
      transcripts.push(await this.run(trial));
    }
    return transcripts;
  }

  async #feed(chunks: readonly Buffer[]): Promise<Ending> {
    const { command, env } = this.#filter;
    const child = new Child({ command, env, cwd: this.#folder }, { kept: 160 });
    const { stdin, stdout, pid } = child.process;
    if (pid === undefined) throw new Problem(`it ${describeExit(await child.exited)}`);
    const parts: Buffer[] = [];
    let size = 0;
    stdout.on('data', (bytes: Buffer) => {
      size += bytes.length;
      if (size <= MOST_OUTPUT_BYTES) return void parts.push(bytes);
      child.kill();
      stdout.destroy();
    });

    for (const [index, chunk] of chunks.entries()) {
      if (!stdin.writable) break;
      await new Promise((resolve) => stdin.write(chunk, resolve));
      heartbeat.beat();
      const left = chunks.length - 1 - index;
      if (left && (index < PAUSES || left <= PAUSES)) await untilRead(pid, index === 0);
    }
    stdin.end();
    const exit = await child.exited;
    return { ...exit, output: Buffer.concat(parts), said: child.stderr.trim(), flooded: size > MOST_OUTPUT_BYTES };
  }

  #transcriptOf({ output, said, code, signal, flooded }: Ending, after: number): Transcript {
    const { frames = 'lines', crashes = [] } = this.#filter;
    if (flooded) return crashed(`wrote over ${MOST_OUTPUT_BYTES / 2 ** 20} MiB`, 'flood');
    const how = describeExit({ code, signal });
    const message = said ? `${how}. Its stderr: ${said}` : how;
    if (code === null || crashes.includes(code)) return crashed(message, how);
    try {
      const events: Event[] = FRAME_READERS[frames](output, code === 0).map((frame) => ({ frame, after }));
      return { ...NOTHING, events: code ? [...events, { error: 'any', message, after }] : events };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      return crashed(`wrote a line that does not suit frames: "${frames}": ${error.message}`, 'garbage');
    }
  }
}
