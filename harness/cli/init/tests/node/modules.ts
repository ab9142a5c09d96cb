// Which modules the tap watches, and how it gets at the exports of an ES module.
import { isAbsolute, relative, sep } from 'node:path';

/** The key of the global symbol under which a rewritten module finds the tap. */
export const TAP = 'framecheck.tap';

const PROJECT = process.env.FRAMECHECK_TAP_PROJECT ?? '';
const OTHERS_FOLDER = /^(\..*|node_modules|(__)?(tests?|specs?|e2e|mocks?|fixtures?|examples?|bench(marks?)?)(__)?)$/i;
const SOURCE = /^(?!tests?[.-])(?!.*[._-](test|spec|config)\.\w+$).*\.([cm]?[jt]s|[jt]sx)$/;

/** Whether a file is of the project, and no part of its tests. */
export function isOwn(file: string): boolean {
  if (!isAbsolute(file)) return false;
  const parts = relative(PROJECT, file).split(sep);
  return SOURCE.test(parts.pop() ?? '') && !parts.some((part) => OTHERS_FOLDER.test(part));
}

const START = '(?<=^|[;}] ?)';
const KEYWORDS = String.raw`(?:(?:abstract |async )?(?:class\s+|function\s*\*\s*|function\s+)|(?:const|let|var)\s+)`;
const DEFAULT = 'framecheckDefault';
const pattern = (source: string): RegExp => new RegExp(START + source, 'gm');

/** A default export that is a name, or has none, becomes a binding that can be assigned to. */
function withBoundDefault(source: string): string {
  return source
    .replace(pattern(String.raw`export default ([\w$]+)[ \t]*(;|\r?$)`), 'export { $1 as default };')
    .replace(
      pattern(String.raw`(export default (?:class|(?:async )?function ?\*?))\s*(?=[({<]|extends )`),
      `$1 ${DEFAULT} `,
    )
    .replace(
      pattern(String.raw`export default (?=\{|\(|async \()`),
      `export { ${DEFAULT} as default }; let ${DEFAULT} = `,
    );
}

/**
 * Adds a last line that replaces each export with what the tap makes of it. The source may still be TypeScript, since
 * the tests' own loader comes after ours, so it is searched and not parsed. No line moves.
 */
export function rebindExports(original: string, file: string): string {
  if (original.includes(TAP)) return original;
  let source = withBoundDefault(original);
  const exported = new Map<string, string>();
  for (const [, isDefault, name] of source.matchAll(
    pattern(String.raw`export (default )?${KEYWORDS}(?!enum )([\w$]+)`),
  ))
    exported.set(name, isDefault ? 'default' : name);
  for (const [, list] of source.matchAll(pattern(String.raw`export\s*\{([^}]*)\}(?!\s*from)`)))
    for (const [, local, name = local] of list.matchAll(/([\w$]+)(?:\s+as\s+([\w$]+))?/g))
      if (!exported.has(local)) exported.set(local, name);

  const statements = [...exported].flatMap(([local, name]) => {
    const word = `${local.replaceAll('$', '\\$')}(?![\\w$])`;
    if (!pattern(`(export (default )?)?${KEYWORDS}${word}`).test(source)) return [];
    source = source.replace(pattern(String.raw`(export )?const(?=\s+${word})`), '$1let  ');
    const place = [file, name].map((text) => JSON.stringify(text)).join(', ');
    return `try { ${local} = globalThis[Symbol.for('${TAP}')](${local}, ${place}); } catch {}`;
  });
  return statements.length ? `${source}\n// @ts-ignore\n;${statements.join(' ')}\n` : original;
}
