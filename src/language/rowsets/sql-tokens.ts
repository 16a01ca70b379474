import type { UserError } from '../../base/user-error.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import { LENGTH_LIMIT, LimitError } from '../../query/limits.ts';

const TOKEN =
  /\s*('(?:[^']|'')*'|"(?:[^"]|"")*"|\.(?:AND|OR|NOT|[TF])\.|\d+\.?\d*|\.\d+|:(?:\w+|"[^"]*"|'[^']*')|[\p{L}_][\p{L}\w]*|\{[^}]*\}|<[>=]|>=|=[<>=]|!=|\|\||\S)/iuy;

export function isQuoted(token: string): boolean {
  return /^['"]./s.test(token);
}

export function withoutQuotes(token: string): string {
  return isQuoted(token) ? token.slice(1, -1).replaceAll(token[0]!.repeat(2), token[0]!) : token;
}

export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** An SQL text, to be read from left to right. */
export class SqlTokens {
  private at = 0;

  constructor(readonly text: string) {
    if (text.length > LENGTH_LIMIT)
      throw new LimitError(`This SQL is longer than the limit of ${grouped(LENGTH_LIMIT)} characters.`);
  }

  /** Empty at the end. */
  get next(): string {
    TOKEN.lastIndex = this.at;
    return TOKEN.exec(this.text)?.[1] ?? '';
  }

  take(): string {
    const { next } = this;
    this.at = next === '' ? this.text.length : TOKEN.lastIndex;
    return next;
  }

  /** Takes one of the words or signs, and gives it as it is listed. */
  word<T extends string>(...words: readonly T[]): T | undefined {
    const word = words.find((one) => one === this.next.toUpperCase());
    if (word) this.take();
    return word;
  }

  expect(word: string): void {
    if (!this.word(word)) throw this.fault(`${word} is missing ${this.next === '' ? 'at the end' : 'here'}.`);
  }

  /** Takes what the pattern matches, whatever tokens that is. */
  match(pattern: RegExp): string | undefined {
    const found = pattern.exec(this.text.slice(this.at))?.[0];
    this.at += found?.length ?? 0;
    return found?.trim();
  }

  list<T>(read: () => T): T[] {
    const items = [read()];
    while (this.word(',')) items.push(read());
    return items;
  }

  end(): void {
    this.word(';');
    if (this.next !== '') throw this.stray();
  }

  stray(): UserError {
    return this.fault(
      this.next === ''
        ? 'A value is missing at the end.'
        : `${excerpt(this.next)} does not belong here. A query reads one table, with WHERE and ORDER BY.`,
    );
  }

  fault(reason: string): UserError {
    return new ExpressionError(reason, this.text, this.text.indexOf(this.next, this.at));
  }
}
