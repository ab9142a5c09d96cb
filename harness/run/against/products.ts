// Finds, among what a subject has loaded, what was made of a source file. A file with no products is not the subject's.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { mappedSources } from '../../coverage/origins.ts';
import { textsIn } from '../../executors/jvm/class-files.ts';
import type { Artifact, Loaded } from './loaded-files.ts';
import { GRAMMAR, isCode, isDocOrTest, JVM_SOURCE, NATIVE_SOURCE, SCRIPT_SOURCE } from './source-files.ts';

export interface Source {
  /** In the repository. */
  path: string;
  /** Its bytes today, and in the base if it is there. */
  versions: Buffer[];
}

export interface Products {
  artifacts: Artifact[];
  /** They do not name their sources, so this may not be one of them. */
  guessed?: boolean;
}

export interface Repository {
  root: string;
  /** Those that git does not ignore. */
  files: ReadonlySet<string>;
  /** Those that some subject loads as they are. */
  loaded: ReadonlySet<string>;
}

export const INSTALLED = /(?:^|\/)(?:node_modules|site-packages|dist-packages)\/(.*)/;
const OUTPUT_FOLDER = /^(|.*\/)(dist|build|out)\//;
/** ELF, Mach-O, Windows and WebAssembly. */
const NATIVE_MAGIC = /^(7f454c46|c[ef]faedfe|cafebabe|4d5a|0061736d)/;
const LOADS_BY_NAME = /^(forName|loadClass|java\/util\/ServiceLoader)$/;

const stemOf = (path: string): string => path.replace(/\.[^./]*$/, '');
const outerOf = (name: string): string => name.replace(/(\$[^/]*)?\.class$/, '');

/** The project's classes that the handlers lead to. All of them, if any loads others by name. */
export function classesReached({ entries, classes }: Loaded, { files }: Repository): Set<Artifact> {
  const stems = new Set([...files].filter((path) => JVM_SOURCE.test(path)).map((path) => posix.basename(stemOf(path))));
  const folders = [
    ...new Set([...files].filter((path) => JVM_SOURCE.test(path)).map((path) => `/${posix.dirname(path)}`)),
  ];
  const isOwn = ({ name, file }: Artifact): boolean =>
    file.endsWith('.class') ||
    (stems.has(posix.basename(outerOf(name)).replace(/Kt$/, '')) &&
      (!name.includes('/') || folders.some((folder) => folder.endsWith(`/${posix.basename(posix.dirname(name))}`))));
  const own = new Map([...entries].filter(([name, entry]) => name.endsWith('.class') && isOwn(entry)));
  const reached = new Set<Artifact>();
  const follow = (name: string): unknown => {
    const entry = own.get(`${name.replaceAll('.', '/')}.class`);
    return entry && reached.add(entry);
  };
  follow(classes?.root ?? '');
  for (const entry of reached) {
    for (const text of textsIn(entry.bytes())) {
      if (LOADS_BY_NAME.test(text)) return new Set(own.values());
      for (const name of [text, ...[...text.matchAll(/L([^;<()]+)[;<]/g)].map(([, inner]) => inner)]) follow(name);
    }
  }
  return reached;
}

/** For the JVM: the classes of a source file, a resource, or the classes that a grammar may have given. */
function onClassPath(loaded: Loaded, repository: Repository): (source: Source) => Products {
  let reached: Set<Artifact> | undefined;
  const reach = (): Set<Artifact> => {
    reached ??= classesReached(loaded, repository);
    return reached;
  };
  return ({ path, versions: [text] }) => {
    if (GRAMMAR.test(path) && path.includes('src/main/')) {
      const written = [...repository.files].filter((file) => JVM_SOURCE.test(file)).map(stemOf);
      const isGenerated = ({ name }: Artifact): boolean =>
        !name.includes('FramecheckHandlers') && !written.some((stem) => stem.endsWith(outerOf(name)));
      return { artifacts: [...reach()].filter(isGenerated), guessed: true };
    }
    if (!JVM_SOURCE.test(path)) {
      const resource = loaded.entries.get(/(?:^|\/)main\/resources\/(.*)/.exec(path)?.[1] ?? '');
      return { artifacts: resource ? [resource] : [] };
    }
    const folder = /^\s*package\s+([\w.]+)/m.exec(text.toString())?.[1].replaceAll('.', '/') ?? '.';
    const file = posix.basename(path);
    const artifacts = [...loaded.entries.values()].filter(
      ({ name, bytes }) =>
        name.endsWith('.class') &&
        posix.dirname(name) === folder &&
        (posix.basename(outerOf(name)) === stemOf(file) || textsIn(bytes()).includes(file)),
    );
    // Only javac leaves a trace of the class that it has copied a constant from.
    const isUsed = !path.endsWith('.java') || artifacts.some((artifact) => reach().has(artifact));
    return { artifacts: isUsed ? artifacts : [] };
  };
}

