// Lists the files of a project in which to look for a decoder and for samples.
import { type Dirent, readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';

const MOST_ENTRIES = 20_000;
const NOT_WRITTEN_BY_HAND = /^(\..*|node_modules|venv|dist|build|out|coverage|vendor|reports|target)$/;
const TEST_FOLDER = /^(__)?(tests?|specs?|e2e|mocks?|examples?|bench(marks?)?)(__)?$/i;
const DATA_FOLDER = /^(__)?(fixtures?|samples?|captures?|pcaps?|test[-_]?data)(__)?$/i;
const SOURCE = /(?<!\.(test|spec|d|config|min|bench))\.([cm]?[jt]s|[jt]sx)$/;

export interface ProjectFiles {
  sources: string[];
  /** Sources in Java and Python, tests among them. */
  foreign: string[];
  samples: string[];
  /** The project is too large to list whole. */
  partial: boolean;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

/** The shallowest files come first. Links are not followed. */
export function projectFiles(root: string): ProjectFiles {
  const found: ProjectFiles = { sources: [], foreign: [], samples: [], partial: false };
  const folders = [root];
  let seen = 0;
  for (const folder of folders) {
    const isData = relative(root, folder)
      .split(sep)
      .some((name) => DATA_FOLDER.test(name) || TEST_FOLDER.test(name));
    for (const entry of entriesOf(folder)) {
      if (++seen > MOST_ENTRIES) return { ...found, partial: true };
      const path = join(folder, entry.name);
      if (entry.isDirectory() && !NOT_WRITTEN_BY_HAND.test(entry.name)) folders.push(path);
      if (!entry.isFile()) continue;
      // Elsewhere, .hex and .bin are as likely to be firmware.
      if ((isData ? /\.(pcap|pcapng|hex|bin)$/i : /\.pcap(ng)?$/i).test(entry.name)) found.samples.push(path);
      else if (!isData && SOURCE.test(entry.name)) found.sources.push(path);
      else if (/\.(java|py)$/.test(entry.name)) found.foreign.push(path);
    }
  }
  return found;
}
