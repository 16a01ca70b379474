// Writes the expressions of CHECK, DEFAULT and CREATE INDEX in xBase, which is the language of rules and of index keys.
import { TYPE_NAMES } from '../../base/value.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import { plainValue } from '../../query/conditions/plain-value.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import { printTree, textLiteral } from '../../query/syntax/print-tree.ts';
import { PRECEDENCE, precedenceOf, ungrouped, type SqlNode, type Tree } from '../../query/syntax/tree.ts';
import { faultAt, fieldOf, placed, type ChangeContext } from './change-context.ts';
import { hasBlank } from './stored-value.ts';

/** The functions of SQL that xBase spells in another way. */
const FUNCTIONS: Readonly<Record<string, (args: string[]) => string>> = {
  LENGTH: ([text]) => `LEN(RTRIM(${text}))`,
  CHAR_LENGTH: ([text]) => `LEN(RTRIM(${text}))`,
  TRIM: (args) => `ALLTRIM(${args.join(', ')})`,
  COALESCE: (args) => args.reduceRight((rest, first) => `NVL(${first}, ${rest})`),
  NOW: () => 'DATETIME()',
};

/** Translates the expressions of one statement about one table. Whatever has no translation is refused. */
export class RuleWriter {
  /** With `readsBlankAsNull`, a blank number, date or logical is NULL, as it is to a query. */
  constructor(
    private readonly context: ChangeContext,
    private readonly table: Table,
    private readonly readsBlankAsNull = false,
  ) {}

  /** Gives an expression compiled for the table. Its `text` is the translation. */
  compiled(tree: Tree): Expression {
    return placed(this.context, tree, () => compileExpression(this.textOf(tree), recordScope(this.table)));
  }

  condition(tree: Tree): string {
    const { type, text } = this.compiled(ungrouped(tree));
    if (type === 'L') return text;
    throw faultAt(this.context, tree, `A condition must be true or false, but this is ${TYPE_NAMES[type]}.`);
  }

  /** Gives the text of a field's default, or undefined for NULL, which is the default anyway. */
  defaultOf(field: Field, given: Tree): string | undefined {
    const tree = ungrouped(given);
    const { valueType } = field.kind;
    if (tree.kind === 'null') return undefined;
    if (tree.kind === 'number' && valueType === 'C') return textLiteral(tree.digits);
    if (tree.kind === 'number' && valueType === 'L' && /^[01]$/.test(tree.digits))
      return tree.digits === '1' ? '.T.' : '.F.';
    return this.beside(tree, valueType);
  }

  private textOf(tree: Tree): string {
    switch (tree.kind) {
      case 'name':
        return this.name(tree);
      case 'group':
        return `(${this.textOf(tree.inner)})`;
      case 'prefix':
        return `${tree.operator}${tree.operator === '.NOT.' ? ' ' : ''}${this.textOf(tree.operand)}`;
      case 'call': {
        const args = tree.args.map((arg) => this.textOf(arg));
        return FUNCTIONS[tree.name]?.(args) ?? `${tree.name}(${args.join(', ')})`;
      }
      case 'chain': {
        const [{ operator, operand }] = tree.links as [(typeof tree.links)[number]];
        if (precedenceOf(tree) === PRECEDENCE['='] && tree.links.length === 1)
          return this.comparison(tree.first, operator, operand);
        const rest = tree.links.map((link) => ` ${link.operator} ${this.textOf(link.operand)}`);
        return this.textOf(tree.first) + rest.join('');
      }
      case 'sql':
        return this.test(tree);
      case 'number':
      case 'text':
      case 'date':
      case 'logical':
      case 'null':
        return printTree(tree);
      default:
        throw this.untranslatable(tree);
    }
  }

  private name(tree: Tree & { readonly name: string }): string {
    const field = fieldOf(this.context, this.table, tree);
    const isGuarded = this.readsBlankAsNull && !field.isNull && hasBlank(field);
    return isGuarded ? `IIF(ISBLANK(${field.name}), .NULL., ${field.name})` : field.name;
  }

  /** Text that stands beside a date, a number or a logical is read as one. */
  private beside(tree: Tree, type: Expression['type']): string {
    const literal = tree.kind === 'text' && type !== 'C' && plainValue(tree.value, type, DEFAULT_RULES);
    return literal || this.textOf(tree);
  }

  /** xBase compares text only as far as its right side goes, so each comparison is put in a form that is exact. */
  private comparison(left: Tree, operator: string, right: Tree): string {
    const { type } = this.compiled(left.kind === 'text' ? right : left);
    if (type !== 'C' || operator === '$')
      return `${this.beside(left, type)} ${operator} ${this.beside(right, type)}`;
    const [a, b] = [this.trimmed(left), this.trimmed(right)];
    const exact: Record<string, string> = {
      '=': `${a} == ${b}`,
      '<>': `.NOT. ${a} == ${b}`,
      '>': `${b} < ${a}`,
      '<=': `${b} >= ${a}`,
    };
    return exact[operator] ?? `${a} ${operator} ${b}`;
  }

  private trimmed(tree: Tree): string {
    return tree.kind === 'text' ? this.textOf(tree) : `RTRIM(${this.textOf(tree)})`;
  }

  /** Writes CASE, whose parts are each condition with its result, and then the result of ELSE. */
  private choice([condition, result, ...rest]: readonly Tree[]): string {
    if (!result) return condition ? this.textOf(condition) : '.NULL.';
    return `IIF(${this.textOf(condition!)}, ${this.textOf(result)}, ${this.choice(rest)})`;
  }

  private test(node: SqlNode): string {
    const [first, ...others] = node.parts as [Tree, ...Tree[]];
    const [pattern] = others;
    if (node.operator === 'IS NULL') return `ISNULL(${this.textOf(first)})`;
    if (node.operator === '||') return `(${node.parts.map((part) => this.trimmed(part)).join(' + ')})`;
    if (node.operator === 'CASE') return this.choice(node.parts);
    if (node.operator === 'IN')
      return `(${others.map((one) => this.comparison(first, '=', one)).join(' .OR. ')})`;
    if (node.operator === 'BETWEEN')
      return `(${this.comparison(first, '>=', others[0]!)} .AND. ${this.comparison(first, '<=', others[1]!)})`;
    if (
      node.operator !== 'LIKE' ||
      others.length > 1 ||
      pattern?.kind !== 'text' ||
      /[*?]/.test(pattern.value)
    )
      throw this.untranslatable(node);
    const wildcards = pattern.value.replaceAll('%', '*').replaceAll('_', '?');
    return `LIKE(${textLiteral(wildcards)}, RTRIM(${this.textOf(first)}))`;
  }

  private untranslatable(tree: Tree): Error {
    return faultAt(
      this.context,
      tree,
      'This cannot be part of a rule or an index. Use only columns, constants, operators and xBase functions.',
    );
  }
}
