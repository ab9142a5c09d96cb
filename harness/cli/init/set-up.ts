import { lstatSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { count } from '../../core/difference.ts';
import { onDisk } from '../../core/files.ts';
import { at, Problem } from '../../core/problem.ts';
import { plain } from '../../report/plain-text.ts';
import { CONFIG_FILES, DEFAULT_OUT } from '../../run/settings/settings.ts';
import { type Answers, answersFor, type InitFlags } from './answers.ts';
import { installWarnings } from './install-warnings.ts';
import { languageOf, starterIn } from './languages/starter.ts';
import { type Project, pathFrom, projectAt } from './project.ts';
import { withQuestions } from './questions.ts';
import type { Starter } from './starter.ts';
import { type Remark, starterFor } from './starter.ts';
import { configText, quoted } from './subject-text.ts';
import { testCommandOf } from './test-command.ts';
import { pagesWorkflowText, workflowText } from './workflow.ts';

const say = ([word, text]: Remark): void => console.log(plain(`${word.padEnd(7)} ${text}`));
const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

function moveAside(path: string): void {
  let backup = `${path}.bak`;
  for (let count = 2; exists(backup); count++) backup = `${path}.${count}.bak`;
  renameSync(path, backup);
  say(['Moved', `${path} to ${backup}`]);
}

/** `names` are those under which the project may already have the file. A new one gets the first. */
function create(names: readonly string[], text: string, force = false, quiet = false): boolean {
  const paths = names.map((name) => relative('', name));
  return at(paths[0], () =>
    onDisk('written', () => {
      const taken = paths.filter(exists);
      if (taken.length && !force) {
        if (!quiet) say(['Kept', `${taken[0]}, which is already there`]);
        return false;
      }
      taken.forEach(moveAside);
      mkdirSync(dirname(paths[0]), { recursive: true });
      writeFileSync(paths[0], text, { flag: 'wx' });
      if (!quiet) say(['Wrote', paths[0]]);
      return true;
    }),
  );
}

/** Each package of a workspace gets a workflow of its own. Any other project is not written outside of. */
function workflowNames({ folder, workspace, repository }: Project): string[] {
  const member = pathFrom(workspace, folder).replace(/\W+/g, '-');
  const stem = join(member ? repository : folder, '.github/workflows', member ? `framecheck-${member}` : 'framecheck');
  return [`${stem}.yml`, `${stem}.yaml`];
}

/** Writes the files that are not there yet, and gives their paths. Many are told of in one line. */
function createAll(folder: string, files: Record<string, string>, what: string, force?: boolean): string[] {
  const paths = Object.keys(files);
  const quiet = paths.length > 3;
  const written = paths.filter((path) => create([join(folder, path)], files[path], force, quiet));
  const place = quiet && relative('', join(folder, dirname(paths[0])));
  if (quiet && written.length) say(['Wrote', `${count(written.length, what)} in ${place}`]);
  if (quiet && written.length < paths.length)
    say(['Kept', `${count(paths.length - written.length, what)} already in ${place}`]);
  return written;
}

/** On a terminal, it asks. */
async function starterOf(project: Project, flags: InitFlags): Promise<Starter> {
  const { stdin, stdout, env } = process;
  const { folder } = project;
  const asks = stdin.isTTY && stdout.isTTY && !flags.yes && !env.CI;
  const isGuided = [flags.tests, flags.decoder, flags.samples, flags.format, flags.language].some(
    (flag) => flag !== undefined,
  );
  const offer = isGuided ? undefined : testCommandOf(project);
  let { tests } = flags;
  if (offer && asks) {
    const question = 'Command of the tests to learn from, or "none"';
    const answer = (await withQuestions(stdin, stdout, (ask) => ask(question, offer, String))) ?? offer;
    tests = answer === 'none' ? undefined : answer;
  }
  if (tests !== undefined) return (await import('./tests/starter.ts')).starterFromTests(tests, folder, flags);
  if (flags.timeLimit !== undefined) throw new Problem('--time-limit: it is the limit of --tests, which is not given');

  const language = languageOf(folder, flags);
  const answers = (): Promise<Answers> =>
    asks ? withQuestions(stdin, stdout, (ask) => answersFor(folder, flags, ask)) : answersFor(folder, flags);
  const starter = language ? starterIn(language, folder, flags) : await starterFor(await answers(), folder);
  if (offer && !asks)
    starter.remarks.push([
      'Note',
      `framecheck init --tests "${offer}" would take the decoders and samples from your tests.`,
    ]);
  return starter;
}

export async function setUp(path: string, flags: InitFlags): Promise<void> {
  const project = projectAt(resolve(path));
  const { folder, workspace, repository, manager } = project;
  const starter = await starterOf(project, flags);
  starter.remarks.forEach(say);
  const paths = Object.keys(starter.subjects);
  const fresh = createAll(folder, starter.subjects, 'subject', flags.force);
  const written = fresh.length > 0;
  if (written) createAll(folder, starter.samples ?? {}, 'sample', flags.force);
  createAll(folder, starter.unfinished ?? {}, 'unfinished subject', flags.force);
  for (const [name, text] of Object.entries(starter.files ?? {})) create([join(folder, name)], text, flags.force);
  if (!paths.length)
    throw new Problem('no decoder could be made to work, so there is no config yet. Finish one of those subjects.');
  // A new .ts config would be read in place of one with another ending.
  const configs = CONFIG_FILES.map((name) => join(folder, name));
  const listed = create(configs, configText(paths, starter.build), flags.force);
  create(workflowNames(project), workflowText(project, starter), flags.force);
  const pagesNames = workflowNames(project).map((name) => name.replace(/\.\w+$/, '-pages$&'));
  if (flags.pages && create(pagesNames, pagesWorkflowText(project, starter), flags.force))
    say(['Edit', "the repository's settings: under Pages, choose GitHub Actions as the source."]);

  if (!written && !starter.stock) say(['Note', 'The subject was not written. --force writes it.']);
  if (written && !listed) say(['Edit', `your config: add ${fresh.join(', ')} to its "subjects".`]);
  if (workspace === folder && repository !== folder)
    say(['Warning', `GitHub reads workflows only at the root of a repository. Move it to ${repository}.`]);
  for (const warning of installWarnings(project)) say(['Warning', warning]);
  if (starter.install && flags.tests === undefined) say(['Install', `its packages first: ${starter.install}`]);
  if (starter.build)
    say(
      listed
        ? ['Build', `runs before each check: ${starter.build}`]
        : ['Edit', `your config: add build: ${quoted(starter.build)}`],
    );
  const place = relative('', folder) && `, in ${relative('', folder)}`;
  console.log(
    `\n${plain(`Next${place}: ${manager.exec} framecheck run${listed || !written ? '' : ` ${fresh.join(' ')}`}`)}`,
  );
  console.log(`Its output goes to ${DEFAULT_OUT}, which belongs in .gitignore.`);
  console.log(`Once it passes, ${manager.exec} framecheck record stores what the decoder does, to notice any change.`);
}
