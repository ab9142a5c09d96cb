import { createHash } from 'node:crypto';
import { Command } from 'commander';
import { Problem } from '../core/problem.ts';
import { plain } from '../report/plain-text.ts';
import { Loader } from '../run/pool/loader.ts';
import { golden } from '../run/replay/golden.ts';
import { loadSubjectOf } from '../run/replay/replay.ts';
import { formatInVectors } from '../run/supervisor/vectors.ts';
import { readFinding } from '../store/finding-file.ts';
import { appendVector } from '../store/vector-append.ts';
import { withPool } from './supervised.ts';

interface AddFlags {
  to: string;
  id?: string;
  reason?: string;
  subject?: string;
}

export const add: Command = new Command('add')
  .description('turn a saved finding into a golden vector')
  .argument('<finding>', 'a finding file')
  .requiredOption('--to <file>', 'the vector file; it is made if it is missing')
  .option('--id <id>', "the vector's id (default: made from the kind and the case)")
  .option('--reason <text>', "the mistake that it is there for (default: the finding's summary)")
  .option('--subject <file>', 'where the subject is now')
  .addHelpText('after', '\nExample:\n  framecheck vectors add reports/latest/findings/FINDING.json --to vectors.json')
  .exitOverride()
  .action(async (file: string, flags: AddFlags) => {
    for (const name of ['to', 'id', 'reason'] as const)
      if (flags[name]?.trim() === '') throw new Problem(`--${name}: must not be empty`);
    const saved = readFinding(file);
    await withPool(async (pool) => {
      const loader = new Loader(pool);
      const subject = await loadSubjectOf(file, saved, flags.subject, loader);
      loader.close();
      const body = await golden(file, saved, subject, pool);
      const digest = createHash('sha256').update(JSON.stringify(body)).digest('hex').slice(0, 8);
      const id = flags.id ?? `found/${saved.kind}-${digest}`;
      const reason = flags.reason ?? `Found in ${saved.subject}: ${saved.summary ?? saved.kind}`;
      appendVector(flags.to, formatInVectors(subject), { id, reason, ...body });
      console.log(`Added ${plain(id)} to ${plain(flags.to)}. Name that file with --vectors, or in the config.`);
      if (subject.format === 'none' && !saved.pinned)
        console.log("Its result is the subject's own for the input in one chunk. Check that it is the right one.");
    });
  });
