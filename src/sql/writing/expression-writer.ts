// This file writes xBase expressions as SQL of the same meaning. In SQL a blank is NULL, text has no padding, and = compares
// the whole text, so each of those is made up for wherever it could change an answer.
import { BLANK_DATE } from '../../base/calendar.ts';
import { ifPossible } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { compileCondition, compileExpression, type Expression } from '../../query/compile.ts';
import { childCallIn, readQuantified } from '../../query/conditions/child-test.ts';
import { spelledText } from '../../query/conditions/literal.ts';
import { termIn, type Term } from '../../query/conditions/read-term.ts';
import { nameOf } from '../../query/functions/entry.ts';
import { findFunction } from '../../query/functions/index.ts';
import type { ChildCall, Scope } from '../../query/scope.ts';
import { sqlText } from '../../query/sql/sql-tokens.ts';
import { chainTree } from '../../query/syntax/build-tree.ts';
import { parse } from '../../query/syntax/parser.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import {
  mapChildren,
  namesIn,
  operandsOf,
  PRECEDENCE,
  precedenceOf,
  type Call,
  type Chain,
  type Tree,
} from '../../query/syntax/tree.ts';
import { JoinWriter, type RelatedTables } from './join-writer.ts';
import { nodeSql, sqlField } from './sql-spelling.ts';
import { sqlComparisonNamed, writeSqlTerm } from './sql-terms.ts';

const BLANKS: Readonly<Record<ValueType, string>> = { C: "''", N: '0', D: '{}', T: '{/:}', L: 'FALSE' };
/** These functions give the same whether or not their text is padded, apart from blanks at the end. */
const KEEPS_PADDING = /^(UPPER|LOWER)$/;
/** These functions give the same whether or not their first argument is padded. */
const IGNORES_PADDING = /^(R?TRIM|ALLTRIM|EMPTY|ISBLANK|VAL)$/;

/** Writes the expressions of one row scope as SQL, and notes which related tables they need. */
export class ExpressionWriter {
  readonly joins: JoinWriter;

  /** The scope's cursor must stand past the end, where every field is blank. */
  constructor(
    private readonly scope: Scope,
    tables: RelatedTables,
  ) {
    this.joins = new JoinWriter(tables, (text, area) => this.keyIn(text, area));
  }

  /** Writes a column or a key. A field alone keeps SQL's blanks. */
  column(tree: Tree): string {
    return this.fieldOf(tree) ?? this.value(tree, false);
  }

  /** Writes a condition, where NULL counts as false. */
  condition(tree: Tree): string {
    if (tree.kind === 'group') return `(${this.condition(tree.inner)})`;
    if (tree.kind === 'chain' && precedenceOf(tree) <= PRECEDENCE['.AND.'])
      return operandsOf(tree)
        .map((operand) => this.condition(operand))
        .join(tree.links[0]!.operator === '.OR.' ? ' OR ' : ' AND ');
    return this.existence(tree) ?? this.simpleTest(tree) ?? this.value(tree, false);
  }

  /** Writes the argument of an aggregate, in which a blank number counts as zero. Zero adds nothing to a sum. */
  aggregated(aggregate: string, tree: Tree): string {
    return aggregate === 'SUM' ? this.column(tree) : this.value(tree, false);
  }

  private compiled(tree: Tree): Expression {
    return compileExpression({ text: printTree(tree), tree }, this.scope);
  }

  private keyIn(text: string, area: WorkArea): string {
    const qualify = (tree: Tree): Tree =>
      tree.kind === 'name' ? { ...tree, alias: tree.alias ?? area.alias } : mapChildren(tree, qualify);
    return this.column(qualify(parse(text)));
  }

  private fieldOf(tree: Tree): string | undefined {
    const source = tree.kind === 'name' ? this.compiled(tree).source : undefined;
    if (source) this.joins.use(source.area.alias);
    return source && sqlField(source.area.alias, source.field.longName ?? source.field.label);
  }

