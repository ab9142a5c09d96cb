import { expect, test } from 'vitest';
import { modelOf } from '../../core/model.ts';
import { defaultTraits } from '../../core/options.ts';
import { loadLocal } from '../../executors/local/load.ts';
import { formats } from '../../formats/registry.ts';
import { benchCase } from './cases.ts';

const streams = [...formats.values()].filter(({ output }) => output === 'stream').map(({ name }) => name);

test.each(streams)('no dialect of %s gets through a workload with less work', (name) => {
  const [subject] = loadLocal({ name, format: name, decoder() {} });
  const { format } = subject.space;
  const traits = defaultTraits(format);
  const workload = benchCase({ ...subject, traits, vectors: [], effort: 1 }, 'decode-mixed-64k');
  for (const dialect of [{}, { trailing: 'ignore', concatenated: 'ignore', afterPadding: 'unchecked' }]) {
    const frames = modelOf(format, workload, { ...traits, ...dialect }).flatMap(({ frame }) => frame ?? []);
    expect(Buffer.concat(frames).length).toBeGreaterThanOrEqual(64 * 1024);
  }
});
