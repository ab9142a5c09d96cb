// Reads what a module declares and exports, without running it.
import { type AnyNode, parse } from 'acorn';
import { transformSync } from 'esbuild';

export interface Outline {
  /** As it was written, with its types. */
  text: string;
  /** The value of each name at the top level. */
  declared: Map<string, AnyNode>;
  /** `local` is what the module itself calls the value. */
  exports: { name: string; local?: string; value: AnyNode }[];
}

export function* nodesIn(node: AnyNode): Iterable<AnyNode> {
  yield node;
  for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') yield* nodesIn(child);
}

/** The last name in `a`, `a.b`, `this.#b`, `a = 1` or `'a'`. */
export function nameOf(node: AnyNode | null | undefined): string {
  switch (node?.type) {
    case 'Identifier':
    case 'PrivateIdentifier':
      return node.name;
    case 'Literal':
      return String(node.value);
    case 'MemberExpression':
      return nameOf(node.property);
    case 'AssignmentPattern':
      return nameOf(node.left);
    default:
      return '';
  }
}

function declarations(node: AnyNode | null | undefined): [string, AnyNode][] {
  if (node?.type === 'VariableDeclaration')
    return node.declarations.flatMap(({ id, init }): [string, AnyNode][] => (init ? [[nameOf(id), init]] : []));
  return node?.type === 'ClassDeclaration' || node?.type === 'FunctionDeclaration' ? [[nameOf(node.id), node]] : [];
}

function assignedExports(node: AnyNode, code: string): [string, AnyNode][] {
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'AssignmentExpression') return [];
  const { left, right } = node.expression;
  const [assigns, name] = /^(?:module\.)?exports(?:\.(\w+))?$/.exec(code.slice(left.start, left.end)) ?? [];
  if (!assigns) return [];
  if (name || right.type !== 'ObjectExpression') return [[name ?? 'default', right]];
  return right.properties.flatMap((each): [string, AnyNode][] =>
    each.type === 'Property' ? [[nameOf(each.key), each.value]] : [],
  );
}

function exportsOf(node: AnyNode, code: string): [string, AnyNode][] {
  if (node.type === 'ExportDefaultDeclaration') return [['default', node.declaration]];
  if (node.type !== 'ExportNamedDeclaration') return assignedExports(node, code);
  const listed = node.specifiers.map(({ exported, local }): [string, AnyNode] => [nameOf(exported), local]);
  return [...declarations(node.declaration), ...listed];
}

/** Throws on a syntax error. */
export function outlineOf(text: string, file: string): Outline {
  const { code } = transformSync(text, {
    loader: file.endsWith('x') ? 'tsx' : 'ts',
    target: 'es2022',
    logLevel: 'silent',
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
  });
  const { body } = parse(code, { ecmaVersion: 'latest', sourceType: 'module', allowReturnOutsideFunction: true });
  const declared = new Map(body.flatMap((node) => declarations('declaration' in node ? node.declaration : node)));
  const exports = body
    .flatMap((node) => exportsOf(node, code))
    .map(([name, node]) => {
      const local = nameOf('id' in node ? node.id : node) || undefined;
      return { name, local, value: (node.type === 'Identifier' && declared.get(node.name)) || node };
    });
  return { text, declared, exports };
}
