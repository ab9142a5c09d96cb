import { dirname, resolve } from 'node:path';
import { toBuffer } from '../../core/bytes.ts';
import { decodeCase } from '../../core/case.ts';
import { draw } from '../../core/draw.ts';
import { prepare } from '../../core/expectation.ts';
import { A_FUNCTION, A_NAME, ANYTHING, checkFields, type FieldRule, oneOf } from '../../core/fields.ts';
import type { Expected } from '../../core/format.ts';
import { modelOf } from '../../core/model.ts';
import { defaultTraits, resolveOptions } from '../../core/options.ts';
import { at, isRecord, Problem } from '../../core/problem.ts';
import { Random } from '../../core/random.ts';
import { letters } from '../../formats/framing/streams.ts';
import type { Server, ServerSubject, Transport } from '../../subjects/kinds/server.ts';
import { type CheckedSubject, validateSubject } from '../../subjects/validate.ts';
import { filesOfCommand } from '../command-files.ts';
import type { Trial } from '../executor.ts';
import type { Absent, LoadedCode, LoadedSubject } from '../loaded.ts';
import { onlyListed } from '../loaded.ts';
import { COMMAND_RULES } from '../process/load.ts';
import { datagram, datagramsOf, USUAL_BYTES } from './datagrams.ts';
import { echoOf, upToAmbiguity } from './echo.ts';
import { type Address, type Endpoint, givenEndpoint, isLoopback, isPort, Refused } from './endpoint.ts';
import { startCommand, startInWorker } from './launch.ts';
import { Link } from './link.ts';
import type { ServerExecutor } from './server-executor.ts';
import { TcpExecutor } from './tcp-executor.ts';
import { knock, UdpExecutor } from './udp-executor.ts';

const SUBJECT_RULES: Record<keyof ServerSubject, FieldRule> = {
  name: A_NAME,
  version: ANYTHING,
  description: ANYTHING,
  format: ANYTHING,
  options: ANYTHING,
  traits: ANYTHING,
  samples: ANYTHING,
  maxBuffered: ANYTHING,
  server: ['an object, such as { transport: "tcp", port: 9000 }', isRecord],
  absent: A_NAME,
};

const SERVER_RULES: Record<keyof Server, FieldRule> = {
  transport: oneOf('tcp', 'udp'),
  echo: oneOf('framed', 'length-prefixed', 'raw'),
  start: A_FUNCTION,
  command: COMMAND_RULES.command,
  cwd: COMMAND_RULES.cwd,
  env: COMMAND_RULES.env,
  port: ['a port from 1 to 65535', isPort],
  host: ['a loopback address, such as "127.0.0.1" or "::1"', isLoopback],
};

const NOTES: Record<Transport, string> = {
  tcp: 'Over TCP the kernel may merge cuts. A closed connection stands in for an error, and promptness is not judged.',
  udp: 'Over UDP each chunk is a datagram. One that gets no reply is sent again before it counts as lost.',
};

/** A subject whose server has yet to be found. */
type Plan = Omit<LoadedSubject, 'executor'> & { executorAt(endpoint: Endpoint): ServerExecutor };

/** The factory only says which role the subject has. No executor calls it. */
const decoding = (fields: object): CheckedSubject => validateSubject({ ...fields, decoder: (): void => {} })[0];

function plainTrial({ space: { format, base }, declared }: CheckedSubject): Trial & { events: Expected[] } {
  const options = resolveOptions(format, base);
  const traits = { ...defaultTraits(format), ...declared };
  const input =
    format.probes?.(options)[0] ??
    draw(format.generate(options, traits).valid, 8, new Random('plain'))
      .map(toBuffer)
      .reduce((a, b) => (b.length > a.length ? b : a));
  const test = decodeCase(base, input);
  const events = modelOf(format, test, traits);
  return { test, events, expected: prepare(events, { joined: false, stops: true }) };
}