/** For modules and programs, the best evidence first: the file itself, a source map, a like path, a copy, a like language. */
function amongFiles({ files }: Loaded, repository: Repository): (source: Source) => Products {
  const { root } = repository;
  const all = [...files.values()];
  const own = all.filter(({ name }) => !INSTALLED.test(name));
  const maps = new Map(own.map((each) => [each, /\.[cm]?js$/.test(each.name) ? mappedSources(each.file) : undefined]));
  const unmapped = own.filter((each) => !maps.get(each));
  const natives = own.filter(({ bytes }) => NATIVE_MAGIC.test(bytes().toString('hex', 0, 4)));
  const isBuilt = ({ name }: Artifact): boolean => !repository.files.has(name) || OUTPUT_FOLDER.test(name);

  const byPath = (path: string): Artifact[] => {
    const [, project, inner] = /^(|.*\/)src\/(.*)/.exec(stemOf(path)) ?? [];
    return unmapped.filter((artifact) => {
      const { name } = artifact;
      if (GRAMMAR.test(path))
        return (
          /^(_pb2?|\.pb)?$/.test(posix.basename(stemOf(name)).replace(posix.basename(stemOf(path)), '')) &&
          isBuilt(artifact)
        );
      if (!SCRIPT_SOURCE.test(path) || !/\.[cm]?js$/.test(name)) return false;
      if (stemOf(name) === stemOf(path)) return !/\.[cm]?js$/.test(path);
      const isOutput = isBuilt(artifact) || name.startsWith(`${project}lib/`);
      return inner !== undefined && isOutput && name.startsWith(project) && stemOf(name).endsWith(`/${inner}`);
    });
  };
  const copies = ({ path, versions }: Source): Artifact[] =>
    all.filter(({ name, bytes }) => {
      if (posix.basename(name) !== posix.basename(path) || repository.files.has(name)) return false;
      const module = path.endsWith('.py') ? INSTALLED.exec(name)?.[1] : undefined;
      if (module?.includes('/') && `/${path}`.endsWith(`/${module}`)) return true;
      // Short files are often alike by chance.
      return versions.some((version) => version.length > 100 && version.equals(bytes()));
    });
  const byLanguage = (path: string): Artifact[] => {
    if (NATIVE_SOURCE.test(path)) return natives;
    if (JVM_SOURCE.test(path)) return own.filter(({ name }) => name.endsWith('.jar'));
    return unmapped.filter(({ name }) => {
      const [output, project] = OUTPUT_FOLDER.exec(name) ?? [];
      if (!output || !SCRIPT_SOURCE.test(path) || !path.startsWith(`${project}src/`)) return false;
      // It is in no bundle if it has a built file of its own.
      return !existsSync(join(root, output + stemOf(path.slice(`${project}src/`.length)) + posix.extname(name)));
    });
  };

  return (source) => {
    const { path } = source;
    const itself = files.get(path);
    if (itself) return { artifacts: [itself] };
    const mapped = own.filter((artifact) => maps.get(artifact)?.includes(join(root, path)));
    if (mapped.length || isDocOrTest(path) || path.endsWith('.d.ts')) return { artifacts: mapped };
    const named = [...byPath(path), ...(repository.loaded.has(path) ? [] : copies(source))];
    return named.length || !isCode(path) ? { artifacts: named } : { artifacts: byLanguage(path), guessed: true };
  };
}

export function productFinder(loaded: Loaded, repository: Repository): (source: Source) => Products {
  const [inFiles, inClasses] = [amongFiles(loaded, repository), loaded.classes && onClassPath(loaded, repository)];
  return (source) => {
    const found = inFiles(source);
    return found.artifacts.length || !inClasses ? found : inClasses(source);
  };
}
