// Adds probes to JavaScript. Text is only ever inserted, and never a line break, so lines keep their numbers.

import { createRequire } from 'node:module';
import type * as Ast from 'acorn';
import { BranchTable, type Span } from './branches.ts';
import { Origins } from './origins.ts';
import { ARRAYS, burn, count, prologue, Temporaries, trace } from './probes.ts';
import { COMPARING_METHODS } from './searches.ts';

type Node = Ast.AnyNode;
type Insertion = { at: number; text: string };

const COMPARISON = /^([=!]==?|[<>]=?)$/;
const LOOP = /^(For|ForIn|ForOf|While|DoWhile)Statement$/;
const ENDS_IN_SEMICOLON =
  /^((Expression|Return|Throw|Break|Continue|Debugger)Statement|(Variable|Import|Export\w+)Declaration|PropertyDefinition)$/;
const MOST_ARGUMENTS = 5;

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === 'string';
const bare = (node: Node): Node => (node.type === 'ParenthesizedExpression' ? bare(node.expression) : node);
const directiveOf = (node: Node): string | undefined => ('directive' in node ? node.directive : undefined);

const spanOf = (nodes: Node[]): Span | undefined =>
  nodes[0] && { start: nodes[0].start, end: nodes[nodes.length - 1].end };

/** What comes before a loop's body, which tells it from other loops. */
const headOf = (loop: Node): Span => ({
  start: loop.start,
  end: 'body' in loop && isNode(loop.body) ? loop.body.start : loop.end,
});

/** Such a value takes its name from what it is assigned to, so nothing may come between. */
const isDefinition = (node: Node): boolean => /^(Function|ArrowFunction|Class)Expression$/.test(bare(node).type);

/** Whether the value could be one that came from the input, or one to put there. */
function isTelling(operand: Node): boolean {
  const node = bare(operand);
  if (node.type === 'Literal') return ['number', 'bigint', 'string'].includes(typeof node.value);
  if (node.type === 'Identifier') return node.name !== 'undefined';
  if (node.type === 'UnaryExpression') return !['typeof', 'void', '!'].includes(node.operator);
  return node.type !== 'SpreadElement' && node.type !== 'Super' && !isDefinition(node);
}

/** Parentheses around the start of `a?.b.c` would end its short circuit early. */
function mayShortCircuit(node: Node): boolean {
  if (node.type === 'MemberExpression') return node.optional || mayShortCircuit(node.object);
  return node.type === 'CallExpression' && (node.optional || mayShortCircuit(node.callee));
}

/** Walks in source order, so that insertions at one offset nest in the order in which they were made. */
class Rewriter {
  readonly insertions: Insertion[] = [];
  readonly #impliedSemicolons: Set<number>;
  readonly #table: BranchTable;
  /** Absent in parameters and class fields, where no variable can be declared. */
  #temporaries: Temporaries | undefined;

  constructor(impliedSemicolons: Set<number>, table: BranchTable) {
    this.#table = table;
    this.#impliedSemicolons = impliedSemicolons;
  }

  visit(node: Node): void {
    this.#table.see(node);
    this.#probe(node);
    // Written out, because a probe's parenthesis would otherwise join two statements.
    if (this.#impliedSemicolons.has(node.end) && ENDS_IN_SEMICOLON.test(node.type)) {
      this.#impliedSemicolons.delete(node.end);
      this.#insert(node.end, ';');
    }
  }

