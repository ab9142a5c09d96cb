// Node links ES modules by the names that they export, and a compiler that sees one file cannot know all of them.

import { createRequire } from 'node:module';
import type * as Ast from 'acorn';
import { cachedByContent, cachedForRun } from '../../core/work-cache.ts';
import { compile, NEEDS_COMPILING } from './compile.ts';

type Node = Ast.AnyNode;

interface Linked {
  /** The compiled code, less its imports and exports of names that are only types. */
  code: string;
  names: string[];
  /** It may export more, through a module that we do not compile. */
  open: boolean;
}

const linked = new Map<string, Linked>();

const nameOf = (node: Node): string[] =>
  node.type === 'Identifier' ? [node.name] : node.type === 'Literal' ? [String(node.value)] : [];

function declaredBy(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => declaredBy(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return declaredBy(node.id);
    case 'ObjectPattern':
      return node.properties.flatMap((each) => declaredBy(each.type === 'Property' ? each.value : each));
    case 'ArrayPattern':
      return node.elements.flatMap(declaredBy);
    case 'AssignmentPattern':
      return declaredBy(node.left);
    case 'RestElement':
      return declaredBy(node.argument);
    default:
      return node ? nameOf(node) : [];
  }
}

/** The names in `exports.a = 1` and in `module.exports = { a }`, or nothing for any other statement. */
function assignedBy(statement: Node, code: string): string[] | undefined {
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression')
    return undefined;
  const { left, right } = statement.expression;
  const [assigns, name] = /^(?:module\.)?exports(?:\.(.+))?$/.exec(code.slice(left.start, left.end)) ?? [];
  if (!assigns) return undefined;
  if (name) return [name];
  return right.type === 'ObjectExpression'
    ? right.properties.flatMap((each) => ('key' in each ? nameOf(each.key) : []))
    : [];
}

/** The outline of a module: its statements, without what is inside functions, classes and initial values. */
function statementsOf(code: string): Node[] | undefined {
  const outlined = (key: string, value: unknown): unknown =>
    ['body', 'init', 'arguments'].includes(key) || typeof value === 'bigint' ? undefined : value;
  return (
    cachedByContent(['outline', code], () => JSON.parse(JSON.stringify(parsed(code) ?? null, outlined))) ?? undefined
  );
}

function parsed(code: string): Node[] | undefined {
  const { parse }: typeof Ast = createRequire(import.meta.url)('acorn');
  try {
    return parse(code, { ecmaVersion: 'latest', sourceType: 'module', allowReturnOutsideFunction: true }).body;
  } catch {
    // It is for Node to report.
    return undefined;
  }
}

function targetOf({ value }: Ast.Literal, parent: string): string | undefined {
  try {
    return createRequire(parent).resolve(String(value));
  } catch {
    return undefined;
  }
}

/** Blanks a specifier and its comma, so that everything else stays where the source map has it. */
function without(code: string, { start, end }: Node): string {
  const stop = code[end] === ',' ? end + 1 : end;
  return code.slice(0, start) + ' '.repeat(stop - start) + code.slice(stop);
}

function analyse(compiled: string, file: string): Linked {
  const statements = statementsOf(compiled);
  const result: Linked = { code: compiled, names: [], open: !statements };
  const behind = (source: Ast.Literal): Linked | undefined => {
    const target = targetOf(source, file);
    return target && NEEDS_COMPILING.test(target) ? link(target) : undefined;
  };
  const lacks = (source: Ast.Literal, name: Node): boolean => {
    const target = behind(source);
    return target?.open === false && !target.names.includes(nameOf(name)[0]);
  };
  /** Drops the import of `local` if it names only a type, and says whether it did. */
  const dropImport = (local: Node): boolean => {
    for (const statement of statements ?? []) {
      if (statement.type !== 'ImportDeclaration') continue;
      const found = statement.specifiers.find((each) => each.local.name === nameOf(local)[0]);
      if (found?.type !== 'ImportSpecifier' || !lacks(statement.source, found.imported)) continue;
      result.code = without(result.code, found);
      return true;
    }
    return false;
  };
  for (const statement of statements ?? []) {
    if (statement.type === 'ExportDefaultDeclaration') result.names.push('default');
    else if (statement.type === 'ExportAllDeclaration') {
      const target = statement.exported ? { names: nameOf(statement.exported), open: false } : behind(statement.source);
      result.names.push(...(target?.names ?? []));
      result.open ||= target?.open ?? true;
    } else if (statement.type === 'ExportNamedDeclaration') {
      result.names.push(...declaredBy(statement.declaration));
      for (const each of statement.specifiers) {
        const isType = statement.source ? lacks(statement.source, each.local) : dropImport(each.local);
        if (isType) result.code = without(result.code, each);
        else result.names.push(...nameOf(each.exported));
      }
    } else {
      const assigned = assignedBy(statement, compiled);
      result.names.push(...(assigned ?? []));
      result.open ||= assigned !== undefined;
    }
  }
  return result;
}

/** A file that needs compiling, as an ES module that Node can link. */
export function link(file: string): Linked {
  const known = linked.get(file);
  if (known) return known;
  const { code } = compile(file, 'module');
  // What a cycle of imports finds.
  linked.set(file, { code, names: [], open: true });
  const result = cachedForRun(['linked', file, code], () => analyse(code, file));
  linked.set(file, result);
  return result;
}

/** An ES module that stands for a file which `require` loads, so that both ways lead to one instance of it. */
export function facadeFor(file: string, names: string[]): string {
  const path = JSON.stringify(file);
  const named = [...new Set(names)].filter((name) => name !== 'default').map((name) => JSON.stringify(name));
  return [
    `const loaded = process.getBuiltinModule('node:module').createRequire(${path})(${path});`,
    `export default loaded?.__esModule && 'default' in loaded ? loaded.default : loaded;`,
    ...named.map((name, index) => `const _${index} = loaded[${name}]; export { _${index} as ${name} };`),
  ].join('\n');
}
