// Runs the command that builds the user's project.
import { stripVTControlCharacters } from 'node:util';
import { Problem } from '../../core/problem.ts';
import { describeExit, type Launch, runTool } from '../../executors/child.ts';
import { Stopped, type WorkerPool } from '../pool/worker-pool.ts';

export interface Build {
  /** One line for the shell. */
  command: string;
  folder: string;
}

const LONGEST_MINUTES = 60;

/** Its message has the end of the output, for reports. */
export class BuildFailure extends Problem {
  readonly output: string;

  constructor(what: string, output: string) {
    super(output ? `${what}: ${output.length > 500 ? '…' : ''}${output.slice(-500).replace(/\s+/g, ' ')}` : what);
    this.output = output;
  }
}

export async function runBuild({ command, folder }: Build, pool: WorkerPool, env?: Launch['env']): Promise<void> {
  if (pool.stopped) throw new Stopped();
  const options = { shell: true, group: true, signal: pool.stopping.signal };
  const ran = await runTool({ command: [command], cwd: folder, env }, LONGEST_MINUTES * 60_000, options);
  if (pool.stopped) throw new Stopped();
  if (ran.code === 0) return;
  const how = ran.overdue ? `did not end in ${LONGEST_MINUTES} minutes` : describeExit(ran);
  throw new BuildFailure(`build: "${command}" ${how}`, stripVTControlCharacters(ran.output));
}
