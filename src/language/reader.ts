// Commands read their keywords, names and expressions through a reader.
import type { ErrorKind } from '../base/error-kinds.ts';
import { stepless } from '../base/job.ts';
import { attempt, UserError } from '../base/user-error.ts';
import { excerpt, listed } from '../base/wording.ts';
import { ExpressionError } from '../query/expression-error.ts';
import { parse } from '../query/syntax/parser.ts';
import { PRECEDENCE, type Tree } from '../query/syntax/tree.ts';
import { Formula } from './expressions/formula.ts';
import { Target } from './expressions/target.ts';
import type { Machine } from './machine.ts';
import type { Line } from './source/blocks.ts';
import { isKeyword } from './source/keywords.ts';
import type { Steps } from './steps.ts';
import { asTagged } from './values/datum.ts';

/** Evaluates a name that is written as it stands, in quotes, or as an expression in parentheses. */
export interface Named {
  (): Steps<string>;
  /** The name itself, if it is known before the program runs. */
  readonly written?: string | undefined;
}

/** Says, for each keyword, how to read what follows it. The key `operand` reads what follows no keyword. */
type Clauses = Readonly<Record<string, (reader: Reader) => unknown>>;
/** The clauses that a statement has, each with what was read for it. */
export type Read<S extends Clauses> = { readonly [Key in keyof S]?: ReturnType<S[Key]> };

/** Reads the text of one statement from left to right. Its errors point at the column. */
export class Reader {
  /** Every expression that has been read, for `--check`. */
  readonly trees: Tree[] = [];
  /** The programs and procedures that the statement names. */
  readonly mentions: string[] = [];
  /** Tests that `--check` runs, each of which throws the error that the statement is sure to give. */
  readonly checks: (() => void)[] = [];
  /** Names each part of the statement that is accepted and has no effect. */
  readonly ineffective: string[] = [];
  private at = 0;

  constructor(
    readonly machine: Machine,
    readonly line: Line,
    readonly text: string,
  ) {}

  get isDone(): boolean {
    return this.ahead === '';
  }

  /** The text that is left, from the next character that is not a blank. */
  get ahead(): string {
    while (/\s/.test(this.text.charAt(this.at))) this.at++;
    return this.text.slice(this.at);
  }

  /** Goes back to the start, and forgets what has been read. */
  restart(): void {
    this.at = this.trees.length = this.mentions.length = this.checks.length = this.ineffective.length = 0;
  }

  /** Notes that a part of the statement has no effect here. `subject` starts that sentence, and is by default the words read so far. */
  noEffect(subject = this.text.slice(0, this.at).trim().toUpperCase().replace(/\s+/g, ' ')): void {
    this.ineffective.push(subject);
  }

  fault(reason: string, kind: ErrorKind = 'unreadable'): ExpressionError {
    return new ExpressionError(reason, this.text, this.text.length - this.ahead.length, kind);
  }

  missing(what: string): ExpressionError {
    return this.fault(`${what} is missing ${this.isDone ? 'at the end' : 'here'}.`, 'syntax');
  }

