// Runs the gate of each decoder in impls/protocols on an unchanged commit, idle and with every core busy.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { printTable } from './figures/measure.ts';
import { COMMAND, PROTOCOLS, protocolProject } from './verdict/project.ts';

const { values, positionals } = parseArgs({
  options: { times: { type: 'string', default: '10' } },
  allowPositionals: true,
});
const times = Number(values.times);

/** Each spinner ends by itself if this process does. */
function withBusyCores<T>(work: () => T): T {
  const spin = `while (process.ppid === ${process.pid});`;
  const spinners = Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ['-e', spin], { stdio: 'ignore' }),
  );
  try {
    return work();
  } finally {
    for (const spinner of spinners) spinner.kill('SIGKILL');
  }
}

const rows = PROTOCOLS.filter((name) => !positionals.length || positionals.includes(name)).map((name) => {
  const project = protocolProject(name);
  project.run(COMMAND, 'baseline');
  project.commit();
  // Each run has a seed of its own, which asks more than the same seed would.
  const gate = (seed: number): string =>
    project.run(COMMAND, 'run', '--against', 'git:HEAD', '--seed', String(seed)).result.verdict;
  const verdicts = Array.from({ length: times }, (_, index) =>
    index % 2 ? withBusyCores(() => gate(index)) : gate(index + 1),
  );
  project.remove();
  if (verdicts.some((verdict) => verdict !== 'pass')) process.exitCode = 1;
  const tally = (half: number): string => verdicts.filter((_, index) => index % 2 === half).join(' ');
  console.error(name, ...verdicts);
  return [name, tally(0), tally(1)];
});
printTable(['Decoder', 'Idle', 'Every core busy'], rows);
