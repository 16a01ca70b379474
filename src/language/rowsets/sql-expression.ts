// Puts an SQL expression into xBase words, for the one evaluator to run. Values are written out as constants.
import { decimalText } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import type { Filter } from '../../engine/work-area.ts';
import { compileExpression } from '../../query/compile.ts';
import { literalOf } from '../../query/conditions/literal.ts';
import { plainValue, typingAdvice } from '../../query/conditions/plain-value.ts';
import { findField } from '../../query/find-name.ts';
import type { Rules } from '../../query/rules.ts';
import { withinStack } from '../../query/syntax/parser.ts';
import { textLiteral } from '../../query/syntax/print-tree.ts';
import { typedFilter } from '../../workspace/queries.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { asTagged, asText, type Datum } from '../values/datum.ts';
import { isQuoted, SqlTokens, withoutQuotes } from './sql-tokens.ts';

export interface SqlScope {
  readonly table: Table;
  /** For dates and numbers that are written as text. */
  readonly rules: Rules;
  readonly parameter: (name: string) => Datum;
}

interface Term {
  readonly text: string;
  /** Set for text in quotes, which beside a date or a number stands for one. */
  readonly quoted?: string;
  readonly field?: Field;
}

const COMPARISONS = ['=', '==', '<>', '!=', '#', '<', '<=', '=<', '>', '>=', '=>', '$'];
const RENAMED: Readonly<Record<string, string>> = { TRIM: 'ALLTRIM', SUBSTRING: 'SUBSTR', COALESCE: 'NVL' };
const CONSTANTS: Readonly<Record<string, string>> = {
  TRUE: '.T.', FALSE: '.F.', '.T.': '.T.', '.F.': '.F.', NULL: '.NULL.', CURRENT_DATE: 'DATE()',
}; // prettier-ignore
/** Stand for the wildcards of xBase while they are plain characters. */
const STAND_INS = 'CHR(1) + CHR(2)';

/** By the name in the header, which in dBASE 7 may hold blanks. */
export function fieldLabelled(table: Table, name: string): Field | undefined {
  return (
    table.fields.find(({ label }) => label.toUpperCase() === name.toUpperCase()) ?? table.fieldNamed(name)
  );
}

/** Rules under which = compares the whole of a text, as in SQL. */
export function exactFilter(workspace: Workspace, condition: string): Filter {
  const filter = typedFilter(workspace, condition);
  return { ...filter, query: { ...filter.query, rules: { ...filter.query.rules, exact: true } } };
}

export function constantOf(value: Datum): string {
  if (value === null) return '.NULL.';
  const { type, exact } = asTagged(value);
  return `(${exact ? decimalText(exact) : literalOf(type, asTagged(value).value)})`;
}

export class SqlExpression {
  constructor(
    private readonly tokens: SqlTokens,
    private readonly scope: SqlScope,
  ) {}

  read(): Term {
    return withinStack(() => this.either());
  }

  private joined(read: () => Term, signs: Readonly<Record<string, string>>): Term {
    let term = read();
    for (let sign; (sign = this.tokens.word(...Object.keys(signs)));)
      term = { text: `${term.text} ${signs[sign]} ${read().text}` };
    return term;
  }

  private either(): Term {
    const both = (): Term => this.joined(() => this.negation(), { AND: '.AND.', '.AND.': '.AND.' });
    return this.joined(both, { OR: '.OR.', '.OR.': '.OR.' });
  }

  private negation(): Term {
    return this.tokens.word('NOT', '.NOT.') ? { text: `.NOT. ${this.negation().text}` } : this.test();
  }

  private test(): Term {
    const { tokens } = this;
    const left = this.asField(this.sum());
    const sign = tokens.word(...COMPARISONS);
    if (sign) return { text: this.compared(left, sign === '==' ? '=' : sign, this.sum()) };
    const isNullTest = tokens.word('IS');
    const not = tokens.word('NOT') ? '.NOT. ' : '';
    if (isNullTest) tokens.expect('NULL');
    const text = isNullTest ? `ISNULL(${left.text}) .OR. ISBLANK(${left.text})` : this.wordTest(left);
    if (text === undefined && not) throw tokens.fault('LIKE, IN or BETWEEN is missing here.');
    return text === undefined ? left : { text: `${not}(${text})` };
  }

