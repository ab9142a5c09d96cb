// Tells code from what cannot change a subject: docs, tests and comments.
const DOCS = /\.(md|mdx|rst|adoc)$|(^|\/)(LICEN[CS]E|NOTICE|AUTHORS|CHANGELOG|README)(\.txt)?$|^\.github\//;
const TESTS = /(^|\/)(tests?|__tests__|specs?|benches|examples?)\/|[._](test|spec)\.\w+$|(^|\/)test_[^/]*$/;

export const JVM_SOURCE = /\.(java|kt|scala|groovy)$/;
export const SCRIPT_SOURCE = /\.([cm]?[jt]s|[jt]sx|coffee)$/;
export const NATIVE_SOURCE = /\.(go|rs|c|cc|cpp|cxx|h|hpp|pyx|pxd|zig|swift|cs)$/;
/** What code is generated from. */
export const GRAMMAR = /\.(proto|g4|ksy|rl|thrift|fbs|avsc|pegjs|peggy|ne)$/;

export const isCode = (path: string): boolean =>
  path.endsWith('.py') || [JVM_SOURCE, SCRIPT_SOURCE, NATIVE_SOURCE, GRAMMAR].some((kind) => kind.test(path));

/** Data in a folder of tests is neither: it may be a sample. */
export const isDocOrTest = (path: string): boolean =>
  DOCS.test(path) || (isCode(path) && TESTS.test(path) && !path.includes('src/main/'));

const STRING = /"""[\s\S]*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[\s\S]|[^`\\])*`|\\./.source;
const SLASH_COMMENTS = new RegExp(`(${STRING}|//go:.*)|//.*|/\\*[\\s\\S]*?\\*/|[^\\S\\n]+`, 'g');
const HASH_COMMENTS = new RegExp(`('''[\\s\\S]*?'''|${STRING})|#.*`, 'g');

/** A file's text without its comments, its blank lines and, where it means nothing, its indentation. */
export function withoutComments(path: string, text: string): string {
  if (!isCode(path)) return text;
  const indents = /\.(py|pyx|pxd|coffee|ksy)$/.test(path);
  // Strings are put out of the way of the rules for blank space.
  const bare = text
    .replaceAll('\r\n', '\n')
    .replace(indents ? HASH_COMMENTS : SLASH_COMMENTS, (_, kept?: string) => (kept ? encodeURI(kept) : ' '));
  return (indents ? bare : bare.replace(/ +/g, ' ').replace(/^ /gm, '')).replace(/\s*\n/g, '\n').trim();
}
