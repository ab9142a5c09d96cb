// Makes sure that a comparison is one: that today's side runs today's source, and the base's side the base's.

import { mkdtempSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { pathWithin } from '../../core/earlier-copy.ts';
import { nearPath } from '../../core/files.ts';
import { Problem } from '../../core/problem.ts';
import { entriesOn } from '../../executors/jvm/class-files.ts';
import { flagsLike, javac } from '../../executors/jvm/javac.ts';
import { portable } from '../../store/finding-file.ts';
import type { Checkout } from './checkout.ts';
import type { Change, Revision } from './git.ts';
import { type Artifact, areSame, type Loaded } from './loaded-files.ts';
import { classesReached, INSTALLED, productFinder, type Repository, type Source } from './products.ts';
import { isCode, isDocOrTest, JVM_SOURCE, withoutComments } from './source-files.ts';

/** A larger file is no source. */
const MOST_BYTES = 16 * 2 ** 20;

export const NAME_A_BUILD = 'Name the command that builds the project, with --build or as "build" in the config.';
const MEND_THE_BUILD = 'The "build" command must make it anew from that source, inside the folder that it runs in.';

function bytesOf(file: string): Buffer | undefined {
  try {
    return statSync(file).size > MOST_BYTES ? undefined : readFileSync(file);
  } catch {
    return undefined;
  }
}

export class Proof {
  readonly #checkout: Checkout;
  readonly #repository: Repository;
  readonly #committed: Set<string>;
  /** The files that have changed in more than their comments, and those of them that may be a source. */
  readonly #edited: string[];
  readonly #sources: (Source & Change)[];

  /** `all` is what each of today's subjects has loaded. */
  constructor(revision: Revision, changes: readonly Change[], checkout: Checkout, all: readonly Loaded[]) {
    const { today, copy } = checkout;
    this.#checkout = checkout;
    this.#committed = revision.committedFiles();
    const loaded = new Set(all.flatMap(({ files }) => [...files.keys()]));
    this.#repository = { root: today, files: new Set(revision.filesToday()), loaded };
    const commented = new Set<string>();
    this.#sources = changes.flatMap(({ path, before }) => {
      if (before === undefined && (!isCode(path) || path.split('/').includes('node_modules'))) return [];
      const [now, then] = [bytesOf(join(today, path)), before === undefined ? undefined : bytesOf(join(copy, before))];
      const bare = (bytes: Buffer): string => withoutComments(path, bytes.toString('latin1'));
      const alike = now && then && bare(now) === bare(then);
      if (alike && before === path) commented.add(path);
      return !now || alike ? [] : { path, before, versions: then ? [now, then] : [now] };
    });
    this.#edited = changes.map(({ path }) => path).filter((path) => !commented.has(path));
  }

  /** Whether loaded code, samples and settings are all the same on both sides, so that no case could tell them apart. */
  isUnchanged(ours: Loaded, theirs: Loaded): boolean {
    const reached = ours.classes ? classesReached(ours, this.#repository) : new Set();
    const classes = [...ours.entries.values()].filter(
      (entry) => reached.has(entry) || (entry.name.endsWith('.class') && entry.file.endsWith('.jar')),
    );
    const isNamed = (path: string): boolean =>
      [...ours.files.values()].some(
        ({ name, bytes }) => !INSTALLED.test(name) && bytes().includes(posix.parse(path).name),
      );
    // Any other file may be read, or loaded, only once a case needs it. One of another subject's would have to be named.
    const isAccountedFor = (path: string): boolean =>
      isDocOrTest(path) ||
      ours.files.has(path) ||
      (ours.classes !== undefined && JVM_SOURCE.test(path)) ||
      (this.#repository.loaded.has(path) && !isNamed(path));
    return (
      ours.samples === theirs.samples &&
      this.#edited.every(isAccountedFor) &&
      ours.files.size === theirs.files.size &&
      [...ours.files.values()].every((file) => areSame(file, theirs.files.get(file.name))) &&
      classes.every((entry) => areSame(entry, theirs.entries.get(entry.name)))
    );
  }

  /** Whether the two trees differ only in modules that are loaded already, so that a case reads the same files in either. */
  differsOnlyInCode(ours: Loaded, theirs: Loaded): boolean {
    const isLoaded = (path: string): boolean => isCode(path) && (ours.files.has(path) || theirs.files.has(path));
    return !this.#checkout.built && this.#edited.every(isLoaded);
  }

  /** Whether a subject runs files that are in the working tree but not in git, other than installed packages. */
  needsBuilding(loaded: Loaded | undefined): boolean {
    const { root, files } = this.#repository;
    return [...(loaded?.files.values() ?? []), ...(loaded?.entries.values() ?? [])].some(({ file }) => {
      const path = pathWithin(root, file);
      return (
        path !== undefined &&
        !INSTALLED.test(portable(path)) &&
        (!files.has(portable(path)) || /\.(class|jar)$/.test(path))
      );
    });
  }

  /** Raises a problem if a change to the subject's source would not be seen. */
  async demand(ours: Loaded, theirs: Loaded): Promise<void> {
    const productsOf = this.#sources.length ? productFinder(ours, this.#repository) : undefined;
    for (const source of this.#sources) {
      const { path, before } = source;
      const { artifacts = [], guessed } = productsOf?.(source) ?? {};
      if (!artifacts.length) continue;
      const earlier = artifacts.map(({ name }) => theirs.files.get(name) ?? theirs.entries.get(name));
      const same = before !== undefined && artifacts.every((artifact, index) => areSame(artifact, earlier[index]));
      const shared = artifacts.every(({ file }, index) => file === earlier[index]?.file);
      const older = artifacts.every((artifact) => this.#isOlder(artifact, path));
      const rebuilt = !shared && artifacts.some((artifact) => this.#isMadeByBuild(artifact));
      // A build may rightly leave a file as it is, or make the same bytes of other source, but not both.
      if (rebuilt ? guessed || !(same && older) : (guessed && before === undefined) || !(same || older)) continue;
      if (!older && !shared && before === path && (await this.#compilesTo(path, artifacts, ours))) continue;
      const [named, made] = [join(this.#checkout.today, path), artifacts[0].file].map(nearPath);
      const what = older
        ? `${made} is older than its source, ${named}`
        : `${named} has changed, but both versions would run the same ${named === made ? 'bytes of it' : made}`;
      throw new Problem(`${what}. ${this.#checkout.built ? MEND_THE_BUILD : NAME_A_BUILD}`);
    }
  }

  #isOlder({ name, file }: Artifact, source: string): boolean {
    if (this.#committed.has(source) && this.#committed.has(name)) return false;
    return statSync(file).mtimeMs < statSync(join(this.#checkout.today, source)).mtimeMs;
  }

  /** Whether the base's build wrote it. A class in a jar must be what today's build has compiled, since jars are also copied. */
  #isMadeByBuild({ name, bytes }: Artifact): boolean {
    const { written, today } = this.#checkout;
    return written.some(
      (path) => path === name || (path.endsWith(`/${name}`) && bytesOf(join(today, path))?.equals(bytes())),
    );
  }

  /** Whether these classes are what today's source gives. Then the edit is one that leaves no trace in them. */
  async #compilesTo(path: string, classes: readonly Artifact[], { classes: given }: Loaded): Promise<boolean> {
    if (!given || !path.endsWith('.java')) return false;
    const folder = mkdtempSync(join(dirname(this.#checkout.copy), 'classes-'));
    const flags = flagsLike(classes.map(({ bytes }) => bytes()));
    if (await javac(folder, given.path, [join(this.#checkout.today, path)], flags)) return false;
    const made = entriesOn([folder]);
    return classes.every((entry) => areSame(entry, made.get(entry.name)));
  }
}
