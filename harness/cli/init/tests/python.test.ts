import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { installed } from '../../../../impls/foreign/toolchain.ts';
import { Sandbox } from '../../fixtures/sandbox.ts';

const WIRE = `NEED_DATA = object()
class Connection:
    def __init__(self, size): self.size, self.held = size, b""
    def receive_data(self, data): self.held += data
    def next_event(self):
        if len(self.held) < self.size: return NEED_DATA
        event, self.held = self.held[:self.size], self.held[self.size:]
        return event
class ByteParser:
    def __init__(self, on_byte): self.on_byte = on_byte
    def feed(self, data):
        for byte in data: self.on_byte(byte)
class ByteProtocol:
    def data_received(self, data):
        for byte in data: self.byte_received(byte)
    def byte_received(self, byte): raise NotImplementedError
async def read_frame(reader): return await reader.readexactly((await reader.readexactly(1))[0])
def read_pair(file): return file.read(2) or None
`;

const TESTS = `import asyncio, io, wire
connection = wire.Connection(size=2)
connection.receive_data(b"wxyz")
while connection.next_event() is not wire.NEED_DATA: pass
wire.ByteParser([].append).feed(b"xy")
class Collector(wire.ByteProtocol):
    def byte_received(self, byte): pass
Collector().data_received(b"xy")
async def main():
    reader = asyncio.StreamReader()
    reader.feed_data(b"\\2hi\\1!")
    await wire.read_frame(reader)
asyncio.run(main())
wire.read_pair(io.BytesIO(b"wxyz"))
`;

test.skipIf(!installed('python3'))('Python gives a subject of each shape, and a short read finds a fault', async () => {
  const box = new Sandbox({ 'pyproject.toml': '', 'src/wire.py': WIRE, 'tests/test_wire.py': TESTS });
  const { stdout, stderr } = await box.run('init', '--tests', 'PYTHONPATH=src python3 tests/test_wire.py');
  expect(stdout, stderr).toMatch(/read-pair .*cuts change its frames.*Wrote +5 subjects/s);
  expect(box.read('subjects/connection.ts')).toMatch(/wire.Connection\(size=2\).*next_event.*wire.NEED_DATA/s);

  const { result } = await box.run('run', '--checks', 'segmentation', '--effort', '0.01');
  expect(result.findings.map(({ subject }) => subject)).toEqual(['read-pair']);

  await box.run('replay', result.findings[0].replay.split(' ').at(-1), '--write-test', 'test_cut.py');
  const written = () => spawnSync('python3', ['-Bc', 'from test_cut import *; test_decode()'], { cwd: box.folder });
  expect(String(written().stderr)).toContain('AssertionError');
  box.write('src/wire.py', WIRE.replace('file.read(2)', '(file.read(1) + file.read(1))'));
  expect(String(written().stderr)).toBe('');
});
