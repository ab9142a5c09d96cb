// Adds probes to JavaScript. Text is only ever inserted, and never a line break, so lines keep their numbers.
import { createRequire } from 'node:module';
import type * as Ast from 'acorn';
import { COUNT, SITE, SLOT, Temporaries, trace } from './probes.ts';
import { COMPARING_METHODS } from './searches.ts';

/** Reserves consecutive numbers and gives the first of each kind, or nothing when there is no room. */
export type Claim = (slots: number, sites: number) => { slot: number; site: number } | undefined;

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
  /** Absent in parameters and class fields, where no variable can be declared. */
  #temporaries: Temporaries | undefined;

  constructor(impliedSemicolons: Set<number>) {
    this.#impliedSemicolons = impliedSemicolons;
  }

  visit(node: Node): void {
    this.#probe(node);
    // Written out, because a probe's parenthesis would otherwise join two statements.
    if (this.#impliedSemicolons.has(node.end) && ENDS_IN_SEMICOLON.test(node.type)) {
      this.#impliedSemicolons.delete(node.end);
      this.#insert(node.end, ';');
    }
  }

  #probe(node: Node): unknown {
    switch (node.type) {
      case 'Program':
        return this.#body(node.body, node.end, '');
      case 'StaticBlock':
        return this.#body(node.body, node.end - 1, '');
      case 'BlockStatement':
        return this.#statements(node.body);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#function(node);
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#within(undefined, () => this.#children(node));
      case 'IfStatement':
        this.visit(node.test);
        this.#countStatement(node.consequent);
        return node.alternate ? this.#countStatement(node.alternate) : this.#insert(node.end, `else{${COUNT}}`);
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        return this.#children(node, (child) => (child === node.body ? this.#countStatement(child) : this.visit(child)));
      case 'CatchClause':
        if (node.param) this.visit(node.param);
        return this.#countStatement(node.body);
      case 'SwitchStatement':
        return this.#switch(node);
      case 'ConditionalExpression':
        this.visit(node.test);
        this.#countExpression(node.consequent);
        return this.#countExpression(node.alternate);
      case 'LogicalExpression':
        return this.#logical(node);
      case 'AssignmentExpression':
      case 'AssignmentPattern':
        if (isDefinition(node.right) || ('operator' in node && !['&&=', '||=', '??='].includes(node.operator))) break;
        this.visit(node.left);
        return this.#countExpression(node.right);
      case 'BinaryExpression':
        if (!this.#temporaries || !COMPARISON.test(node.operator) || ![node.left, node.right].every(isTelling)) break;
        return this.#watch(this.#temporaries, [node.left, node.right]);
      case 'CallExpression':
        return this.#call(node);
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

  #countStatement(node: Node): void {
    this.#wrap(`{${COUNT};`, node, '}');
  }

  #countExpression(node: Node): void {
    this.#wrap(`(${COUNT},`, node, ')');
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
    for (const statement of statements) {
      this.visit(statement);
      if (LOOP.test(statement.type) || statement.type === 'LabeledStatement') this.#insert(statement.end, `;${COUNT};`);
    }
  }

  #body(statements: Node[], end: number, entry: string): void {
    const directives = statements.filter((statement) => directiveOf(statement) !== undefined);
    const rest = statements.slice(directives.length);
    const at = rest[0]?.start ?? end;
    this.#statements(directives);
    this.#scope(at, () => {
      this.#insert(at, entry);
      this.#statements(rest);
    });
  }

  #function({ params, body }: Ast.Function): void {
    if (body.type === 'BlockStatement' && body.body.some((statement) => directiveOf(statement) === 'use asm')) return;
    this.#within(undefined, () => {
      for (const param of params) this.visit(param);
    });
    if (body.type === 'BlockStatement') this.#body(body.body, body.end - 1, `${COUNT};`);
    else {
      this.#insert(body.start, '{');
      this.#scope(body.start, () => this.#wrap(`${COUNT};return `, body, '}'));
    }
  }

  #logical({ left, operator, right }: Ast.LogicalExpression): void {
    if (!this.#temporaries || isDefinition(left)) this.visit(left);
    else {
      let value = '';
      // Given back at once: it is set only after the left side is done, so a long chain shares one.
      this.#temporaries.lend(1, (names) => ([value] = names));
      const goesOn = { '&&': value, '||': `!${value}`, '??': `${value}==null` }[operator];
      this.#wrap(`(${value}=`, left, `,${goesOn}||${COUNT},${value})`);
    }
    this.#countExpression(right);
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
      this.#cases(cases, (test) => this.visit(test));
      return;
    }
    // Literal labels are reported up front and left as they are, so that V8 can still build a jump table.
    const literal = (test?: Node | null): string | undefined =>
      test?.type === 'Literal' && isTelling(test) && /^[ -~]+$/.test(test.raw ?? '') ? test.raw : undefined;
    this.#temporaries.lend(2, ([value, label]) => {
      const reports = cases.flatMap(({ test }) => literal(test) ?? []).map((raw) => [value, raw]);
      this.#wrap(`(${value}=`, discriminant, reports.length ? `,${trace(...reports)},${value})` : ')');
      this.#cases(cases, (test) =>
        literal(test) || !isTelling(test)
          ? this.visit(test)
          : this.#wrap(`(${label}=`, test, `,${trace([value, label])},${label})`),
      );
    });
  }

  #cases(cases: Ast.SwitchCase[], visitTest: (test: Node) => void): void {
    // First, where no other case can fall into it.
    if (cases.length && cases.every(({ test }) => test)) this.#insert(cases[0].start, `default:${COUNT};break;`);
    for (const { test, consequent, end } of cases) {
      if (test) visitTest(test);
      this.#insert(consequent[0]?.start ?? end, `${COUNT};`);
      this.#statements(consequent);
    }
  }
}

function insertionsFor(source: string, sourceType: 'module' | 'commonjs'): Insertion[] | undefined {
  const { parse }: typeof Ast = createRequire(import.meta.url)('acorn');
  const semicolons = new Set<number>();
  const rewriter = new Rewriter(semicolons);
  try {
    const onInsertedSemicolon = (at: number): void => void semicolons.add(at);
    rewriter.visit(parse(source, { ecmaVersion: 'latest', sourceType, preserveParens: true, onInsertedSemicolon }));
  } catch (error) {
    // Wrong syntax is for Node to report, and a tree too deep to walk may still run.
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
  return rewriter.insertions.sort((a, b) => a.at - b.at);
}

/** The source with probes, or as it is if it does not parse or there is no room for it. */
export function rewrite(source: string, isModule: boolean, claim: Claim): string {
  // Node, too, takes a file for an ES module when it fails as CommonJS.
  const insertions = (isModule ? undefined : insertionsFor(source, 'commonjs')) ?? insertionsFor(source, 'module');
  if (!insertions) return source;
  const count = (mark: string): number => insertions.reduce((sum, { text }) => sum + text.split(mark).length - 1, 0);
  const next = claim(count(SLOT), count(SITE));
  if (!next) return source;
  let result = '';
  let copied = 0;
  for (const { at, text } of insertions) {
    result += source.slice(copied, at);
    result += text.replaceAll(SLOT, () => String(next.slot++)).replaceAll(SITE, () => String(next.site++));
    copied = at;
  }
  return result + source.slice(copied);
}
