import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../cli/fixtures/sandbox.ts';
import { loadPython } from './load.ts';

const subject = (python, samples: unknown[] = ['GET café\r\n']) => JSON.stringify({ name: 'acme', samples, python });

function project(python, files = {}) {
  const box = new Sandbox({ 'subject.json': subject(python), ...files });
  cpSync(join(ROOT, 'scripts/interop/python'), box.folder, { recursive: true });
  return box;
}

/** The transcripts of one-chunk cases, straight from the adapter, with probes in the code. */
function answers(source: string, inputs: string[], watch = {}, ignore: string[] = []) {
  const box = new Sandbox({ 'toy.py': source });
  const settings = JSON.stringify({ decoder: 'toy:Decoder', packages: [], path: [box.folder] });
  const cases = inputs.map((text) => ({
    role: 'decode',
    options: {},
    chunks: [Buffer.from(text).toString('hex')],
    ...watch,
  }));
  const output = execFileSync(
    process.env.PYTHON ?? 'python3',
    ['-B', join(ROOT, 'adapters/python/main.py'), settings],
    {
      input: `${JSON.stringify({ cases, ignore })}\n`,
      env: { ...process.env, FRAMECHECK_COVERAGE: '1' },
      stdio: 'pipe',
    },
  );
  return String(output)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

const transcripts = (...args: Parameters<typeof answers>) => answers(...args).at(-1).transcripts;

const EVALUATES = `import collections, dataclasses, enum, io, os, struct
Pair = collections.namedtuple("Pair", "a b")
Colour = enum.IntEnum("Colour", "RED")
class Own(KeyError): code = "too-long"
class Plain:
    def __init__(self): self.me = self; self.n = 1
class Slots:
    __slots__ = ("n",)
    def __init__(self): self.n = 2
@dataclasses.dataclass
class Data:
    n: int
    seen: float = dataclasses.field(compare=False)
def throw(error): raise error
def deep(): deep()
class Decoder:
    def __init__(self, options, emit): self.emit = emit
    def write(self, chunk):
        print("noise"); os.write(1, b"more noise")
        self.emit(eval(chunk))`;

test('frames are written by their fields, whatever the subject prints', () => {
  const frames = {
    '{"$a": b"a", "n": [2**53, float("inf"), None]}': {
      $$a: { $hex: '61' },
      n: [{ $bigint: '9007199254740992' }, { $number: 'Infinity' }, null],
    },
    '{b"k": {2, 1}}': [[{ $hex: '6b' }, [1, 2]]],
    'Pair("é", Colour.RED)': { '$.constructor': 'Pair', a: 'é', b: 'RED' },
    '[(F := enum.IntFlag("F", "A B")).A, F.A | F.B, F(0), F(9)]': ['A', 3, 0, 9],
    'Plain()': { '$.constructor': 'Plain', me: { $cycle: true }, n: 1 },
    'Slots()': { '$.constructor': 'Slots', n: 2 },
    'Data(3, 0.5)': { '$.constructor': 'Data', n: 3 },
    'io.BytesIO(b"a")': { $opaque: 'a BytesIO' },
  };
  expect(transcripts(EVALUATES, Object.keys(frames)).map(({ events }) => events[0].value)).toEqual(
    Object.values(frames),
  );
});

test('a frame that is nested very deep is compared down to a depth, and not refused', () => {
  const [{ events }] = transcripts(EVALUATES, [`${'['.repeat(120)}1${']'.repeat(120)}`]);
  expect(JSON.stringify(events[0].value)).toMatch(/^\[{100}\{"\$deep":true\}\]{100}$/);
});

test('an ignored field is never read', () => {
  const source = `${EVALUATES}
@dataclasses.dataclass(init=False)
class Live:
    n: int = 1
    link: object = property(lambda self: 1 / 0)`;
  const value = (...ignore) => transcripts(source, ['[{"link": io.BytesIO()}, Live()]'], {}, ignore)[0].events[0].value;
  expect(value('link')).toEqual([{}, { '$.constructor': 'Live', n: 1 }]);
  expect(value('n')).toEqual({ $opaque: expect.stringContaining('ZeroDivisionError') });
});

test('output that is too long to carry is counted', () => {
  const [short, long] = transcripts(EVALUATES, ['b"1234"', 'b"123456789"'], { carry: 8 });
  expect(short.events).toEqual([{ frame: '31323334', after: 0 }]);
  // The check value of CRC-32.
  expect(long).toMatchObject({ events: [], counted: { bytes: 9, digest: 'cbf43926', frames: 1 } });
});

test('an import in a call is announced as loading, and other work is not', () => {
  const notices = (input) => answers(EVALUATES, [input]).filter(({ loading }) => loading).length;
  expect([notices('__import__("colorsys").ONE_THIRD'), notices('1')]).toEqual([1, 0]);
});

test('the lines of a branch are its statements, without declarations and logging', () => {
  const source = `class Decoder:
    def __init__(self, options, emit): self.emit = emit
    def write(self, chunk):
        global seen
        size: int
        def inner(): pass
        self._logger.debug(chunk)
        try:
            size = len(chunk)
        finally:
            self.emit(size)`;
  const { branches } = answers(source, [])[0].code[0];
  expect(branches.find(({ fn }) => fn === 'Decoder.write').lines).toEqual([9, 11]);
});

test('a trip is a crash with its line, and a rejection is not', () => {
  const crashes = ['b""[0]', '{}[1]', 'None.a', '1 + ""', 'struct.unpack(">H", b"a")'];
  for (const { events } of transcripts(EVALUATES, crashes))
    expect(events).toMatchObject([{ crash: true, stack: [{ line: 20, fn: 'write' }] }]);
  const [value, pack, own, deep] = transcripts(EVALUATES, [
    'int("x")',
    'struct.pack("B", 256)',
    'throw(Own())',
    'deep()',
  ]);
  expect([value, pack, own].map(({ events: [{ error, crash }] }) => crash ?? error)).toEqual([
    'any',
    'any',
    'too-long',
  ]);
  expect(deep.fault.kind).toBe('overflow');
});

test('probes report operands and order, change no result, and stop an endless loop', () => {
  const source = `TABLE = {b"KEY": 1}
class Decoder:
    def __init__(self, options, emit): self.emit = emit
    def write(self, chunk):
        "Its text."
        while chunk == b"spin":
            try: pass
            except Exception: pass
        self.emit([self.write.__doc__, chunk.startswith(b"PRE"), TABLE.get(chunk), 1 < len(chunk) < 9, b"" or 0, chunk[-len(chunk)] if chunk else 7])`;
  const [plain, endless] = transcripts(source, ['abcd', 'spin'], { compare: true, order: true, most: 50 });
  expect(plain.events[0].value).toEqual(['Its text.', false, null, true, 0, 97]);
  const hex = (text) => ({ $hex: Buffer.from(text).toString('hex') });
  expect(plain.compared.map((pair) => pair.slice(1))).toEqual([
    [hex('abcd'), hex('spin')],
    [hex('abc'), hex('PRE')],
    [hex('abcd'), hex('KEY')],
    [4, 1],
    [4, 9],
  ]);
  expect(plain.order.map((call) => call.length)).toEqual([1, 3, 0]);
  expect(endless.events).toMatchObject([{ crash: true, stack: [{ line: 7 }] }]);
});

test('the branch in which a bounded case spends its time is named', () => {
  const source = `import time
class Decoder:
    def __init__(self, options, emit): pass
    def write(self, chunk):
        for byte in chunk:
            if byte == 33:
                time.sleep(0.2)
        if chunk:
            pass`;
  const all = answers(source, ['ab!c'], { most: 1000 });
  const branches = all.flatMap(({ code = [] }) => code.flatMap((file) => file.branches));
  expect(branches[all.at(-1).transcripts[0].slowest].line).toBe(7);
});

test.each([
  ['self.held += chunk', true],
  ['self.held = bytearray(chunk)', false],
])('what is left of input that repeats is weighed: %s', (statement, keeps) => {
  const source = `class Decoder:
    def __init__(self, options, emit): self.held = bytearray()
    def write(self, chunk): ${statement}`;
  const [{ held }] = transcripts(source, ['a'.repeat(4000)], { weigh: true, again: 1000 });
  expect([held >= 4e6, held < 2e5]).toEqual([keeps, !keeps]);
});

test('a finding in an installed package that a short wrapper wraps has its line there', async () => {
  const box = new Sandbox({
    'subject.json': subject({ decoder: 'wrapper:Decoder', path: ['.', 'site-packages'] }),
    'wrapper.py': `import liner
class Decoder:
    def __init__(self, options, emit): self.write = liner.Lines(emit).feed`,
    'site-packages/liner.py': `class Lines:
    def __init__(self, emit): self.emit = emit; self.held = ""
    def feed(self, chunk):
        *lines, self.held = (self.held + chunk.decode("utf-8", "replace")).split("\\n")
        for line in lines: self.emit(line)`,
  });
  const { result } = await box.run('run', 'subject.json', '--checks', 'segmentation', '--effort', '0.02');
  expect(result.findings[0].at[0]).toMatchObject({ file: expect.stringMatching(/liner\.py$/), line: 4 });
});

test.each([
  [{ decoder: 'acme.codec.Decoder' }, /decoder: .*"acme.codec:Decoder"/],
  [{ decoder: 'acme.codec:Decoder', interpreter: 'env/python' }, /interpreter: .*env.python is not there/],
  [{ decoder: 'acme.gone:Decoder' }, /decoder: there is no module acme.gone in .*"path"/],
  [{ decoder: 'acme.codec:Decode' }, /decoder: acme.codec has no Decode\. It has: .*Decoder/],
  [{ decoder: 'needy:Decoder' }, /needy could not be imported \(.*needy.py, line 1\).*'not_installed'.*Install it/],
])('the mistake in %j is named', async (python, message) => {
  const box = project(python, { 'needy.py': 'import not_installed' });
  await expect(loadPython(JSON.parse(subject(python)), box.path('subject.json'), 'acme')).rejects.toThrow(message);
});

test('an encoder is held to what its decoder gives', async () => {
  const box = project({ decoder: 'acme.codec:Decoder', encoder: 'acme.faulty:Ascii' });
  const { result } = await box.run('run', 'subject.json', '--checks', 'properties', '--effort', '0.05');
  expect(result.findings).toMatchObject([{ kind: 'wrong-output' }]);
});

test('the base of a comparison is its own source, though the environment leads to the working tree', async () => {
  const box = project({ decoder: 'linked:Decoder' });
  const source = box.read('src/acme/codec.py');
  box.write('lib/linked.py', source);
  const inBox = (program, ...args) => String(execFileSync(program, args, { cwd: box.folder, stdio: 'pipe' })).trim();
  for (const args of [['init'], ['add', 'lib', 'subject.json'], ['commit', '-m', 'start']])
    inBox('git', '-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args);
  inBox('python3', '-m', 'venv', '--without-pip', '.venv');
  const site = inBox('.venv/bin/python', '-c', 'import site; print(site.getsitepackages()[0])');
  box.write(join(site.slice(box.folder.length), 'editable.pth'), box.path('lib'));
  box.write('lib/linked.py', source.replace('decode("utf-8")', 'decode("latin-1")'));
  const flags = ['--checks', 'vectors', '--effort', '0.05', '--against', 'git:HEAD'];
  const { result } = await box.start(['run', 'subject.json', ...flags], { VIRTUAL_ENV: '' }).done;
  expect(result.findings[0].kind).toBe('changed');
});

test('a changed escape is noticed though no sample has one, and is one finding', async () => {
  const source = (escaped) => `ESCAPED = b"\\xdb" + b"${escaped}"
class Decoder:
    held = b""
    def __init__(self, options, emit): self.emit = emit
    def write(self, chunk):
        *frames, self.held = (self.held + chunk).split(b"\\xc0")
        for frame in frames: self.emit(frame.replace(ESCAPED, b"\\xdb"))`;
  const box = new Sandbox({
    'slip.py': source('\\xdd'),
    'subject.json': subject({ decoder: 'slip:Decoder' }, [{ hex: '68616c6c6fc0' }]),
  });
  for (const args of [['init'], ['add', 'slip.py', 'subject.json'], ['commit', '-m', 'start']])
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
      cwd: box.folder,
      stdio: 'pipe',
    });
  box.write('slip.py', source('\\xde'));
  const { result } = await box.run(
    'run',
    'subject.json',
    '--checks',
    'vectors',
    '--effort',
    '0.1',
    '--against',
    'git:HEAD',
  );
  expect(result.findings).toMatchObject([{ kind: 'changed' }]);
});

