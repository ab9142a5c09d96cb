import { lstatSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { onDisk } from '../../core/files.ts';
import { at } from '../../core/problem.ts';
import { plain } from '../../report/plain-text.ts';
import { CONFIG_FILES, DEFAULT_OUT } from '../../run/settings/settings.ts';
import { type Answers, answersFor, type InitFlags } from './answers.ts';
import { installWarnings } from './install-warnings.ts';
import { languageOf, starterIn } from './languages/starter.ts';
import { type Project, pathFrom, projectAt } from './project.ts';
import { withQuestions } from './questions.ts';
import { type Remark, starterFor } from './starter.ts';
import { configText, quoted } from './subject-text.ts';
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
function create(names: readonly string[], text: string, force = false): boolean {
  const paths = names.map((name) => relative('', name));
  return at(paths[0], () =>
    onDisk('written', () => {
      const taken = paths.filter(exists);
      if (taken.length && !force) {
        say(['Kept', `${taken[0]}, which is already there`]);
        return false;
      }
      taken.forEach(moveAside);
      mkdirSync(dirname(paths[0]), { recursive: true });
      writeFileSync(paths[0], text, { flag: 'wx' });
      say(['Wrote', paths[0]]);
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

/** On a terminal, it asks. */
function settle(folder: string, flags: InitFlags): Promise<Answers> {
  const { stdin, stdout, env } = process;
  return stdin.isTTY && stdout.isTTY && !flags.yes && !env.CI
    ? withQuestions(stdin, stdout, (ask) => answersFor(folder, flags, ask))
    : answersFor(folder, flags);
}

export async function setUp(path: string, flags: InitFlags): Promise<void> {
  const project = projectAt(resolve(path));
  const { folder, workspace, repository, manager } = project;
  const language = languageOf(folder, flags);
  const starter = language ? starterIn(language, folder, flags) : await starterFor(await settle(folder, flags), folder);
  starter.remarks.forEach(say);

  const written = create([join(folder, starter.path)], starter.text, flags.force);
  for (const [name, text] of Object.entries(starter.files ?? {})) create([join(folder, name)], text, flags.force);
  // A new .ts config would be read in place of one with another ending.
  const configs = CONFIG_FILES.map((name) => join(folder, name));
  const listed = create(configs, configText(starter.path, starter.build), flags.force);
  create(workflowNames(project), workflowText(project, starter), flags.force);
  const pagesNames = workflowNames(project).map((name) => name.replace(/\.\w+$/, '-pages$&'));
  if (flags.pages && create(pagesNames, pagesWorkflowText(project, starter), flags.force))
    say(['Edit', "the repository's settings: under Pages, choose GitHub Actions as the source."]);

  if (!written && !starter.stock) say(['Note', 'The subject was not written. --force writes it.']);
  if (written && !listed) say(['Edit', `your config: add ${starter.path} to its "subjects".`]);
  if (workspace === folder && repository !== folder)
    say(['Warning', `GitHub reads workflows only at the root of a repository. Move it to ${repository}.`]);
  for (const warning of installWarnings(project)) say(['Warning', warning]);
  if (starter.install) say(['Install', `its packages first: ${starter.install}`]);
  if (starter.build)
    say(
      listed
        ? ['Build', `runs before each check: ${starter.build}`]
        : ['Edit', `your config: add build: ${quoted(starter.build)}`],
    );
  const place = relative('', folder) && `, in ${relative('', folder)}`;
  console.log(
    `\n${plain(`Next${place}: ${manager.exec} framecheck run${listed || !written ? '' : ` ${starter.path}`}`)}`,
  );
  console.log(`Its output goes to ${DEFAULT_OUT}, which belongs in .gitignore.`);
  console.log(`Once it passes, ${manager.exec} framecheck record stores what the decoder does, to notice any change.`);
}