  /** Writes "any" and "none" as EXISTS. */
  private existence(tree: Tree): string | undefined {
    const { quantifier } = readQuantified(printTree(tree)) ?? {};
    const call = tree.kind === 'chain' ? childCallIn(tree.first) : undefined;
    if (!call || !quantifier || quantifier === 'all') return undefined;
    return `${quantifier === 'none' ? 'NOT ' : ''}EXISTS ${this.subquery(call, () => '*')}`;
  }

  /** Writes the test of one field against constants in the way that a person would. */
  private simpleTest(tree: Tree): string | undefined {
    const text = printTree(tree);
    const term = termIn(parse(text), text);
    const left = term && parse(term.left);
    const name = left?.kind === 'call' && KEEPS_PADDING.test(left.name) ? left.args[0]! : left;
    if (!term || !left || name?.kind !== 'name') return undefined;
    const { type, source } = this.compiled(name);
    const values = term.values.map((value) => compileExpression(value, this.scope));
    const label =
      source &&
      values.every((value) => isPlainConstant(value, type)) &&
      this.labelInSql(term, type, source.field.length);
    // Without TRIM, == takes the blanks that fill the field out into account.
    if (!label || (term.comparison.label === 'exactly matches' && !text.startsWith('TRIM(')))
      return undefined;
    const field = this.fieldOf(name)!;
    const subject =
      left.kind === 'call'
        ? `${left.name}(${field})`
        : type === 'T' && values[0]?.type === 'D'
          ? `CAST(${field} AS DATE)`
          : field;
    const test = writeSqlTerm(
      { ...term, left: subject, comparison: sqlComparisonNamed(label)! },
      type,
      this.scope,
    );
    const mayBeNull = source.area !== this.scope.current || type !== 'C';
    const passesBlank =
      values.length > 0 && mayBeNull && !source.field.isNull && compileCondition(text, this.scope).holds();
    return passesBlank ? `(${test} OR ${field} IS NULL)` : test;
  }

  /** Gives the label of the comparison that means the same in SQL, if there is one. */
  private labelInSql(
    { comparison: { label }, values }: Term,
    type: ValueType,
    width: number,
  ): string | undefined {
    if (/blank/.test(label)) return type === 'D' || type === 'T' ? label : undefined;
    if (type !== 'C') return label === 'is false' ? undefined : sqlComparisonNamed(label)?.label;
    const lengths = values.map((value) => spelledText(parse(value))!.length);
    const isWhole = this.scope.rules.exact || lengths.every((length) => length === width);
    if (label === 'exactly matches' || /contain(s?)$/.test(label)) return label.replace('exactly ', '');
    if (label === 'matches' && !isWhole) return 'starts with';
    if (label === 'does not match' && !isWhole) return 'does not start with';
    return isWhole && !/like|contained/.test(label) ? label : undefined;
  }

  /** Writes any expression. With `isPadded`, text keeps the blanks that fill its field out. */
  private value(tree: Tree, isPadded: boolean): string {
    if (tree.kind === 'name') return this.fieldValue(tree, isPadded);
    if (tree.kind === 'group') return `(${this.value(tree.inner, isPadded)})`;
    if (tree.kind === 'chain' && precedenceOf(tree) >= PRECEDENCE['=']) return this.chain(tree, isPadded);
    if (tree.kind === 'call') return this.call({ ...tree, name: nameOf(findFunction(tree.name)) }, isPadded);
    return nodeSql(tree, this.scope, (child) => this.value(child, true));
  }

  private fieldValue(tree: Tree, isPadded: boolean): string {
    const { source, type, width } = this.compiled(tree);
    const field = this.fieldOf(tree);
    if (!source || !field) return 'NULL';
    const mayBeBlank = type === 'D' || type === 'T' || source.field.reader.isBlank !== undefined;
    const isFilled =
      !source.field.isNull && (source.area !== this.scope.current || (type !== 'C' && mayBeBlank));
    const value = isFilled ? `COALESCE(${field}, ${BLANKS[type]})` : field;
    return isPadded && type === 'C' && width !== undefined ? `PADR(${value}, ${width})` : value;
  }

