// In Clipper an assignment, a code block, an array and a message to an object are all expressions. This parser gives
// them the same trees as the expressions of the other dialects have.
import { excerpt } from '../../base/wording.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import { DEPTH_LIMIT, tooDeep } from '../../query/limits.ts';
import { chained, withinStack } from '../../query/syntax/parser.ts';
import {
  isBareName,
  PRECEDENCE,
  type BinaryOperator,
  type Construct,
  type Link,
  type Tree,
} from '../../query/syntax/tree.ts';
import { tokensOf, type Token } from '../source/clipper/tokens.ts';

const SPELLINGS: Readonly<Record<string, string>> = {
  '**': '^',
  '!=': '<>',
  '#': '<>',
  '=>': '>=',
  '=<': '<=',
};
const ASSIGNMENT = /^([-+*/%^:]|\*\*)=$/;

class Parser {
  private readonly tokens: readonly Token[];
  private index = 0;
  private depth = 0;

  constructor(private readonly text: string) {
    this.tokens = tokensOf(text);
  }

  whole(above: number | undefined): Tree {
    const tree = above === undefined ? this.sequence(this.list()) : this.expression(above);
    if (above === undefined && this.next)
      throw this.fault(`An operator is missing before ${excerpt(this.next.text)}.`);
    return tree;
  }

  private get next(): Token | undefined {
    return this.tokens[this.index];
  }

  private get end(): number {
    const last = this.tokens[this.index - 1];
    return last ? last.at + last.text.length : 0;
  }

  private fault(reason: string): ExpressionError {
    return new ExpressionError(reason, this.text, this.next?.at ?? this.text.length, 'syntax');
  }

  private takes(sign: string): boolean {
    const isThere = this.next?.text.toUpperCase() === sign;
    if (isThere) this.index++;
    return isThere;
  }

  private expect(sign: string): void {
    if (!this.takes(sign)) throw this.fault(`${sign} is missing here.`);
  }

  private name(): string {
    if (this.next?.kind !== 'name') throw this.fault('A name is missing here.');
    return this.tokens[this.index++]!.text.toUpperCase();
  }

  private made(form: Construct['form'], name: string, parts: readonly Tree[], at: number): Tree {
    return { kind: 'construct', form, name, parts, at, end: this.end };
  }

  private sequence(parts: readonly Tree[]): Tree {
    return parts.length === 1 ? parts[0]! : this.made('sequence', '', parts, parts[0]?.at ?? this.end);
  }

  /** Reads expressions with commas between them, up to a closing sign. One that is left out is NIL. */
  private list(closer?: string): Tree[] {
    const items: Tree[] = [];
    if (closer && this.takes(closer)) return items;
    do {
      const isLeftOut = closer && [',', closer].includes(this.next?.text ?? '');
      items.push(isLeftOut ? { kind: 'null', at: this.end, end: this.end } : this.expression(0));
    } while (this.takes(','));
    if (closer) this.expect(closer);
    return items;
  }

  private expression(above: number): Tree {
    if (this.depth++ > DEPTH_LIMIT) throw tooDeep();
    const first = this.operand(above);
    const links: Link[] = [];
    for (let token = this.next; token?.kind === 'sign'; token = this.next) {
      const operator = (SPELLINGS[token.text] ?? token.text.toUpperCase()) as BinaryOperator;
      if (!(PRECEDENCE[operator] > above) || token.text.toUpperCase() === '.NOT.') break;
      this.index++;
      links.push({ operator, at: token.at, operand: this.expression(PRECEDENCE[operator]) });
    }
    this.depth--;
    return chained(first, links);
  }

