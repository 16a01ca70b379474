import { BLANK_DATE, clockTime, dayOf, isoDate } from '../../base/calendar.ts';
import { numberText } from '../../base/decimal.ts';
import type { Value, ValueType } from '../../base/value.ts';
import { PRECEDENCE, precedenceOf, type Cast, type Construct, type SqlNode, type Tree } from './tree.ts';

const QUOTES = ['""', "''", '[]'];

function quoted(text: string): string | undefined {
  const quotes = QUOTES.find((pair) => !text.includes(pair.charAt(1)));
  return quotes && quotes.charAt(0) + text + quotes.charAt(1);
}

/** Gives an expression whose value is exactly `text`. xBase has no escapes, so awkward text is joined from pieces. */
export function textLiteral(text: string): string {
  const pieces = text.split(/([^ -\uffff])/).flatMap((piece, index) => {
    if (index % 2 === 1) return `CHR(${piece.charCodeAt(0)})`;
    return piece === ''
      ? []
      : (quoted(piece) ??
          piece
            .split(/("+)/)
            .filter(Boolean)
            .map((part) => quoted(part)!));
  });
  return pieces.length === 0 ? '""' : pieces.join(' + ');
}

/** Gives an expression that has this value under every setting. */
export function literalOf(type: ValueType, value: Value): string {
  if (value === null) return '.NULL.';
  if (typeof value === 'string') return textLiteral(value);
  if (typeof value === 'boolean') return value ? '.T.' : '.F.';
  if (type === 'N') return numberText(value, 0);
  if (value === BLANK_DATE) return type === 'D' ? '{}' : '{/:}';
  return type === 'D' ? `{^${isoDate(value)}}` : `{^${isoDate(dayOf(value))} ${clockTime(value)}}`;
}

function printConstruct({ form, name, parts }: Construct): string {
  const [first = '', ...others] = parts.map(printTree);
  return {
    member: `${first}.${name}`,
    invoke: `${first}(${others.join(', ')})`,
    element: `${first}[${others.join(', ')}]`,
    scoped: `${first}::${name}`,
    new: `NEW ${first}`,
    reference: `@${first}`,
    within: `${name}->${first}`,
    assign: `${first} ${name || ':'}= ${others.join()}`,
    before: name + name + first,
    after: first + name + name,
    sequence: [first, ...others].join(', '),
    array: `{${[first, ...others].join(', ')}}`,
    block: `{|${name}| ${first}}`,
    send: `${first}:${name}(${others.join(', ')})`,
    macro: `&(${first})`,
    aliased: `(${first})->${others.join()}`,
  }[form];
}

function printCast({ operand, target, sizes, nulls }: Cast): string {
  const name = typeof target === 'string' ? target : printTree(target);
  const type = sizes.length === 0 ? name : `${name}(${sizes.map(printTree).join(', ')})`;
  return `CAST(${printTree(operand)} AS ${type}${nulls ? ` ${nulls}` : ''})`;
}

function printSql({ operator, parts, detail }: SqlNode): string {
  const texts = parts.map(printTree);
  const [first = '', ...others] = texts;
  const cases = (list: readonly string[]): string =>
    list
      .map((text, index) => `${index % 2 === 1 ? 'THEN' : index + 1 < list.length ? 'WHEN' : 'ELSE'} ${text}`)
      .join(' ');
  const spellings: Partial<Record<SqlNode['operator'], string>> = {
    PARAMETER: `:${first.slice(1, -1)}`,
    IN: `(${first} IN (${others.join(', ')}))`,
    BETWEEN: `(${first} BETWEEN ${others.join(' AND ')})`,
    '||': `(${texts.join(' || ')})`,
    CASE: `CASE ${cases(texts)} END`,
    'CASE OF': `CASE ${first} ${cases(others)} END`,
    SUBQUERY: '(subquery)',
    EXISTS: 'EXISTS (subquery)',
    ANY: `(${first} matches any of a subquery)`,
    ALL: `(${first} matches all of a subquery)`,
  };
  if (typeof detail === 'string') return `${operator}(${detail})`;
  return spellings[operator] ?? `(${[first, operator, others.join(' ESCAPE ')].join(' ').trimEnd()})`;
}

/** Gives the text of a tree, in one spelling. Parentheses are nodes of the tree, so parsing it gives the same tree. */
export function printTree(tree: Tree): string {
  switch (tree.kind) {
    case 'number':
      return tree.isCurrency ? `$${tree.digits}` : tree.digits;
    case 'text':
      return quoted(tree.value) ?? `(${textLiteral(tree.value)})`;
    case 'date':
      return `{${tree.content}}`;
    case 'logical':
      return tree.value ? '.T.' : '.F.';
    case 'null':
      return '.NULL.';
    case 'value':
      return `(${tree.value ? literalOf(tree.value.type, tree.value.value) : '.NULL.'})`;
    case 'sql':
      return printSql(tree);
    case 'name':
      return tree.alias === undefined ? tree.name : `${tree.alias}->${tree.name}`;
    case 'call':
      return `${tree.name}(${tree.args.map(printTree).join(', ')})`;
    case 'cast':
      return printCast(tree);
    case 'construct':
      return printConstruct(tree);
    case 'group':
      return `(${printTree(tree.inner)})`;
    case 'prefix':
      return (
        tree.operator + (precedenceOf(tree) === PRECEDENCE['.NOT.'] ? ' ' : '') + printTree(tree.operand)
      );
    case 'chain':
      return (
        printTree(tree.first) +
        tree.links.map((link) => ` ${link.operator} ${printTree(link.operand)}`).join('')
      );
  }
}
