// The words of the changing statements, such as KEY, SET and INDEX, are common names of fields, so they are no tokens
// of their own. One token of lookahead cannot tell such names apart, and so these statements choose by plain tests.
import { EOF } from 'chevrotain';
import { excerpt, listed } from '../../base/wording.ts';
import { TOKENS } from '../syntax/lexer.ts';
import { QueryGrammar } from './query-grammar.ts';
import type { Named } from './query.ts';
import { SQL_TOKENS, withoutQuotes } from './sql-tokens.ts';

/** The means of reading statements by their words. A phrase is words and signs in capitals, divided by blanks. */
export abstract class WordGrammar extends QueryGrammar {
  /** Tells whether a phrase comes next. */
  protected sees(phrase: string): boolean {
    return phrase.split(' ').every((word, index) => this.LA(index + 1).image.toUpperCase() === word);
  }

  /** Reads the first of these phrases that comes next, and tells whether one did. */
  protected accept(...phrases: string[]): boolean {
    const found = phrases.find((phrase) => this.sees(phrase));
    found?.split(' ').forEach(() => this.take(TOKENS.Any));
    return found !== undefined;
  }

  protected expect(phrase: string): void {
    if (!this.accept(phrase)) this.missing(phrase);
  }

  /** Reads one of the phrases, and then what follows it. Gives undefined if none comes next. */
  protected maybeOneOf<T>(choices: Readonly<Record<string, () => T>>): T | undefined {
    const phrase = Object.keys(choices).find((one) => this.accept(one));
    return phrase === undefined ? undefined : choices[phrase]!();
  }

  protected oneOf<T>(choices: Readonly<Record<string, () => T>>): T {
    return this.maybeOneOf(choices) ?? this.missing(listed(Object.keys(choices)));
  }

  protected missing(what: string): never {
    const token = this.LA(1);
    const place = token.tokenType === EOF ? 'at the end' : `here, before ${excerpt(token.image)}`;
    return this.refuse(`${what} is missing ${place}.`);
  }

  protected commaList<T>(read: () => T): T[] {
    const items = [read()];
    while (this.accept(',')) items.push(read());
    return items;
  }

  protected listInParentheses<T>(read: () => T): T[] {
    this.expect('(');
    const items = this.commaList(read);
    this.expect(')');
    return items;
  }

  protected get seesName(): boolean {
    return this.isNext(TOKENS.Name) || this.isNext(SQL_TOKENS.Quoted);
  }

  /** Reads a name, which may be in quotes. `what` is for the message if there is none. */
  protected nameOf(what: string): Named {
    if (!this.seesName) this.missing(`The name of ${what}`);
    const { image, startOffset } = this.take(TOKENS.Any);
    return { name: withoutQuotes(image), at: startOffset };
  }

  /** Reads a table's name or path, which ends at a blank or a parenthesis. */
  protected targetTable(): Named {
    if (/^[,;()]?$/.test(this.LA(1).image)) this.missing('The name of a table');
    return this.part(this.fileName);
  }

  protected columnList(): Named[] {
    return this.listInParentheses(() => this.nameOf('a column'));
  }
}
