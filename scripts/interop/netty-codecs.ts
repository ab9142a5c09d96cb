// Netty's own codecs, and right handlers with unusual ways, pass. Their faulty likenesses fail.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding } from 'framecheck';
import type { Shell } from '../package/commands.ts';
import { writeJUnitTests } from './junit.ts';

const CODEC = 'io.netty.handler.codec';
const POST = 'POST / HTTP/1.1\r\nContent-Length: 3\r\n\r\nabc';
const PREFACE = Buffer.from('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n').toString('hex');
/** Settings, headers and data. */
const HTTP2 = { hex: `${PREFACE} 000000040000000000 000003010400000001838684 0000020001000000016162` };
const DNS = { hex: '0027 1234 8180 0001 0001 00000000 016103636f6d00 0001 0001 c00c 0001 0001 0000003c 0004 01020304' };

function subject(name: string, decoder: string, samples: unknown[], more = {}, jvm = {}): object {
  return { name, samples, ...more, jvm: { classpath: ['target/classes', 'target/dependency/*'], decoder, ...jvm } };
}

/** `shell` is in the Maven project, which has been built. It is left with tests of two findings. */
export function tryCodecs(shell: Shell): void {
  const run = (check: string, code: number, subjects: object[]): Finding[] => {
    writeFileSync(join(shell.folder, 'codecs.json'), JSON.stringify(subjects));
    const flags = ['--checks', check, '--effort', '0.01', '--jobs', '1'];
    shell.run(['node_modules/.bin/framecheck', 'run', 'codecs.json', ...flags], code);
    return shell.result().findings;
  };
  const kindsOf = (findings: Finding[]): string[] => findings.map(({ subject, kind }) => `${subject} ${kind}`).sort();

  const cut = run('segmentation', 1, [
    subject('http', `new ${CODEC}.http.HttpRequestDecoder()`, [POST]),
    subject('socks', `new ${CODEC}.socksx.v5.Socks5InitialRequestDecoder()`, [{ hex: '050100 616263' }]),
    subject('mqtt', `new ${CODEC}.mqtt.MqttDecoder()`, [{ hex: '40020001' }, { hex: '40020000' }]),
    subject('expanding', 'new com.acme.Unusual.Expanding()', ['a\r\n', 'FILL\r\n']),
    subject('half-lines', 'new com.acme.Unusual.HalfLines()', ['!ab\n']),
    subject('lossy', 'new com.acme.Unusual.LossyHttp()', [POST]),
  ]);
  assert.deepEqual([...new Set(kindsOf(cut))], ['half-lines wrong-output', 'lossy wrong-output']);
  assert.match(shell.result().subjects[2].notes.join(), /It rejects .*DecoderException/);
  writeJUnitTests(shell, cut, 'lossy', 'half-lines');
  console.log('ok  Netty: bodies in pieces, failed results and 400 MiB of output pass; lost and halved frames do not');

  const http2 = `${CODEC}.http2.Http2FrameCodecBuilder.forServer().build()`;
  const audited = run('ownership', 1, [
    subject('slow-start', 'new com.acme.Unusual.SlowStart()', ['a\r\n']),
    subject('dns', `new ${CODEC}.dns.TcpDnsResponseDecoder()`, [DNS]),
    subject('http2', http2, [HTTP2], { ignore: ['stream'] }),
    subject('envelope', 'new com.acme.Unusual.Enveloping(1)', ['ab']),
    subject('batches', 'new com.acme.Unusual.Batching()', ['ab']),
    subject('leaky', 'new com.acme.Unusual.Enveloping(2)', ['ab']),
  ]);
  assert.deepEqual(kindsOf(audited), ['leaky leak']);
  console.log(
    'ok  Netty: a slow first call, live streams, tracked messages, envelopes and batches pass; a leak does not',
  );
}
