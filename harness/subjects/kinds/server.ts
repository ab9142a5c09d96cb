import type { Subject } from '../contract.ts';

export type Transport = 'tcp' | 'udp';

/** `framed`: in the subject's own format. `length-prefixed`: each after 4 bytes, big-endian. `raw`: as one stream. */
export type EchoStyle = 'framed' | 'length-prefixed' | 'raw';

/** A port, or a `net.Server` or `dgram.Socket` that listens or is about to. */
export type Listening = number | { address(): unknown; once(event: 'listening', listener: () => void): unknown };

/** Exactly one of `start`, `command` and `port` says where the server is. */
export interface Server {
  transport: Transport;
  /** How the frames come back over TCP. */
  echo?: EchoStyle;
  /** Starts it in the worker. */
  start?(): Listening | Promise<Listening>;
  /** A program that prints its port, or is told it in place of `{port}` here or in `env`. No shell is involved. */
  command?: readonly string[];
  cwd?: string;
  env?: Readonly<Record<string, string>>;
  /** The port of a server that is already running. */
  port?: number;
  /** A loopback address. The default is 127.0.0.1. */
  host?: string;
}

/** A server that sends back what it has decoded. */
export interface ServerSubject
  extends Pick<
    Subject,
    'name' | 'version' | 'description' | 'format' | 'options' | 'traits' | 'samples' | 'maxBuffered'
  > {
  server: Server;
  /** Why it cannot run on this machine. It is then listed as not run. */
  absent?: string;
}
