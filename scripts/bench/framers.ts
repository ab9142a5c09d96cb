// The reference framers beside the fastest npm package, Netty and a bare loop, on the workloads of `framecheck bench`.
import { parseArgs } from 'node:util';

import type { Figure } from '../../harness/core/result.ts';
import { benchCase } from '../../harness/run/bench/cases.ts';
import { validateSubject } from '../../harness/subjects/validate.ts';
import { installed } from '../../impls/foreign/toolchain.ts';
import { build, NEWEST } from '../../impls/netty/build.ts';
import { printTable } from './figures/measure.ts';
import { figuresOf, geometricMean, isLinear, meanAndLeast } from './figures/ratios.ts';
import { SCENARIOS, type Scenario } from './framers/scenarios.ts';

const { values: flags, positionals: only } = parseArgs({
  allowPositionals: true,
  options: { time: { type: 'string', default: '500ms' }, 'no-netty': { type: 'boolean' } },
});
const withNetty = !flags['no-netty'] && installed('mvn');
if (withNetty) build(NEWEST[0]);

/** MB/s of finding the frames' ends, with no chunks and no frames made. */
function limitOf(
  { format, options, hop }: Scenario,
  { workload, framesPerSecond, megabytesPerSecond }: Figure,
): number {
  const [candidate] = validateSubject({ name: 'limit', format, options, decoder: () => {} });
  const input = benchCase({ ...candidate, traits: {} }, workload)?.input ?? Buffer.alloc(0);
  const due = Math.round((framesPerSecond * input.length) / (megabytesPerSecond * 1e6));
  const start = performance.now();
  let passes = 0;
  for (; passes % 16 || performance.now() - start < 100; passes++) {
    let frames = 0;
    for (let at = 0; at < input.length; frames++) at = hop(input, at);
    if (frames !== due) throw new Error(`The bare loop found ${frames} frames in ${workload}, not ${due}`);
  }
  return (passes * input.length) / (performance.now() - start) / 1000;
}

const shown = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

/** MB/s on one workload. */
type Rates = { name: string } & Record<'stream' | 'push' | 'npm' | 'netty' | 'limit', number>;

function ratesOf(scenario: Scenario): Rates[] {
  const env = { SCENARIO: String(SCENARIOS.indexOf(scenario)), NETTY: withNetty ? '1' : '' };
  const figures = figuresOf('scripts/bench/framers/subjects.ts', scenario.workloads, flags.time, env);
  return figures
    .filter(({ subject }) => subject === 'reference')
    .map((own) => {
      const best = (...names: string[]): number =>
        Math.max(
          0,
          ...figures
            .filter(({ subject, workload }) => workload === own.workload && names.includes(subject))
            .map(({ megabytesPerSecond }) => megabytesPerSecond),
        );
      const [stream, push, npm] = [own.megabytesPerSecond, best('push'), best(...Object.keys(scenario.packages))];
      console.error(
        `${scenario.row}  ${own.workload}  stream ${shown(stream)}, push ${shown(push)}, npm ${shown(npm)}`,
      );
      const [netty, limit] = [best(`netty/${scenario.format}`), limitOf(scenario, own)];
      return { name: own.workload, stream, push, npm, netty, limit };
    });
}

const rows = [...new Set(SCENARIOS.map(({ row }) => row))]
  .filter((row) => !only.length || only.includes(row))
  .map((row) => {
    const scenarios = SCENARIOS.filter((scenario) => scenario.row === row);
    const rates = scenarios.flatMap(ratesOf);
    const speed = (column: 'npm' | 'netty' | 'limit'): string =>
      shown(geometricMean(rates.filter(({ name }) => isLinear(name)).map((each) => each[column])));
    const ratios = (column: 'stream' | 'push'): string[] =>
      rates[0][column]
        ? meanAndLeast(rates.map((each) => ({ name: each.name, ratio: each[column] / each.npm })))
        : ['', ''];
    return [
      row,
      Object.keys(scenarios[0].packages).join(', '),
      speed('npm'),
      ...ratios('stream'),
      ...ratios('push'),
      withNetty ? speed('netty') : 'not run',
      speed('limit'),
    ];
  });
printTable(['Format', 'Packages', 'Their MB/s', 'Stream', 'Least', '`toPush`', 'Least', 'Netty', 'Bare loop'], rows);
