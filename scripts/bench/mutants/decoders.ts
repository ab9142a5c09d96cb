import { mqttStreams, msgpackStreams, postgresStreams, websocketStreams } from './binary-streams.ts';
import { csvStreams, ircStreams, redisStreams, stompStreams } from './text-streams.ts';

export interface Decoder {
  /** That of its subject file in `impls/protocols`. */
  name: string;
  /** The package, by its name in package.json. */
  dependency: string;
  /** The folder of the package that becomes the user's `src`. The other paths lie within it. */
  folder: string;
  entry: string;
  /** The decoding code, which is what gets changed. */
  files: string[];
  streams(): Buffer[];
}

const POSTGRES: Decoder = {
  name: 'pg-protocol',
  dependency: 'pg-protocol',
  folder: 'dist',
  entry: 'parser.js',
  files: ['parser.js', 'buffer-reader.js'],
  streams: postgresStreams,
};

export const DECODERS: readonly Decoder[] = [
  {
    name: 'mqtt-packet',
    dependency: 'mqtt-packet',
    folder: '.',
    entry: 'mqtt.js',
    files: ['parser.js'],
    streams: mqttStreams,
  },
  POSTGRES,
  {
    name: 'msgpack',
    dependency: '@msgpack/msgpack',
    folder: 'dist.cjs',
    entry: 'index.cjs',
    files: ['Decoder.cjs'],
    streams: msgpackStreams,
  },
  {
    name: 'ws',
    dependency: 'ws',
    folder: '.',
    entry: 'index.js',
    files: ['lib/receiver.js'],
    streams: websocketStreams,
  },
  {
    name: 'redis-parser',
    dependency: 'redis-parser',
    folder: '.',
    entry: 'index.js',
    files: ['lib/parser.js'],
    streams: redisStreams,
  },
  {
    name: 'irc-message',
    dependency: 'irc-message',
    folder: '.',
    entry: 'index.js',
    files: ['index.js'],
    streams: ircStreams,
  },
  {
    name: 'stomp',
    dependency: '@stomp/stompjs',
    folder: 'esm6',
    entry: 'parser.js',
    files: ['parser.js'],
    streams: stompStreams,
  },
  {
    name: 'csv-parse',
    dependency: 'csv-parse',
    folder: 'lib',
    entry: 'index.js',
    files: ['api/index.js'],
    streams: csvStreams,
  },
];

const MSGPACK = DECODERS.filter(({ name }) => name === 'msgpack')[0];

/** Between these two releases, its guards against re-entry and its check of map keys were rewritten, and its files renamed. */
export const REFACTORING: { before: Decoder; after: Decoder } = {
  before: { ...MSGPACK, dependency: 'msgpack-3.0.0', folder: 'dist', entry: 'index.js' },
  after: MSGPACK,
};
