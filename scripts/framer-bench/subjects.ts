// The subjects of the scenario whose index is in SCENARIO. With NETTY set, Netty runs beside them.
import { commandFor, NEWEST } from '../../impls/netty/build.ts';
import { SCENARIOS } from './scenarios.ts';

const { format, options, reference, packages } = SCENARIOS[Number(process.env.SCENARIO)];
// The adapter's usual flags keep the JVM's best compiler off, for a quick start.
const command = commandFor(NEWEST[0]).filter((word) => !word.includes('TieredStopAtLevel'));

export default [
  ...Object.entries({ reference, ...packages }).map(([name, decoder]) => ({ name, format, options, decoder })),
  ...(process.env.NETTY ? [{ name: 'netty', command, only: [format], options }] : []),
];