  private wordTest(left: Term): string | undefined {
    const { tokens } = this;
    const word = tokens.word('LIKE', 'IN', 'BETWEEN');
    if (word === 'LIKE')
      return `LIKE(CHRTRAN(TRIM(${this.sum().text}), "%_*?", "*?" + ${STAND_INS}), CHRTRAN(TRIM(${left.text}), "*?", ${STAND_INS}))`;
    if (word === 'IN')
      return this.inParentheses(() => tokens.list(() => this.compared(left, '=', this.sum()))).join(' .OR. ');
    if (!word) return undefined;
    const low = this.compared(left, '>=', this.sum());
    tokens.expect('AND');
    return `${low} .AND. ${this.compared(left, '<=', this.sum())}`;
  }

  /** A blank date is NULL to SQL, and so is not before any other. */
  private compared(left: Term, sign: string, right: Term): string {
    const [a, b] = [this.beside(left, right), this.beside(right, left)];
    const blanks = [left, right].filter(({ field }) => field && 'DT'.includes(field.kind.valueType));
    const test = `${a} ${sign} ${b}`;
    return sign === '='
      ? test
      : blanks.reduce((inner, { text }) => `IIF(EMPTY(${text}), .NULL., ${inner})`, test);
  }

  private beside(term: Term, other: Term): string {
    const { table, rules } = this.scope;
    if (term.quoted === undefined || other.quoted !== undefined) return term.text;
    const { type } = compileExpression(other.text, recordScope(table, rules));
    const text = plainValue(term.quoted, type, rules);
    if (text !== undefined) return text;
    throw new UserError(
      `"${excerpt(term.quoted)}" will not do in the SQL. Write ${typingAdvice(type, rules)}.`,
    );
  }

  /** Where a value starts a test or stands alone, a name in quotes is a field. */
  private asField(term: Term): Term {
    const field =
      term.quoted === undefined || term.text.startsWith('(')
        ? undefined
        : fieldLabelled(this.scope.table, term.quoted);
    return field ? { text: field.name, field } : term;
  }

  private sum(): Term {
    const product = (): Term => this.joined(() => this.value(), { '*': '*', '/': '/' });
    return this.joined(product, { '+': '+', '-': '-', '||': '+' });
  }

  private value(): Term {
    const { tokens } = this;
    const sign = tokens.word('-', '+');
    if (sign) return { text: `(${sign}${this.value().text})` };
    if (tokens.next === '(') return { text: `(${this.inParentheses(() => this.either()).text})` };
    if (!/^([\p{L}\w]|['".:{].)/su.test(tokens.next) || /^SELECT$/i.test(tokens.next)) throw tokens.stray();
    const token = tokens.take();
    if (token.startsWith(':')) return this.parameter(withoutQuotes(token.slice(1)));
    const constant = /^(\.?\d|\{)/.test(token) ? token : CONSTANTS[token.toUpperCase()];
    if (constant !== undefined) return { text: constant };
    if (tokens.word('.')) return this.field(withoutQuotes(tokens.take()));
    if (isQuoted(token)) return { text: textLiteral(withoutQuotes(token)), quoted: withoutQuotes(token) };
    return tokens.next === '(' ? this.call(token.toUpperCase()) : this.field(token);
  }

  /** Its text is in parentheses, so that no value is ever taken for the name of a field. */
  private parameter(name: string): Term {
    const value = this.scope.parameter(name);
    return { text: constantOf(value), ...(value?.type === 'C' && { quoted: asText(value) }) };
  }

  private field(name: string): Term {
    const { table } = this.scope;
    const scope = recordScope(table);
    const field = fieldLabelled(table, name) ?? findField(scope, scope.current, name);
    return { text: field.name, field };
  }

  private call(name: string): Term {
    const { tokens } = this;
    if (/^(COUNT|SUM|AVG|MIN|MAX)$/.test(name))
      throw tokens.fault(`A query gives rows, and no ${name} of them. Use count() or CALCULATE.`);
    const text = this.inParentheses(() => {
      const part = name === 'EXTRACT' && tokens.word('YEAR', 'MONTH', 'DAY');
      if (part) tokens.expect('FROM');
      const args = tokens.next === ')' ? [] : [this.sum().text];
      while (tokens.word(',', 'FROM', 'FOR')) args.push(this.sum().text);
      return `${part || (RENAMED[name] ?? name)}(${args.join(', ')})`;
    });
    return { text };
  }

  private inParentheses<T>(read: () => T): T {
    this.tokens.expect('(');
    const inner = read();
    this.tokens.expect(')');
    return inner;
  }
}

export function sqlCondition(text: string, scope: SqlScope): string {
  const tokens = new SqlTokens(text);
  const condition = new SqlExpression(tokens, scope).read().text;
  tokens.end();
  return condition;
}
