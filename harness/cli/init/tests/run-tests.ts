// Runs the project's tests under the taps, and gathers what those saw.

import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { count } from '../../../core/difference.ts';
import { sum } from '../../../core/group.ts';
import { Problem } from '../../../core/problem.ts';
import { Child, describeExit } from '../../../executors/child.ts';
import { plain } from '../../../report/plain-text.ts';
import { ProgressLine } from '../../../report/progress.ts';
import { Stopped, type WorkerPool } from '../../../run/pool/worker-pool.ts';
import { type Seen, SightingReader } from './seen.ts';
import { tapped } from './taps.ts';

export interface Watched {
  seen: Seen[];
  /** How the command ended, if it failed. */
  failure?: string;
  /** The end of what it printed. */
  output: string;
}

/** A command that prints nothing and uses no processor for this long is waiting for something that will not come. */
const IDLE_SECONDS = 20;
const LOG_SECONDS = 15;

/** The clock ticks that a process and those below it have used, where the system tells. */
function ticksOf(root: number | undefined): number | undefined {
  if (process.platform !== 'linux') return undefined;
  const all = readdirSync('/proc').flatMap((pid) => {
    try {
      const fields = /^\d+$/.test(pid)
        ? readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ').at(-1)?.split(' ')
        : [];
      return fields?.length
        ? { pid: Number(pid), parent: Number(fields[1]), ticks: sum(fields.slice(11, 15), Number) }
        : [];
    } catch {
      return [];
    }
  });
  const family = new Set(all.filter(({ pid }) => pid === root));
  for (const { pid } of family) for (const each of all) if (each.parent === pid) family.add(each);
  return sum([...family], ({ ticks }) => ticks);
}

export async function runTests(command: string, project: string, limitMs: number, pool: WorkerPool): Promise<Watched> {
  const scratch = mkdtempSync(join(tmpdir(), 'framecheck-tap-'));
  const [reader, line] = [new SightingReader(scratch), new ProgressLine()];
  let timer: NodeJS.Timeout | undefined;
  try {
    const launch = await tapped(command, project, scratch);
    if (pool.stopped) throw new Stopped();
    console.error(plain(`Running ${command}`));
    const child = new Child({ command: [launch.command], cwd: project, env: launch.env }, { shell: true, group: true });
    pool.stopping.signal.addEventListener('abort', () => child.kill());
    child.process.stdin.end();
    let [output, seconds, lastActive, ticks, stuck] = ['', 0, 0, 0, ''];
    for (const pipe of [child.process.stdout, child.process.stderr])
      pipe.on('data', (bytes: Buffer) => {
        output = (output + bytes.toString()).slice(-4000);
        lastActive = seconds;
      });
    timer = setInterval(() => {
      reader.read();
      const status = `${++seconds} s of tests, ${count(reader.count, 'candidate')} seen`;
      line.draw(status);
      if (seconds % LOG_SECONDS === 0) line.log(status);
      const used = ticksOf(child.process.pid);
      if (used !== undefined && Math.abs(used - ticks) >= 10) [ticks, lastActive] = [used, seconds];
      const patience = used === undefined ? 6 * IDLE_SECONDS : IDLE_SECONDS;
      if (limitMs === DEFAULT_LIMIT_MS && seconds - lastActive > patience) stuck = `: it did nothing for ${patience} s`;
      if (1000 * seconds >= limitMs) stuck = ` in ${seconds} s`;
      if (stuck) child.kill();
    }, 1000);
    const exit = await child.exited;
    if (pool.stopped) throw new Stopped();
    if (stuck)
      throw new Problem(
        `--tests: "${command}" did not end${stuck}, so it was stopped and nothing was written. Give a command that runs the tests once and exits, or a longer --time-limit.`,
      );
    reader.read();
    const tail = stripVTControlCharacters(output).replace(/^Picked up JAVA_TOOL_OPTIONS.*/gm, '');
    return { seen: reader.seen(), failure: exit.code === 0 ? undefined : describeExit(exit), output: tail.trim() };
  } finally {
    clearInterval(timer);
    line.clear();
    rmSync(scratch, { recursive: true, force: true });
  }
}

export const DEFAULT_LIMIT_MS: number = 10 * 60_000;
