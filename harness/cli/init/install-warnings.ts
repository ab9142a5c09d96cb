// What would keep CI from installing framecheck, and the cure.
import { existsSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { shellWord } from '../../core/files.ts';
import { PACKAGE_ROOT, VERSION } from '../../core/package.ts';
import { isRecord } from '../../core/problem.ts';
import { manifestIn, type Project, pathFrom } from './project.ts';

const LOCAL = /^(?:file:|link:|portal:|git\+file:|(?=[./~]|[a-z]:[\\/]))(.*)/is;

function sourceWarning({ folder, workspace, repository, manager }: Project): string | undefined {
  const [listed] = [folder, workspace].flatMap((place) => {
    const { dependencies, devDependencies } = manifestIn(place);
    return [devDependencies, dependencies].flatMap((group) =>
      isRecord(group) && typeof group.framecheck === 'string' ? { place, source: group.framecheck } : [],
    );
  });
  // Go takes a folder named vendor for its modules, and Cargo empties it.
  const kept = ['go.mod', 'Cargo.toml'].some((name) => existsSync(join(folder, name))) ? 'third_party' : 'vendor';
  const mend = (from: string): string =>
    `Run: mkdir -p ${kept} && npm pack ${shellWord(from)} --pack-destination ${kept} && ${manager.addDev} ./${kept}/framecheck-${VERSION}.tgz, and commit the tarball. A git URL also works.`;
  if (!listed) return `package.json does not list framecheck, so CI will not have it. ${mend(resolve(PACKAGE_ROOT))}`;
  const path = LOCAL.exec(listed.source)?.[1];
  if (path === undefined) return undefined;
  const target = resolve(listed.place, path);
  if (!isAbsolute(path) && !path.startsWith('~') && !/^\.\.(\/|$)/.test(pathFrom(repository, target))) return undefined;
  const from = existsSync(target) ? target : resolve(PACKAGE_ROOT);
  return `framecheck is installed from ${listed.source}, which CI will not have. ${mend(from)}`;
}

export function installWarnings(project: Project): string[] {
  const { workspace, manager, clues } = project;
  return [
    sourceWarning(project),
    !clues.lock && `the workflow needs a lock file. Run ${manager.name} install, and commit ${manager.locks[0]}.`,
    existsSync(join(workspace, '.pnp.cjs')) &&
      "framecheck is not tested under Plug'n'Play. If a subject does not load, set nodeLinker: node-modules in .yarnrc.yml.",
  ].filter((warning) => typeof warning === 'string');
}