function overTcp(fields: object, server: Server): Plan {
  const subject = decoding(fields);
  const { format, base } = subject.space;
  const style = server.echo ?? (format.output === 'stream' || !subject.modelled ? 'raw' : 'framed');
  const echo = echoOf(style, format, base);
  const { events, ...plain } = plainTrial(subject);
  if (style === 'framed' && (!format.wire || upToAmbiguity(echo, events) !== events))
    throw new Problem('server: echo: its frames cannot come back in their own format. Use "length-prefixed" or "raw"');
  return {
    ...subject,
    server: {
      transport: 'tcp',
      note: NOTES.tcp,
      joined: style === 'raw',
      visible: (_test, expected) => (style === 'framed' ? upToAmbiguity(echo, expected) : expected),
    },
    executorAt: (endpoint) =>
      new TcpExecutor(endpoint, echo, subject.modelled ? plain : { ...plain, expected: undefined }),
  };
}

function overUdp(fields: Omit<ServerSubject, 'server'>, server: Server): Plan {
  if (fields.format !== undefined || server.echo !== undefined)
    throw new Problem('over UDP each datagram is a message that comes back as it is, so leave out "format" and "echo"');
  const subject = decoding({ ...fields, format: datagram });
  const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const largest = letters(Number(subject.space.base.maxLength ?? USUAL_BYTES));
  return {
    ...subject,
    samples: [...subject.samples, ...[' a\r\n', '\0a\0'].map(toBuffer), everyByte, largest],
    server: {
      transport: 'udp',
      note: NOTES.udp,
      joined: false,
      visible: (test) => datagramsOf(test).map((frame) => ({ frame })),
    },
    executorAt: (endpoint) => new UdpExecutor(endpoint),
  };
}

async function listens(transport: Transport, address: Address): Promise<boolean> {
  try {
    if (transport === 'udp') await knock(address, 100);
    else await (await Link.open(address)).finish(100);
    return true;
  } catch (error) {
    if (error instanceof Refused) return false;
    throw error;
  }
}

async function reached(transport: Transport, endpoint: Endpoint): Promise<Endpoint> {
  if (await listens(transport, endpoint)) return endpoint;
  throw new Problem(`server: nothing listens on ${transport} port ${endpoint.port} of ${endpoint.host}: refused`);
}

/** Checks a server subject in `file`. Its server is started only if it is the `wanted` one. */
export async function loadServer(
  written: Record<string, unknown>,
  file: string,
  wanted: string | undefined,
): Promise<LoadedSubject | Absent> {
  checkFields(written, SUBJECT_RULES, ['name']);
  const { server, absent, ...fields } = written as unknown as ServerSubject;
  if (absent !== undefined) return { name: fields.name, absent };
  at('server', () => {
    checkFields({ ...server }, SERVER_RULES, ['transport']);
    if ([server.start, server.command, server.port].filter((way) => way !== undefined).length !== 1)
      throw new Problem('it needs exactly one of "start", "command" and "port"');
  });
  const { transport, start, command, port, cwd = '.', env = {} } = server;
  const host = server.host === undefined || server.host === 'localhost' ? '127.0.0.1' : server.host;
  const { executorAt, ...plan } = transport === 'tcp' ? overTcp(fields, server) : overUdp(fields, server);
  const code = async (): Promise<LoadedCode> => ({
    files: command ? filesOfCommand({ command, cwd: resolve(dirname(file), cwd) }) : [],
  });
  const subject = { ...plan, code, executor: onlyListed };

  let endpoint = port === undefined ? undefined : givenEndpoint({ host, port });
  // Only when subjects are listed is a refusal the user's mistake. Later it is the server's death.
  if (endpoint && wanted === undefined) await reached(transport, endpoint);
  if (wanted !== fields.name) return subject;
  if (start) endpoint = await reached(transport, await startInWorker(() => start.call(server), host));
  if (command) {
    const launch = { command, cwd: resolve(dirname(file), cwd), env };
    endpoint = await startCommand(launch, transport, host, (address) => listens(transport, address));
  }
  const executor = endpoint && executorAt(endpoint);
  return executor ? { ...subject, executor: () => executor } : subject;
}
