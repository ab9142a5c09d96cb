// How many one-token changes to published decoders the gate notices, and whether it passes those that do no harm.
import { Command } from 'commander';
import { Random } from '../../harness/core/random.ts';
import { printTable } from './figures/measure.ts';
import { DECODERS, type Decoder, REFACTORING } from './mutants/decoders.ts';
import { applied, harmlesslyEdited, type Mutant, mutantsOf } from './mutants/edits.ts';
import { type Outcome, Project } from './mutants/project.ts';
import { groundTruth } from './mutants/truth.ts';

const PARTS = ['gate', 'against', 'recording', 'refactoring'];
const AGAINST = ['--against', 'git:HEAD'];

function someOf(names: string[]): (list: string) => string[] {
  return (list) =>
    list
      .split(',')
      .map((name) => (names.includes(name) ? name : command.error(`"${name}" is not one of ${names.join(', ')}`)));
}

const whole = (text: string): number =>
  /^\d+$/.test(text) ? Number(text) : command.error(`"${text}" is not a whole number`);
const names = DECODERS.map(({ name }) => name);
const command: Command = new Command('npm run bench -- mutants')
  .option('--mutants <n>', 'how many count for each decoder', whole, 6)
  .option('--seed <n>', 'chooses the mutants', whole, 1)
  .option('--decoders <list>', 'which to change', someOf(names), names)
  .option('--parts <list>', 'what to measure', someOf(PARTS), PARTS);
const flags = command.parse().opts<{ mutants: number; seed: number; decoders: string[]; parts: string[] }>();
const wants = (part: string): boolean => flags.parts.includes(part);

/** Tokens are drawn until enough of their changes alter the output on a valid stream. */
function drawMutants(project: Project, { name, files }: Decoder, truth: () => string | undefined): Mutant[] {
  const random = new Random(flags.seed, name);
  const tokens = files.flatMap((file) => mutantsOf(file, project.read(file)));
  const counted: Mutant[] = [];
  while (tokens.length && counted.length < flags.mutants) {
    const mutant = random.pick(tokens.splice(random.below(tokens.length), 1)[0]);
    if (project.with(mutant.file, (source) => applied(source, mutant), truth) === 'altered') counted.push(mutant);
  }
  return counted;
}

function countNoticed(project: Project, label: string, mutants: readonly Mutant[], args: string[]): number {
  return mutants.filter((mutant) => {
    const { file, line, start, end, replacement } = mutant;
    const { status, findings } = project.with(
      file,
      (source) => applied(source, mutant),
      () => project.framecheck('run', ...args),
    );
    if (status === 1 && findings > 0) return true;
    const source = project.read(file);
    const marked = applied(source, { start, end, replacement: `⟦${source.slice(start, end)} → ${replacement}⟧` });
    console.error(`${label} missed ${file}:${line} (exit code ${status}): ${marked.split('\n')[line - 1].trim()}`);
    return false;
  }).length;
}

function expectPass(label: string, outcome: Outcome): Outcome {
  if (outcome.status === 0) return outcome;
  console.error(`${label} was not passed:\n${outcome.output}`);
  process.exitCode = 1;
  return outcome;
}

function inProject<T>(decoder: Decoder, work: (project: Project) => T): T {
  const project = new Project(decoder);
  try {
    return work(project);
  } finally {
    project.remove();
  }
}

interface Row {
  name: string;
  mutants: number;
  against: number;
  recording: number;
  /** The runs on the harmless edit. */
  gate?: Outcome;
  replay?: Outcome;
}

function measure(decoder: Decoder, project: Project): Row {
  const { name, files } = decoder;
  const truth = groundTruth(project, decoder.streams());
  const harmless = <T>(work: () => T): T => project.with(files[0], harmlesslyEdited, work);
  const passes = (...args: string[]): Outcome =>
    expectPass(
      `${name}: a harmless edit`,
      harmless(() => project.framecheck('run', ...args)),
    );
  if (harmless(truth) !== 'same') throw new Error(`${name}: the harmless edit alters the output`);
  const mutants = drawMutants(project, decoder, truth);
  const row: Row = { name, mutants: mutants.length, against: 0, recording: 0 };
  if (wants('gate')) {
    project.prepare('baseline');
    row.gate = passes(...AGAINST);
  }
  if (wants('against'))
    row.against = countNoticed(project, `${name}: --against`, mutants, [...AGAINST, '--checks', 'vectors']);
  // Until there is a recording, the check of vectors has nothing to run, and --against has no inputs to borrow.
  if (wants('recording')) {
    project.prepare('record');
    row.replay = passes('--checks', 'vectors');
    row.recording = countNoticed(project, `${name}: the recording`, mutants, ['--checks', 'vectors']);
  }
  console.error(`${name}: ${cells(row).slice(1).join(', ')}`);
  return row;
}

const verdict = (outcomes: readonly (Outcome | undefined)[]): string =>
  !outcomes.some(Boolean) ? '' : outcomes.every((outcome) => !outcome || outcome.status === 0) ? 'passed' : 'FAILED';

function cells(row: Row): string[] {
  const rate = (part: 'against' | 'recording'): string =>
    wants(part) && row.mutants ? `${row[part]} (${Math.floor((100 * row[part]) / row.mutants)}%)` : '';
  return [
    row.name,
    String(row.mutants),
    rate('against'),
    rate('recording'),
    verdict([row.gate, row.replay]),
    row.gate?.seconds.toFixed(1) ?? '',
  ];
}

const rows = DECODERS.filter(({ name }) => flags.decoders.includes(name)).map((decoder) =>
  inProject(decoder, (project) => measure(decoder, project)),
);
const total = (key: 'mutants' | 'against' | 'recording'): number => rows.reduce((sum, row) => sum + row[key], 0);
const all: Row = { name: 'all', mutants: total('mutants'), against: total('against'), recording: total('recording') };
printTable(
  ['decoder', 'mutants', '--against', 'recording', 'harmless edit', 'whole gate, s'],
  [...rows, all].map(cells),
);

if (wants('refactoring')) {
  const { before, after } = REFACTORING;
  const label = `${before.dependency} → ${after.dependency}`;
  inProject(before, (project) => {
    project.prepare('record');
    project.install(after);
    console.log(
      `${label}: ${verdict([expectPass(label, project.framecheck('run', ...AGAINST, '--checks', 'vectors'))])}`,
    );
  });
}