  private chain(tree: Chain, isPadded: boolean): string {
    const { operator, operand } = tree.links.at(-1)!;
    const rest = tree.links.length > 1 ? { ...tree, links: tree.links.slice(0, -1) } : tree.first;
    const isText = this.compiled(rest).type === 'C';
    const isWhole =
      precedenceOf(tree) === PRECEDENCE['='] && this.scope.rules.exact && !/==|\$/.test(operator);
    const [a, b] = [this.value(rest, !isWhole), this.value(operand, operator === '+' ? isPadded : !isWhole)];
    if (operator === '%') return `MOD(MOD(${a}, ${b}) + ${b}, ${b})`;
    if (!isText || isWhole || operator === '$' || operator === '-') return `${a} ${operator} ${b}`;
    if (operator === '+') return `${a} || ${b}`;
    if (operator === '==') return `${a} || '.' = ${b} || '.'`;
    if (operator === '=' || operator === '<>')
      return `STARTS_WITH(${a}, ${b})${operator === '=' ? '' : ' = FALSE'}`;
    return `LEFT(${a}, ${spelledText(operand)?.length ?? `LEN(${b})`}) ${operator} ${b}`;
  }

  private call(tree: Call, isPadded: boolean): string {
    const { name, args } = tree;
    const [first, ...others] = args.map((inner): Tree =>
      precedenceOf(inner) === Infinity ? inner : { ...inner, kind: 'group', inner },
    );
    const child = childCallIn(tree);
    if (child) return this.childValue(child);
    const alias = (first && spelledText(first)?.trim().toUpperCase()) ?? this.scope.current!.alias;
    if (/^(EOF|FOUND|RECNO|DELETED)$/.test(name)) this.joins.use(alias);
    if (name === 'EOF' || name === 'FOUND')
      return `(RECNO(${sqlText(alias.toLowerCase())}) IS ${name === 'EOF' ? '' : 'NOT '}NULL)`;
    if (name === 'MOD') return this.value(chainTree('%', [first!, others[0]!]), true);
    const isText = first !== undefined && ifPossible(() => this.compiled(first).type) === 'C';
    if (name === 'ISBLANK' && !isText && first?.kind === 'name') return `(${this.column(first)} IS NULL)`;
    if (isText && (name === 'BETWEEN' || name === 'INLIST')) {
      const tests = others.map((value, at) =>
        chainTree(name === 'INLIST' ? '=' : at === 0 ? '>=' : '<=', [first, value]),
      );
      return `(${this.value(chainTree(name === 'INLIST' ? '.OR.' : '.AND.', tests), true)})`;
    }
    const padsFirst = KEEPS_PADDING.test(name) ? isPadded : !IGNORES_PADDING.test(name);
    return nodeSql(tree, this.scope, (arg) => this.value(arg, arg !== args[0] || padsFirst));
  }

  private childValue(call: ChildCall): string {
    const { aggregate, value, tree } = call;
    if (!value) return this.subquery(call, () => 'COUNT(*)');
    const total = this.subquery(call, () => `${aggregate}(${this.aggregated(aggregate, value)})`);
    return `COALESCE(${total}, ${BLANKS[this.compiled(tree).type]})`;
  }

  private subquery({ alias, condition }: ChildCall, select: () => string): string {
    return this.joins.subquery(alias.toUpperCase(), () => ({
      select: select(),
      where:
        condition &&
        (precedenceOf(condition) === PRECEDENCE['.OR.']
          ? `(${this.condition(condition)})`
          : this.condition(condition)),
    }));
  }
}

/** Tells whether a value is a constant that is not blank, and that means the same with or without padding. */
function isPlainConstant({ isConstant, value, text, type }: Expression, leftType: ValueType): boolean {
  if (!isConstant || value() === null || namesIn(parse(text)).length > 0) return false;
  if (type === 'C') return /\S$/.test(spelledText(parse(text)) ?? '');
  return leftType === 'N' || leftType === 'L' || value() !== BLANK_DATE;
}
