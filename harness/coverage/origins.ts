// Leads a position in JavaScript back to the source that it was compiled from.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Tracing from '@jridgewell/trace-mapping';

/** Lines count from 1 and columns from 0. */
export interface Position {
  file: string;
  line: number;
  column: number;
}

const tracing = (): typeof Tracing => createRequire(import.meta.url)('@jridgewell/trace-mapping');

/** A source map, with those of its sources that are on disk. */
interface Step {
  map: Tracing.TraceMap;
  files: (string | undefined)[];
}

function linkedMap(file: string): { json: string; url: URL } | undefined {
  const link = [...readFileSync(file, 'utf8').matchAll(/^\/\/[#@] sourceMappingURL=(\S+)\s*$/gm)].at(-1)?.[1];
  if (!link) return undefined;
  const inline = /^data:[^,]*base64,(.*)/.exec(link)?.[1];
  const url = new URL(inline ? '' : link, pathToFileURL(file));
  return { json: inline ? Buffer.from(inline, 'base64').toString() : readFileSync(url, 'utf8'), url };
}

/** The text of the map that a build left for `file`, and which of its sources are there. */
export function builtMapOf(file: string): string {
  try {
    const { json = '{}', url } = linkedMap(file) ?? {};
    const { sourceRoot = '', sources = [] }: { sourceRoot?: string; sources?: string[] } = JSON.parse(json);
    const root = sourceRoot.replace(/[^/]$/, '$&/');
    return json + sources.map((source) => existsSync(new URL(root + source, url)));
  } catch {
    return '';
  }
}

/** The map that a build left for `file`, unless none of its sources is there to look at. */
function builtStep(file: string): Step | undefined {
  try {
    const linked = linkedMap(file);
    if (!linked) return undefined;
    const map = tracing().AnyMap(linked.json, linked.url.href);
    const files = map.resolvedSources.map((source) =>
      source.startsWith('file:') && existsSync(new URL(source)) ? fileURLToPath(source) : undefined,
    );
    tracing().decodedMappings(map);
    return files.some(Boolean) ? { map, files } : undefined;
  } catch {
    // Packages often name a map that they do not ship.
    return undefined;
  }
}

/** The files that a built one was made of, if it has a source map. */
export function mappedSources(file: string): string[] | undefined {
  return builtStep(file)?.files.filter((source) => source !== undefined);
}

function follow({ map, files }: Step, from: Position): Position | undefined {
  const segments = tracing().decodedMappings(map)[from.line - 1] ?? [];
  const segment = tracing().traceSegment(map, from.line - 1, from.column) ?? segments[0];
  if (!segment || segment.length === 1) return undefined;
  const file = files[segment[1]];
  return file === undefined ? undefined : { file, line: segment[2] + 1, column: segment[3] };
}

/** Where the code that runs as one file comes from. */
export class Origins {
  readonly #file: string;
  readonly #compiled: Step | undefined;
  readonly #built: Step | undefined;

  /** `map` is that of our own compilation, if there was one. */
  constructor(file: string, map: string | undefined) {
    this.#file = file;
    this.#compiled = map === undefined ? undefined : { map: new (tracing().TraceMap)(map), files: [file] };
    this.#built = builtStep(file);
  }

  get isMapped(): boolean {
    return (this.#compiled ?? this.#built) !== undefined;
  }

  /** Nothing for a line that our compiler made up. */
  of(line: number, column: number): Position | undefined {
    const given = { file: this.#file, line, column };
    const inFile = this.#compiled ? follow(this.#compiled, given) : given;
    return (inFile && this.#built && follow(this.#built, inFile)) ?? inFile;
  }

  /** Whether these lines are all a compiler's own, as its helper functions are. */
  isMadeUp(line: number, endLine: number): boolean {
    const step = this.#compiled ?? this.#built;
    const lines =
      step &&
      tracing()
        .decodedMappings(step.map)
        .slice(line - 1, endLine);
    return lines?.every((segments) => segments.every(({ length }) => length === 1)) ?? false;
  }
}
