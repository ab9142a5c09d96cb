// The reference's other decoders, through `toPush`, beside the fastest of npm and Netty. Arguments choose formats.
import { parseArgs } from 'node:util';
import { build, NEWEST } from '../../impls/netty/build.ts';
import { printTable } from './figures/measure.ts';
import { figuresOf, meanAndLeast } from './figures/ratios.ts';

const FORMATS = ['sse', 'json', 'xml', 'http-chunked', 'lz4-java'];
const { values: flags, positionals: only } = parseArgs({
  allowPositionals: true,
  options: {
    time: { type: 'string', default: '500ms' },
    workloads: { type: 'string', default: 'decode-1460,decode-64k' },
  },
});
build(NEWEST[0]);

const rows = (only.length ? only : FORMATS).map((format) => {
  const figures = figuresOf('scripts/bench/framers/decoders.ts', flags.workloads, flags.time, { FORMAT: format });
  const own = `reference/${format}`;
  const ratios = figures
    .filter(({ subject }) => subject === own)
    .map(({ workload, megabytesPerSecond: ours }) => {
      const [best] = figures
        .filter((figure) => figure.workload === workload && figure.subject !== own)
        .sort((a, b) => b.megabytesPerSecond - a.megabytesPerSecond);
      console.error(`${format}  ${workload}  ${ours} MB/s; ${best.subject} ${best.megabytesPerSecond}`);
      return { name: workload, peer: best.subject.replace(/(?<=.)@.*/, ''), ratio: ours / best.megabytesPerSecond };
    });
  return [format, [...new Set(ratios.map(({ peer }) => peer))].join(', '), ...meanAndLeast(ratios)];
});
printTable(['Format', 'Fastest peers', 'Mean', 'Least'], rows);
