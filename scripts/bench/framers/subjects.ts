// The subjects of the scenario whose index is in SCENARIO. With NETTY set, Netty runs beside them.
import type { Context, JvmSubject } from 'framecheck';
import { toNodeStream, toPush } from 'framecheck/reference';
import { NEWEST } from '../../../impls/netty/build.ts';
import { nettySubject } from '../../../impls/netty/codecs.ts';
import { SCENARIOS } from './scenarios.ts';

const { format, options, framer, encoding, packages } = SCENARIOS[Number(process.env.SCENARIO)];

function netty(): JvmSubject {
  const subject = nettySubject(NEWEST[0], format) as JvmSubject;
  return {
    ...subject,
    name: `netty/${format}`,
    options,
    varies: subject.varies?.filter((name) => !(name in (options ?? {}))),
  };
}

const reference = (): unknown => toNodeStream(framer(), { encoding });
const push = (_options: unknown, context: Context): unknown => toPush(framer(), context);

export default [
  ...(encoding ? [] : [{ name: 'push', format, options, chunks: 'ByteBuf', decoder: push }]),
  ...Object.entries({ reference, ...packages }).map(([name, decoder]) => ({ name, format, options, decoder })),
  ...(process.env.NETTY ? [netty()] : []),
];