  #probe(node: Node): unknown {
    switch (node.type) {
      case 'Program': {
        const statements = node.body.filter((statement) => !this.#table.isMadeUp(statement));
        const entry = this.#body(statements, node.end, '');
        entry.text = statements.length ? prologue(this.#table.branches.length) : '';
        return entry;
      }
      case 'StaticBlock':
        return this.#body(node.body, node.end - 1, '');
      case 'BlockStatement':
        return this.#statements(node.body);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#table.within(node, () => this.#function(node));
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#within(undefined, () => this.#children(node));
      case 'IfStatement':
        this.visit(node.test);
        this.#countStatement('then', node.test, node.consequent);
        if (node.alternate) return this.#countStatement('else', node.test, node.alternate);
        return this.#insert(node.end, `else{${this.#count('else', node.test, node.test)}}`);
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        return this.#children(node, (child) =>
          child === node.body ? this.#loopBody(headOf(node), child) : this.visit(child),
        );
      case 'CatchClause':
        if (node.param) this.visit(node.param);
        return this.#countStatement('catch', undefined, node.body);
      case 'SwitchStatement':
        return this.#switch(node);
      case 'ConditionalExpression':
        this.visit(node.test);
        this.#countExpression('then', node.test, node.consequent);
        return this.#countExpression('else', node.test, node.alternate);
      case 'LogicalExpression':
        return this.#logical(node);
      case 'AssignmentExpression':
      case 'AssignmentPattern':
        if (isDefinition(node.right) || ('operator' in node && !['&&=', '||=', '??='].includes(node.operator))) break;
        this.visit(node.left);
        return this.#countExpression('default', node.left, node.right);
      case 'BinaryExpression':
        if (!this.#temporaries || !COMPARISON.test(node.operator) || ![node.left, node.right].every(isTelling)) break;
        return this.#watch(this.#temporaries, [node.left, node.right]);
      case 'NewExpression':
      case 'CallExpression':
        if (
          node.callee.type === 'Identifier' &&
          node.callee.name === 'Array' &&
          node.arguments.length === 1 &&
          node.arguments[0].type !== 'SpreadElement'
        ) {
          this.#wrap(`(typeof ${ARRAYS}=="function"?${ARRAYS}(Array):`, node.callee, ')');
          return this.visit(node.arguments[0]);
        }
        if (node.type === 'CallExpression') return this.#call(node);
    }
    return this.#children(node);
  }

  #insert(at: number, text: string): Insertion {
    const insertion = { at, text };
    this.insertions.push(insertion);
    return insertion;
  }

  #wrap(before: string, node: Node, after: string): void {
    this.#insert(node.start, before);
    this.visit(node);
    this.#insert(node.end, after);
  }

  #count(kind: string, test: Span | undefined, code: Span): string {
    return count(this.#table.add(kind, test, code));
  }

  #countStatement(kind: string, test: Span | undefined, node: Node): void {
    this.#wrap(`{${this.#count(kind, test, node)};`, node, '}');
  }

  #loopBody(head: Span, body: Node): void {
    const branch = this.#table.add('loop', head, body);
    this.#wrap(`{${count(branch)};${burn(branch)};`, body, '}');
  }

  #countExpression(kind: string, test: Span, node: Node): void {
    this.#wrap(`(${this.#count(kind, test, node)},`, node, ')');
  }

  #children(node: Node, visit = (child: Node): void => this.visit(child)): void {
    const children = Object.values(node).flat().filter(isNode);
    for (const child of children.sort((a, b) => a.start - b.start)) visit(child);
  }

  #within(temporaries: Temporaries | undefined, work: () => void): void {
    const outer = this.#temporaries;
    this.#temporaries = temporaries;
    work();
    this.#temporaries = outer;
  }

  /** Gives `work` temporaries of its own, declared at `at`. */
  #scope(at: number, work: () => void): void {
    const temporaries = new Temporaries();
    const declaration = this.#insert(at, '');
    this.#within(temporaries, work);
    declaration.text = temporaries.declaration;
  }

  #statements(statements: Node[]): void {
    for (const [index, statement] of statements.entries()) {
      this.visit(statement);
      if (!LOOP.test(statement.type) && statement.type !== 'LabeledStatement') continue;
      const after = spanOf(statements.slice(index + 1)) ?? { start: statement.end - 1, end: statement.end };
      this.#insert(statement.end, `;${this.#count('after', headOf(statement), after)};`);
    }
  }

  /** Gives the insertion of `text`, which comes before the first statement that is no directive. */
  #body(statements: Node[], end: number, text: string): Insertion {
    const directives = statements.filter((statement) => directiveOf(statement) !== undefined);
    const rest = statements.slice(directives.length);
    const at = rest[0]?.start ?? end;
    this.#statements(directives);
    const entry = this.#insert(at, text);
    this.#scope(at, () => this.#statements(rest));
    return entry;
  }

  #function({ params, body }: Ast.Function): void {
    if (body.type === 'BlockStatement' && body.body.some((statement) => directiveOf(statement) === 'use asm')) return;
    const entry = this.#count('entry', undefined, body);
    this.#within(undefined, () => {
      for (const param of params) this.visit(param);
    });
    if (body.type === 'BlockStatement') this.#body(body.body, body.end - 1, `${entry};`);
    else {
      this.#insert(body.start, '{');
      this.#scope(body.start, () => this.#wrap(`${entry};return `, body, '}'));
    }
  }

  #logical({ left, operator, right }: Ast.LogicalExpression): void {
    if (!this.#temporaries || isDefinition(left)) this.visit(left);
    else {
      let value = '';
      // Given back at once: it is set only after the left side is done, so a long chain shares one.
      this.#temporaries.lend(1, (names) => ([value] = names));
      const goesOn = { '&&': value, '||': `!${value}`, '??': `${value}==null` }[operator];
      this.#wrap(`(${value}=`, left, `,${goesOn}||${this.#count(`not ${operator}`, right, left)},${value})`);
    }
    this.#countExpression(operator, right, right);
  }

  /** Keeps each value as it is evaluated, and reports them all after the last. */
  #watch(temporaries: Temporaries, operands: Node[], method?: string): void {
    temporaries.lend(operands.length, (names) => {
      const report = trace(method ? [names[0], names[1], `"${method}"`, ...names.slice(2)] : names);
      for (const [index, name] of names.entries())
        this.#wrap(`(${name}=`, operands[index], index === names.length - 1 ? `,${report},${name})` : ')');
    });
  }

  #call(node: Ast.CallExpression): void {
    const { callee, arguments: given } = node;
    if (this.#temporaries && callee.type === 'MemberExpression' && !callee.computed) {
      const method = callee.property.type === 'Identifier' ? callee.property.name : '';
      const operands = [callee.object, ...given];
      const fits = given.length > 0 && given.length <= MOST_ARGUMENTS && !mayShortCircuit(callee.object);
      if (COMPARING_METHODS.has(method) && fits && operands.every(isTelling)) {
        this.#watch(this.#temporaries, operands, method);
        return;
      }
    }
    this.#children(node);
  }

  #switch({ discriminant, cases }: Ast.SwitchStatement): void {
    if (!this.#temporaries || !isTelling(discriminant)) {
      this.visit(discriminant);
      this.#cases(discriminant, cases, (test) => this.visit(test));
      return;
    }
    // Literal labels are reported up front and left as they are, so that V8 can still build a jump table.
    const literal = (test?: Node | null): string | undefined =>
      test?.type === 'Literal' && isTelling(test) && /^[ -~]+$/.test(test.raw ?? '') ? test.raw : undefined;
    this.#temporaries.lend(2, ([value, label]) => {
      const reports = cases.flatMap(({ test }) => literal(test) ?? []).map((raw) => [value, raw]);
      this.#wrap(`(${value}=`, discriminant, reports.length ? `,${trace(...reports)},${value})` : ')');
      this.#cases(discriminant, cases, (test) =>
        literal(test) || !isTelling(test)
          ? this.visit(test)
          : this.#wrap(`(${label}=`, test, `,${trace([value, label])},${label})`),
      );
    });
  }

  #cases(discriminant: Node, cases: Ast.SwitchCase[], visitTest: (test: Node) => void): void {
    // First, where no other case can fall into it.
    if (cases.length && cases.every(({ test }) => test))
      this.#insert(cases[0].start, `default:${this.#count('no case', discriminant, discriminant)};break;`);
    for (const { test, consequent, start, end } of cases) {
      if (test) visitTest(test);
      this.#insert(
        consequent[0]?.start ?? end,
        `${this.#count('case', test ?? discriminant, spanOf(consequent) ?? { start, end })};`,
      );
      this.#statements(consequent);
    }
  }
}