  /** Takes what the pattern matches at the start. */
  match(pattern: RegExp): string | undefined {
    const found = pattern.exec(this.ahead)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  /** Takes one of the keywords, and gives it in full. */
  word<T extends string>(...keywords: readonly T[]): T | undefined {
    const written = /^[A-Za-z_]\w*(?!\w|->)/.exec(this.ahead)?.[0].toUpperCase() ?? '';
    const keyword =
      keywords.find((one) => one === written) ?? keywords.find((one) => isKeyword(written, one));
    if (keyword) this.at += written.length;
    return keyword;
  }

  expect<T extends string>(...keywords: readonly T[]): T {
    const keyword = this.word(...keywords);
    if (keyword) return keyword;
    throw this.missing(listed(keywords));
  }

  sign(sign: string): boolean {
    const isThere = this.ahead.startsWith(sign);
    if (isThere) this.at += sign.length;
    return isThere;
  }

  expectSign(sign: string): void {
    if (!this.sign(sign)) throw this.missing(sign === ',' ? 'A comma' : sign);
  }

  /** Takes the name of a variable or field, and gives it in upper case and without M->. */
  name(): string {
    const name = this.match(/^(M(->|\.)(?=[A-Za-z_]))?[A-Za-z_\u00a1-\uffff][\w\u00a1-\uffff]*/i);
    if (name === undefined) throw this.missing('A name');
    return name.toUpperCase().replace(/^M(->|\.)/, '');
  }

  list<T>(read: (reader: Reader) => T): T[] {
    const items = [read(this)];
    while (this.sign(',')) items.push(read(this));
    return items;
  }

  /** Takes an expression, with only the operators that bind tighter than `above`. */
  tree(above = 0): Tree {
    const { ahead, at, text } = this;
    if (ahead === '') throw this.missing('A value');
    const tree = attempt(() => (this.machine.frontEnd?.parse ?? parse)(' '.repeat(at) + ahead, above));
    if (tree instanceof UserError)
      throw tree instanceof ExpressionError
        ? new ExpressionError(tree.reason, text, tree.at, tree.kind)
        : tree;
    this.at = tree.end;
    return tree;
  }

  formula(above?: number): Formula {
    const tree = this.tree(above);
    this.trees.push(tree);
    return new Formula(this.machine, this.text, tree);
  }

  formulas(): Formula[] {
    return this.list(() => this.formula());
  }

  target(): Target {
    return new Target(this.machine, this.text, this.tree(PRECEDENCE.sign));
  }

  targets(): Target[] {
    return this.list(() => this.target());
  }

  /** Takes a file's name, an alias or the like, which may also be given by an expression. */
  named(): Named {
    const isExpression = /^[("'[]|^\w+(\(|\s*\+\s*["'[]|\s+\+)/.test(this.ahead);
    if (isExpression) {
      const formula = this.formula();
      const evaluate = function* (): Steps<string> {
        return String(asTagged(yield* formula.steps()).value).trim();
      };
      return Object.assign(evaluate, {
        written: formula.tree.kind === 'text' ? formula.tree.value.trim() : undefined,
      });
    }
    const name = this.match(/^[^\s,]+/);
    if (name === undefined) throw this.missing('A name');
    return Object.assign(() => stepless(() => name), { written: name });
  }

  rest(): string {
    return this.match(/^.*/s)!;
  }

  /** Reads clauses in any order, to the end of the statement. */
  clauses<S extends Clauses>(clauses: S): Read<S> {
    const read: Record<string, unknown> = {};
    const keywords = Object.keys(clauses).filter((key) => key !== 'operand');
    while (!this.isDone) {
      const before = this.at;
      const key = this.word(...keywords) ?? 'operand';
      if (key in read || !(key in clauses)) {
        this.at = before;
        throw this.stray();
      }
      read[key] = clauses[key]!(this);
    }
    return read as Read<S>;
  }

  end(): void {
    if (!this.isDone) throw this.stray();
  }

  private stray(): ExpressionError {
    return this.fault(
      `${excerpt(/^\S+/.exec(this.ahead)![0])} does not belong here, or is not supported.`,
      'syntax',
    );
  }
}

/** Reads a clause that is only its keyword. */
export const FLAG = (): true => true;
/** Reads a clause that has one expression. */
export const FORMULA = (reader: Reader): Formula => reader.formula();
/** Reads a clause that has a list of expressions. */
export const FORMULAS = (reader: Reader): Formula[] => reader.formulas();
/** Reads a clause that has the name of a file, an alias or the like. */
export const NAMED = (reader: Reader): Named => reader.named();
/** Reads a clause that has a list of names of variables or fields. */
export const NAMES = (reader: Reader): string[] => reader.list(() => reader.name());

/** Evaluates the name of a clause that may be left out. */
export function* optionalName(named: Named | undefined): Steps<string | undefined> {
  return named && (yield* named());
}
