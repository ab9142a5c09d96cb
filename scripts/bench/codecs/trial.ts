// One codec on one file, in a process of its own: FORMAT INDEX INPUT OUTPUT. Prints its measurements as JSON.
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import type { Codec } from './codec.ts';
import { chunksOfFile } from './corpus.ts';

export interface Trial {
  /** CPU time, with that of a tool that it started. */
  seconds: number;
  /** How far the peak of resident memory rose. */
  grewMiB: number;
}

/** Linux counts the time of finished children in hundredths of a second. */
function childSeconds(): number {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

const [format, index, input, output] = process.argv.slice(2);
const codec: Codec = (await import(`./${format}.ts`)).default[Number(index)];
const descriptor = openSync(output, 'w');
const resident = process.memoryUsage.rss();
const start = process.cpuUsage();
await codec.run(chunksOfFile(input), (bytes) => void writeSync(descriptor, bytes));
const { user, system } = process.cpuUsage(start);
closeSync(descriptor);
const children = process.platform === 'linux' ? childSeconds() : 0;
const trial: Trial = {
  seconds: children || (user + system) / 1e6,
  grewMiB: Math.max(0, process.resourceUsage().maxRSS / 1024 - resident / 2 ** 20),
};
console.log(JSON.stringify(trial));