/** What to insert into a script, in order, and the branches that the counters among it stand for. */
export interface Probes {
  insertions: (Insertion & { line: number; column: number })[];
  branches: BranchTable['branches'];
}

function probesAs(sourceType: 'module' | 'commonjs', source: string, table: BranchTable): Probes | undefined {
  const { parse }: typeof Ast = createRequire(import.meta.url)('acorn');
  const semicolons = new Set<number>();
  const rewriter = new Rewriter(semicolons, table);
  try {
    const onInsertedSemicolon = (at: number): void => void semicolons.add(at);
    const options = { sourceType, preserveParens: true, onInsertedSemicolon, onToken: table.tokens };
    rewriter.visit(parse(source, { ecmaVersion: 'latest', ...options }));
  } catch (error) {
    // Wrong syntax is for Node to report, and a tree too deep to walk may still run.
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
  const insertions = rewriter.insertions.filter(({ text }) => text).sort((a, b) => a.at - b.at);
  return {
    insertions: insertions.map((each) => ({ ...each, ...table.positionOf(each.at) })),
    branches: table.branches,
  };
}

/** There are none for a script that does not parse. `map` is its source map, if we compiled it. */
export function probesFor(source: string, file: string, isModule: boolean, map: string | undefined): Probes {
  const origins = new Origins(file, map);
  const as = (type: 'module' | 'commonjs'): Probes | undefined =>
    probesAs(type, source, new BranchTable(source, file, origins));
  // Node, too, takes a file for an ES module when it fails as CommonJS.
  return (isModule ? undefined : as('commonjs')) ?? as('module') ?? { insertions: [], branches: [] };
}
