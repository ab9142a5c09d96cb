import type { AnyNode as Node } from 'acorn';

/** `Parser.prototype.write` gives `Parser.write`, and `exports.parse` gives `parse`. */
function pathOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'PrivateIdentifier') return `#${node.name}`;
  if (node.type === 'Literal') return String(node.value);
  if (node.type !== 'MemberExpression') return undefined;
  const parts = [pathOf(node.object), pathOf(node.property)];
  return parts.filter((part) => part && !['prototype', 'module', 'exports'].includes(part)).join('.') || undefined;
}

/** The compiler wraps a function in `__name(it, "name")`, to keep the name that it had in the source. */
function unwrapped(node: Node): Node {
  if (node.type === 'ParenthesizedExpression') return unwrapped(node.expression);
  const wraps = node.type === 'CallExpression' && pathOf(node.callee) === '__name' && node.arguments.length === 2;
  return wraps ? unwrapped(node.arguments[0]) : node;
}

/** Names functions as a reader would. It must see a node before that node's children. */
export class FunctionNames {
  readonly #names = new Map<Node, string>();
  readonly #calledAtOnce = new Set<Node>();

  see(node: Node): void {
    switch (node.type) {
      case 'VariableDeclarator':
        this.#give(node.init, pathOf(node.id));
        break;
      case 'AssignmentExpression':
      case 'AssignmentPattern':
        this.#give(node.right, pathOf(node.left));
        break;
      case 'ClassDeclaration':
      case 'ClassExpression':
        this.#members(node, node.body.body);
        break;
      case 'ObjectExpression':
        this.#members(node, node.properties);
        break;
      case 'CallExpression': {
        const callee = unwrapped(node.callee);
        const indirect = callee.type === 'MemberExpression' && pathOf(callee.property) === 'call';
        this.#calledAtOnce.add(indirect ? unwrapped(callee.object) : callee);
      }
    }
  }

  of(node: Node): string | undefined {
    return this.#names.get(node) ?? ('id' in node && node.id ? pathOf(node.id) : undefined);
  }

  /** Such a function is only a scope, as a compiled namespace or enum is. */
  isCalledAtOnce(node: Node): boolean {
    return this.#calledAtOnce.has(node);
  }

  #give(value: Node | null | undefined, name: string | undefined): void {
    // The compiler calls the default export after its file.
    if (value && name && !name.endsWith('_default')) this.#names.set(unwrapped(value), name);
  }

  #members(holder: Node, members: Node[]): void {
    const owner = this.of(holder);
    for (const member of members) {
      if ('key' in member) this.#give(member.value, [owner, pathOf(member.key)].filter(Boolean).join('.'));
    }
  }
}