test("an encoder is compared with its other version on its decoder's frames", async () => {
  const codec = (encoder) => subject({ decoder: 'acme.codec:Decoder', encoder });
  const box = project({}, { 'old.json': codec('acme.codec:Encoder') });
  const gate = (encoder) => {
    box.write('subject.json', codec(encoder));
    return box.run('run', 'subject.json', '--checks', 'vectors', '--effort', '0.02', '--against', 'old.json');
  };
  expect((await gate('acme.faulty:Ascii')).result.findings[0]).toMatchObject({ kind: 'changed', reencoded: true });
  expect((await gate('acme.codec:Encoder')).code).toBe(0);
});

test('the wrapper for asyncio works as the guide prints it', async () => {
  const [, wrapper] = /## asyncio.*?```python\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/python.md'), 'utf8'));
  const server = `import asyncio
class Lines(asyncio.Protocol):
    held = b""
    def connection_made(self, transport): self.transport = transport; asyncio.get_running_loop()
    def data_received(self, data):
        *lines, self.held = (self.held + data).split(b"\\n")
        for line in lines: self.line_received(line) if line else self.transport.close()`;
  const box = project({}, { 'wrapper.py': wrapper, 'src/acme/server.py': server });
  box.write('subject.json', subject({ decoder: 'wrapper:decoder' }, [{ text: 'a\nbc\n', frames: ['a', 'bc'] }]));
  const { code, result } = await box.run('run', 'subject.json', '--checks', 'vectors');
  expect([code, result.subjects[0].checks.vectors.status]).toEqual([0, 'passed']);
});
