import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chunksOf } from '../../core/case.ts';
import { isOverdue, OutOfTime } from '../../core/deadline.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { Problem } from '../../core/problem.ts';
import type { Event, Transcript } from '../../core/transcript.ts';
import type { Filter } from '../../subjects/kinds/filter.ts';
import type { Resumption, StreamExecutor, Trial } from '../executor.ts';
import type { Timing } from '../local/waits.ts';
import { FRAME_READERS } from './frames.ts';
import { untilRead } from './pause.ts';

const MOST_OUTPUT_BYTES = 256 * 2 ** 20;
/** It waits after only so many chunks at each end of a case. */
const PAUSES = 32;

interface Ending {
  output: Buffer;
  /** The end of its stderr. */
  said: string;
  code: number | null;
  signal: string | null;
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
    if (test.audit === 'end' || test.audit === 'abort')
      return { ...NOTHING, blind: "a filter's buffers cannot be seen, so none was counted" };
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
    const [program, ...args] = this.#filter.command;
    const child = spawn(program, args, { cwd: this.#folder, env: { ...process.env, ...this.#filter.env } });
    const { stdin, stdout, stderr, pid } = child;
    if (pid === undefined) {
      const [{ code, message }] = await once(child, 'error');
      throw new Problem(`could not start "${program}": ${code === 'ENOENT' ? 'no such program' : message}`);
    }
    const parts: Buffer[] = [];
    let [size, said] = [0, ''];
    stdout.on('data', (bytes: Buffer) => {
      size += bytes.length;
      if (size <= MOST_OUTPUT_BYTES) return void parts.push(bytes);
      child.kill('SIGKILL');
      stdout.destroy();
    });
    stderr.on('data', (bytes: Buffer) => {
      if (process.env.FRAMECHECK_SHOW_OUTPUT) process.stderr.write(bytes);
      said = (said + bytes.toString()).slice(-240);
    });
    // A filter that has rejected its input need not read the rest.
    stdin.on('error', () => {});
    const closed = once(child, 'close');
    for (const [index, chunk] of chunks.entries()) {
      if (!stdin.writable) break;
      await new Promise((resolve) => stdin.write(chunk, resolve));
      heartbeat.beat();
      const left = chunks.length - 1 - index;
      if (left && (index < PAUSES || left <= PAUSES)) await untilRead(pid, index === 0);
    }
    stdin.end();
    const [code, signal] = await closed;
    return { output: Buffer.concat(parts), said: said.trim(), code, signal, flooded: size > MOST_OUTPUT_BYTES };
  }

  #transcriptOf({ output, said, code, signal, flooded }: Ending, after: number): Transcript {
    const { frames = 'lines', crashes = [] } = this.#filter;
    if (flooded) return crashed(`wrote over ${MOST_OUTPUT_BYTES / 2 ** 20} MiB`, 'flood');
    const how = signal ? `was ended by ${signal}` : `exited with code ${code}`;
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
