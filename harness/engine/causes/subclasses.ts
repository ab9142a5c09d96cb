// Where a decoder is built on base classes of its own, those serve many decoders and are the less likely to be wrong.
import type { SourceLine } from '../../core/explanation.ts';
import { linesOf } from '../../coverage/source-text.ts';

const CLASS_HEAD = /\bclass(?: (?!extends\b)([\w$]+))?(?:<.*>)?(?: extends ([\w$]+))?.*\{\s*$/;

function classAround({ file, line }: SourceLine): RegExpExecArray | null {
  const lines = linesOf(file);
  for (let index = line - 1, depth = Number.POSITIVE_INFINITY; index >= 0 && depth > 0; index--) {
    const indent = lines[index]?.search(/\S/) ?? -1;
    if (indent < 0 || indent >= depth) continue;
    depth = indent;
    const head = CLASS_HEAD.exec(lines[index]);
    if (head) return head;
  }
  return null;
}

/** Of the places that a case ran, those in a class that extends another of them and that none of them extends. */
export function inLastSubclass<P extends SourceLine>(places: readonly P[]): Set<P> {
  const heads = places.map(classAround);
  const names = new Set(heads.flatMap((head) => head?.[1] ?? []));
  const parents = new Set(heads.flatMap((head) => head?.[2] ?? []));
  return new Set(
    places.filter((_, index) => names.has(heads[index]?.[2] ?? '') && !parents.has(heads[index]?.[1] ?? '')),
  );
}
