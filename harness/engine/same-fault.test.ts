import { expect, test } from 'vitest';
import { Sandbox } from '../cli/fixtures/sandbox.ts';
import { sameFault } from './same-fault.ts';

const refusal = (size, summary, need) => ({
  test: { role: 'decode', options: {}, input: Buffer.alloc(size, need), ends: [size] },
  fault: { kind: 'spurious-error', summary },
  signature: { kind: 'spurious-error', needs: [need], marks: [], scale: size },
});

test('large cases that draw the same message are one fault, whatever else is left in them', () => {
  expect(sameFault(refusal(2000, '2000 is too long', 'a'), refusal(9000, '9000 is too long', 'b'))).toBe(true);
  expect(sameFault(refusal(2000, 'too long', 'a'), refusal(9000, 'too deep', 'b'))).toBe(false);
  expect(sameFault(refusal(2, 'bad input', 'a'), refusal(3, 'bad input', 'b'))).toBe(false);
});

test('an extra frame is one finding, though it also stands where errors are due', async () => {
  const subject = `import { JsonObjectDecoder, toPush } from 'framecheck/reference';
    export default {
      name: 'extra', format: 'json', options: { streamArrayElements: true }, varies: ['maxLength'],
      decoder(options, context) {
        const inner = toPush(new JsonObjectDecoder(options), context);
        let seen = '';
        return { ...inner, write(chunk) {
          const short = seen.length < 2;
          if (short) seen += chunk.toString('latin1');
          if (short && seen.startsWith('[]')) context.emit('');
          inner.write(chunk);
        } };
      },
    };`;
  const { result, stderr } = await new Sandbox({ 'a.mjs': subject }).run(
    'run',
    'a.mjs',
    '--checks',
    'segmentation,properties',
    '--effort',
    '0.3',
  );
  expect(
    result.findings.map(({ kind, chunks }) => [kind, chunks.join('|')]),
    stderr,
  ).toEqual([['wrong-output', '5b5d']]);
});
