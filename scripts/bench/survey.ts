// How many findings on published decoders are bugs. Arguments choose batches by number, or decoders by name.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import type { Finding, Result } from 'framecheck';
import { installAll } from '../../impls/survey/install.ts';
import { LABELS } from '../../impls/survey/labels.ts';
import { printTable } from './figures/measure.ts';

const BATCHES = [
  'netty-http-request netty-http2 netty-mqtt netty-redis ndjson jsonparse serialport-slip py-h11 py-hiredis py-msgpack',
  'netty-dns netty-socks5 netty-stomp netty-smtp csv-parser msgpack-lite sax py-wsproto py-httptools py-sliplib',
  'netty-haproxy netty-memcache netty-websocket netty-http-response streamparser-json osc memcache-parser tar-stream py-h2 py-multipart py-simplefix py-ijson',
  'netty-socks4 netty-rtsp serialport-packet-length stream-json sip icy bencode py-werkzeug py-websockets py-stompest',
].map((names) => names.split(' '));
const COLUMNS = ['bug', 'arguable', 'false', 'unlabelled', 'no verdict'];

function resultOf(name: string): Result {
  const file = name.startsWith('netty-') ? 'netty' : name.startsWith('py-') ? 'python' : 'npm';
  const out = `reports/latest/survey/${name}`;
  // Findings that are left there would be replayed.
  rmSync(out, { recursive: true, force: true });
  const args = ['run', `impls/survey/${file}.ts`, '--jobs', '1', '--out', out];
  spawnSync(process.execPath, ['dist/harness/cli/main.js', ...args], {
    stdio: 'ignore',
    env: { ...process.env, SURVEY_SUBJECT: name },
  });
  return JSON.parse(readFileSync(`${out}/result.json`, 'utf8'));
}

function labelOf({ subject, kind, summary, at, replay }: Finding): string {
  const text = `${kind} ${summary} ${at?.[0] ? `${at[0].file}:${at[0].line}` : ''}`;
  const label = LABELS[subject]?.find(({ shows }) => shows.test(text));
  console.error(
    `${subject}: ${label ? `${label.is}: ${label.reason}` : `unlabelled: ${JSON.stringify(text)}, ${replay}`}`,
  );
  return label?.is ?? 'unlabelled';
}

function outcomesOf(name: string): string[] {
  const { findings, verdict, error } = resultOf(name);
  if (verdict === 'pass' || verdict === 'fail') return findings.map(labelOf);
  console.error(`${name}: no verdict: ${JSON.stringify(error ?? verdict)}`);
  return [...findings.map(labelOf), 'no verdict'];
}

function rowOf(title: string, decoders: string[][]): (string | number)[] {
  const counts = COLUMNS.map((column) => decoders.flat().filter((each) => each === column).length);
  const findings = decoders.flat().filter((each) => each !== 'no verdict').length;
  return [title, decoders.length, findings, ...counts, findings ? `${Math.round((100 * counts[0]) / findings)}%` : ''];
}

const wanted = process.argv.slice(2);
const unknown = wanted.find((word) => !BATCHES[Number(word) - 1] && !BATCHES.flat().includes(word));
if (unknown !== undefined) {
  console.error(
    `${JSON.stringify(unknown)} is neither a batch from 1 to ${BATCHES.length} nor one of: ${BATCHES.flat().join(', ')}`,
  );
  process.exit(2);
}
installAll();
const outcomes = BATCHES.map((names, index) =>
  names.filter((name) => !wanted.length || wanted.includes(name) || wanted.includes(`${index + 1}`)).map(outcomesOf),
);
printTable(
  ['batch', 'decoders', 'findings', ...COLUMNS, 'bugs'],
  [
    ...outcomes.flatMap((each, index) => (each.length ? [rowOf(`${index + 1}`, each)] : [])),
    rowOf('all', outcomes.flat()),
  ],
);