  /** An assignment takes the operand before it, whatever operators precede that. */
  private operand(above: number): Tree {
    const { at = 0, text = '' } = this.next ?? {};
    if (this.takes('++') || this.takes('--'))
      return this.made('before', text.charAt(0), [this.postfixed()], at);
    if (this.takes('@')) return this.made('reference', '', [this.postfixed()], at);
    if (this.takes('-') || this.takes('+') || this.takes('!') || this.takes('.NOT.')) {
      const operator = text === '-' || text === '+' ? text : '.NOT.';
      const operand = this.expression(operator === '.NOT.' ? PRECEDENCE[operator] : PRECEDENCE['^']);
      return { kind: 'prefix', operator, operand, at, end: this.end };
    }
    const tree = this.postfixed();
    const sign = this.next?.text ?? '';
    if (this.takes('++') || this.takes('--')) return this.made('after', sign.charAt(0), [tree], at);
    if (above === PRECEDENCE.sign || !ASSIGNMENT.test(sign)) return tree;
    this.index++;
    const operator = sign.slice(0, -1).replace(':', '');
    return this.made('assign', SPELLINGS[operator] ?? operator, [tree, this.expression(0)], at);
  }

  private postfixed(): Tree {
    for (let tree = this.primary(); ;) {
      const { at } = tree;
      if (this.takes('['))
        for (const subscript of this.list(']')) tree = this.made('element', '', [tree, subscript], at);
      else if (this.takes(':')) {
        const message = this.name();
        tree = this.takes('(')
          ? this.made('send', message, [tree, ...this.list(')')], at)
          : this.made('member', message, [tree], at);
      } else if (this.takes('->')) tree = this.aliased(tree);
      else return tree;
    }
  }

  private aliased(area: Tree): Tree {
    const { at } = area;
    const isField = area.kind === 'name' && /^_?FIELD$/i.test(area.alias ?? '');
    const alias = isBareName(area) || isField ? area.name : undefined;
    if (alias !== undefined && this.next?.kind === 'name')
      return { kind: 'name', alias, name: this.name(), at, end: this.end };
    const owner: Tree = alias === undefined ? area : { kind: 'text', value: alias, at, end: area.end };
    const inner = this.primary();
    return this.made('aliased', '', [owner, inner], at);
  }

  private primary(): Tree {
    const token = this.next;
    if (!token || (token.kind === 'sign' && !'({&'.includes(token.text)))
      throw this.fault(
        /^["']/.test(token?.text ?? '') ? 'This quote is never closed.' : 'A value is missing here.',
      );
    this.index++;
    const { kind, text, at } = token;
    const span = { at, end: this.end };
    if (kind === 'number') return { kind, digits: text, ...span };
    if (kind === 'text') return { kind, value: text.slice(1, -1), ...span };
    if (kind === 'logical') return { kind, value: /[TY]/i.test(text), ...span };
    if (text === '(') return { kind: 'group', inner: this.sequence(this.list(')')), at, end: this.end };
    if (text === '{') return this.braced(at);
    if (kind === 'name') {
      const name = text.toUpperCase();
      if (this.takes('(')) return { kind: 'call', name, args: this.list(')'), at, end: this.end };
      return name === 'NIL' ? { kind: 'null', ...span } : { kind, alias: undefined, name: text, ...span };
    }
    const source: Tree = kind === 'macro' ? { kind: 'text', value: text, ...span } : this.primary();
    return this.takes('(')
      ? this.made('invoke', '', [source, ...this.list(')')], at)
      : this.made('macro', '', [source], at);
  }

  /** The name of a block's tree holds its parameters. */
  private braced(at: number): Tree {
    if (!this.takes('|')) return this.made('array', '', this.list('}'), at);
    const parameters: string[] = [];
    while (!this.takes('|')) {
      parameters.push(this.name());
      this.takes(',');
    }
    return this.made('block', parameters.join(','), [this.sequence(this.list('}'))], at);
  }
}

/** Turns Clipper's text into a tree. With `above`, the text may go on after the expression, as for `parse`. */
export function parseClipper(text: string, above?: number): Tree {
  return withinStack(() => new Parser(text).whole(above));
}
