import { createSocket } from 'node:dgram';
import { EventEmitter, once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { isRecord, messageOf, Problem, wanted } from '../../core/problem.ts';
import type { Listening, Transport } from '../../subjects/kinds/server.ts';
import type { Launch } from '../child.ts';
import { Child, describeExit } from '../child.ts';
import { type Address, crash, type Endpoint, isPort } from './endpoint.ts';
import { LONGEST_MS, pause, Waiter } from './pause.ts';

const START_MS = 20_000;
const TAIL = 600;
const PLACEHOLDER = '{port}';
/** A line that is a number, or ends in one after the word "port" or an address. */
const PRINTED_PORT = /(?:^|\bport\b[ :=]*|(?:\.\d+|\]|localhost):)(\d{1,5})\/?\r?\n/im;

function boundPort(server: Exclude<Listening, number>): unknown {
  try {
    const address = server.address();
    return isRecord(address) ? address.port : undefined;
  } catch {
    // A datagram socket throws until it is bound.
    return undefined;
  }
}

export async function startInWorker(start: () => Listening | Promise<Listening>, host: string): Promise<Endpoint> {
  let port: unknown;
  try {
    const started = await start();
    const isServer = started instanceof EventEmitter && 'address' in started;
    if (isServer && !boundPort(started)) await once(started, 'listening');
    port = isServer ? boundPort(started) : started;
  } catch (error) {
    throw new Problem(`server: start: it threw: ${messageOf(error)}`);
  }
  if (!isPort(port)) throw new Problem(`server: start: ${wanted('a port or a listening server', port).message}`);
  return { host, port, inWorker: true, gone: async () => crash('the server stopped listening') };
}

async function freePort(transport: Transport, host: string): Promise<number> {
  const holder =
    transport === 'tcp' ? createServer().listen(0, host) : createSocket(host === '::1' ? 'udp6' : 'udp4').bind(0, host);
  await once(holder, 'listening');
  const { port } = holder.address() as AddressInfo;
  await once(holder.close(), 'close');
  return port;
}

/** Starts a program, and waits until it `listens`. It is in the worker's process group, so it ends with the worker. */
export async function startCommand(
  { command, cwd, env = {} }: Launch,
  transport: Transport,
  host: string,
  listens: (address: Address) => Promise<boolean>,
): Promise<Endpoint> {
  const told = [...command, ...Object.values(env)].some((text) => text?.includes(PLACEHOLDER));
  let port = told ? await freePort(transport, host) : undefined;
  const filled = (text: string): string => text.replaceAll(PLACEHOLDER, String(port));
  const added = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, value && filled(value)]));
  const child = new Child({ command: command.map(filled), cwd, env: added });

  const waiter = new Waiter();
  let stdout = '';
  child.process.stdout.on('data', (bytes: Buffer) => {
    if (port !== undefined) return;
    stdout = stdout.slice(-TAIL) + bytes.toString();
    const printed = Number(PRINTED_PORT.exec(stdout)?.[1]);
    if (isPort(printed)) port = printed;
  });
  void child.exited.then(() => waiter.notify());
  const account = (otherwise: string): string => {
    const said = child.stderr.trim();
    return `the server ${child.exit ? describeExit(child.exit) : otherwise}${said && `. Its stderr: ${said}`}`;
  };

  for (const deadline = performance.now() + START_MS; !child.exit && performance.now() < deadline; await pause(20)) {
    if (port === undefined || !(await listens({ host, port }))) continue;
    const gone: Endpoint['gone'] = async () => {
      await waiter.until(() => child.exit !== undefined, LONGEST_MS);
      return crash(account('stopped listening'));
    };
    return { host, port, inWorker: false, gone };
  }
  child.kill();
  const missing = port === undefined ? 'printed no port' : `did not listen on port ${port}`;
  throw new Problem(account(`${missing} within ${START_MS / 1000} s`));
}
