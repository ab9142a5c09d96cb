import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { crc32, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LINES, moduleOf, vectorsOf } from '../harness/cli/fixtures/lines.ts';
import { ROOT, Sandbox } from '../harness/cli/fixtures/sandbox.ts';
import { describedFormat } from '../harness/formats/described/format.ts';
import { ipv4, pcapng, tcp } from '../harness/samples/fixtures/captures.ts';
import { installed } from '../impls/foreign/toolchain.ts';
import { blocksOf, PAGES } from './fixtures/pages.ts';

const QUICK = ['--checks', 'vectors,segmentation', '--effort', '0.02'];
const REFERENCE = `import assert from 'node:assert/strict';
import { ByteToMessageDecoder, ChannelPipeline, EmbeddedChannel, LeakAwareByteBufAllocator, LengthFieldBasedFrameDecoder,
  LineBasedFrameDecoder, PooledByteBufAllocator, ReplayingDecoder, toNodeStream } from 'framecheck/reference';\n`;

/** Runs Node in `src` of a project that has framecheck installed, and returns what it printed. */
function node(files, args, { input, code = 0 } = {}) {
  const box = new Sandbox(Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/${name}`, text])));
  mkdirSync(box.path('src/node_modules'));
  symlinkSync(ROOT, box.path('src/node_modules/framecheck'), 'junction');
  symlinkSync(`${ROOT}node_modules/vitest`, box.path('src/node_modules/vitest'), 'junction');
  const env = { ...process.env, NO_COLOR: '1' };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: box.path('src'),
    input,
    env,
    encoding: 'utf8',
  });
  expect(status, stdout + stderr).toBe(code);
  return stdout + stderr;
}
const script = (source, options) => node({ 'a.mjs': source }, ['--expose-gc', 'a.mjs'], options);

async function run(files, code, ...args) {
  const { result, ...ran } = await new Sandbox(files).run('run', ...args, ...QUICK);
  expect(ran.code, ran.stdout + ran.stderr).toBe(code);
  return { result, stdout: ran.stdout };
}
const passes = (source, name = 'subject.mjs') => run({ [name]: source }, 0, name);

const breaking = (code) => code.replace('split2()', 'split2(/\\r/)').replace('0.1', '0.03');
const readsOf = (handler, hex) =>
  `const stream = toNodeStream(${handler});
  for (const byte of Buffer.from('${hex}', 'hex')) stream.write(Buffer.of(byte));
  console.log((await stream.end().toArray()).join());`;

/** For each page, what must hold of each of its JavaScript and TypeScript samples, in order. */
const SAMPLES = {
  'README.md': [
    async (code) => {
      const { stdout } = await run({ 'subject.mjs': code }, 1, 'subject.mjs');
      for (const line of blocksOf('README.md', '')[0].split('\n').slice(0, -2)) expect(stdout).toContain(line);
    },
  ],
  'docs/subjects.md': [
    (code) => passes(code, 'subject.ts'),
    (code) =>
      passes(`${LINES}
        class Parser {
          constructor({ onMessage }) { this.feed = lines('inner').decoder({}, { emit: onMessage }).write; }
          flush() {}
        }
        export default { name: 'a', format: 'line', ${code} };`),
    // This decoder drops an unfinished line, and so breaks the promise.
    (code) => run({ 'a.mjs': moduleOf(`{ ...lines('a'), ${code} }`) }, 1, 'a.mjs'),
    passes,
    async (code) => {
      const { result } = await new Sandbox({ 'a.mjs': code }).run('run', 'a.mjs', ...QUICK, '--checks', 'properties');
      expect(result.subjects[0]).toMatchObject({ status: 'passed', oracles: expect.arrayContaining(['messages']) });
    },
    (code) =>
      passes(`export default { name: 'a', samples: ['a'], ${code.replace(/;\s*$/, ',')}
        decode: (bytes) => [{ size: bytes.length, receivedAt: Math.random() }] };`),
  ],
  'docs/samples.md': [
    async (code) => {
      const capture = pcapng([101], [[101, ipv4(tcp(1, 'login'))]]);
      const source = `${code}
        export default { name: 'a', samples, decode: (bytes) => [bytes.subarray(1)] };`;
      const { result } = await run({ 'a.mjs': source, 'login.pcapng': capture }, 0, 'a.mjs');
      expect(result.subjects[0].oracles).toContain('frames');
    },
  ],
  'docs/descriptions.md': [
    async (code) => {
      const { model } = describedFormat(new Function(`${code} return format;`)());
      const covered = Buffer.from('0102006869', 'hex');
      const crc = Buffer.alloc(4);
      crc.writeUInt32BE(crc32(covered));
      const frame = Buffer.concat([Buffer.from('cafe', 'hex'), covered, crc]);
      expect([...model(frame, {}, {})]).toMatchObject([{ frame: Buffer.from('hi') }]);
    },
  ],
  'docs/custom-formats.md': [
    (code) =>
      passes(`import { LengthFieldBasedFrameDecoder, toPush } from 'framecheck/reference';\n${code}
        const decoder = (_, context) => toPush(new LengthFieldBasedFrameDecoder({ lengthFieldLength: 1 }), context);
        export default { name: 'a', format: pascal, decoder };`),
  ],
  'docs/command.md': [
    async (code) => {
      const files = { 'test/subjects/a.mjs': moduleOf("lines('a')"), 'test/vectors/a.json': vectorsOf('a') };
      expect((await run({ ...files, 'framecheck.config.ts': code }, 0)).result.limits.timeoutMs).toBe(5000);
    },
  ],
  'docs/benchmarks.md': [
    async (code) => {
      const subject = (name) => `import { LineBasedFrameDecoder, toNodeStream } from 'framecheck/reference';
        export default { name: '${name}', format: 'line', decoder: () => toNodeStream(new LineBasedFrameDecoder()) };`;
      const box = new Sandbox({ 'framecheck.config.mjs': code, 'new.mjs': subject('new'), 'old.mjs': subject('old') });
      const { result, stderr } = await box.run('bench', '--workloads', 'decode-large-64k', '--time', '50ms');
      expect(result.bench?.budgets.map(({ measure }) => measure).sort(), stderr).toEqual([
        'copies',
        'exponent',
        'ratio',
      ]);
    },
  ],
  'docs/sockets.md': [
    installed('python3') &&
      ((code) => {
        const server = `import socketserver, sys
class Echo(socketserver.StreamRequestHandler):
    def handle(self):
        for line in self.rfile:
            if line.endswith(b"\\n"):
                self.wfile.write(line)
socketserver.ThreadingTCPServer(("127.0.0.1", int(sys.argv[1])), Echo).serve_forever()\n`;
        return run({ 'a.mjs': code, 'server.py': server }, 0, 'a.mjs');
      }),
  ],
  'docs/filters.md': [
    installed('gzip') && ((code) => run({ 'a.mjs': code, 'hello.gz': gzipSync('hello') }, 0, 'a.mjs')),
  ],
  'docs/python.md': [
    installed('python3') &&
      (async (code) => {
        const box = new Sandbox({ 'subject.mjs': code });
        cpSync(`${ROOT}scripts/interop/python`, box.folder, { recursive: true });
        const { result, stderr } = await box.run('run', 'subject.mjs', ...QUICK);
        expect(result.verdict, stderr).toBe('pass');
      }),
  ],
  'docs/formats/bzip2.md': [installed('bzip2') && passes],
  'docs/formats/buffer.md': [
    async (code) => {
      const { result, stderr } = await new Sandbox({ 'a.mjs': code }).run('run', 'a.mjs', '--effort', '0.02');
      expect(result.verdict, stderr).toBe('pass');
    },
  ],
  'docs/own-tests.md': [
    (code) => {
      const broken = breaking(code);
      const files = { 'lines.test.js': code, 'broken.test.js': broken, 'vitest.config.mjs': 'export default {};' };
      const output = node(files, [`${ROOT}node_modules/vitest/vitest.mjs`, 'run', '--reporter=verbose'], { code: 1 });
      expect(output).toMatch(/Tests +\d failed \| \d passed \| 2 skipped/);
      expect(output).not.toContain('× lines.test.js');
      expect(output).toContain('✓ lines.test.js > split2 > segmentation');
      expect(output).toMatch(/FindingsError.*chunks +0[ad]/s);
    },
    (code) => {
      expect(node({ 'a.test.mjs': code }, ['--test', 'a.test.mjs'])).toMatch(/pass 1/);
      const broken = { 'a.test.mjs': breaking(code) };
      expect(node(broken, ['--test', 'a.test.mjs'], { code: 1 })).toMatch(/chunks +0[ad]/);
    },
  ],
  'docs/reference.md': [
    (code) => expect(script(code, { input: 'a\r\nb\nc' })).toBe('a\nb\n'),
    (code) => {
      const use = `import { toPush } from 'framecheck/reference';
        const push = toPush(new RecordDecoder(), { emit: (record) => console.log(JSON.stringify(record)), fail: console.log });
        for (const byte of [7, 2, 104, 105]) push.write(Buffer.of(byte));`;
      expect(JSON.parse(script(code + use))).toEqual({ type: 7, text: 'hi' });
    },
    (code) => expect(script(REFERENCE + code + readsOf('new BodyDecoder()', '00026869000121'))).toBe('hi,!\n'),
    (code) => {
      const socket = 'const socket = { pipe: (to) => process.stdin.pipe(to).pipe(process.stdout) };\n';
      for (const input of ['hi\n', '\0\0\0\x02hi']) expect(script(REFERENCE + socket + code, { input })).toBe('hi');
    },
  ],
  'docs/untrusted-peers.md': [
    async (code) => {
      const reader = `export class Reader {
        held = [];
        constructor(emit) { this.emit = emit; }
        feed(chunk) {
          for (let end; (end = chunk.indexOf(10)) >= 0; chunk = chunk.subarray(end + 1))
            this.emit(Buffer.concat([...this.held.splice(0), chunk.subarray(0, end)]));
          this.held.push(Buffer.from(chunk));
        }
      }`;
      const box = new Sandbox({ 'subject.mjs': code, 'reader.js': reader, 'package.json': '{"type":"module"}' });
      const { result } = await box.run('run', 'subject.mjs', '--checks', 'ownership', '--effort', '0.02');
      expect(result.findings.map(({ summary }) => summary)).toEqual([
        expect.stringContaining('of input that has no end, and reports no error, though its limit is 10 MiB'),
      ]);
    },
  ],
  'docs/comparing.md': [
    async (code) => {
      const other = code
        .replace(/name: '[^']*'/, "name: 'other'")
        .replace('({ value })', '({ value: Array.isArray(value) ? value.slice(0, 2) : value })');
      const box = new Sandbox({ 'a.mjs': code, 'b.mjs': other });
      const { result } = await box.run('compare', 'a.mjs', 'b.mjs', '--effort', '0.02');
      expect(result.disagreements).toMatchObject([{ kind: 'frames', chunks: [expect.stringMatching(/^93.{6}$/)] }]);
    },
  ],
  'docs/reference-buffer.md': [
    (code) => expect(script(code.replace(/^(.*); \/\/ 'hi'$/m, 'console.log($1);'))).toBe('hi\n'),
    (code) => {
      const leak = `for (let round = 0; round < 20; round++) {
        for (let each = 0; each < 200; each++) alloc.buffer(1);
        gc();
        await new Promise(setImmediate);
      }`;
      expect(script(REFERENCE + code + leak)).toMatch(/release/);
    },
  ],
};

/** Run whole by the tests of their names, and the last two by `npm run test:interop`. */
const WALKTHROUGHS = ['docs/fuzzing-tutorial.md', 'docs/own-protocol.md', 'docs/processes.md', 'docs/netty.md'];

test.each(PAGES.filter((page) => !WALKTHROUGHS.includes(page)))('every sample of %s has a test', (page) => {
  expect(blocksOf(page, 'js', 'ts')).toHaveLength(SAMPLES[page]?.length ?? 0);
});

const SLOW = ['docs/own-tests.md', 'docs/benchmarks.md'];

for (const [page, checks] of Object.entries(SAMPLES)) {
  for (const [index, check] of checks.entries())
    test.skipIf(!check)(
      `sample ${index + 1} of ${page} does what the page says`,
      { tags: SLOW.includes(page) ? ['slow'] : [] },
      async () => {
        await check(blocksOf(page, 'js', 'ts')[index]);
      },
    );
}

test('the vector file and the script that the pages show are valid', async () => {
  const vectors = [{ id: 'a', reason: 'b', script: JSON.parse(blocksOf('docs/formats/buffer.md', 'json')[0]) }];
  const box = new Sandbox({
    'own/line.json': blocksOf('docs/vectors.md', 'json')[0],
    'own/buffer.json': JSON.stringify({ schemaVersion: 1, format: 'buffer', vectors }),
  });
  const { stdout, stderr } = await box.run('vectors', 'validate', 'own');
  expect(stdout, stderr).toContain('Valid: 2 vectors');
});
