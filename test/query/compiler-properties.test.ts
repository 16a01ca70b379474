import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { attempt, UserError } from '../../src/base/user-error.ts';
import { RowScope } from '../../src/engine/rows/row-scope.ts';
import { compileCondition, compileTagged } from '../../src/query/compile.ts';
import { parse } from '../../src/query/syntax/parser.ts';
import { printTree, textLiteral } from '../../src/query/syntax/print-tree.ts';
import { recnos } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { hex, tableBytes } from '../support/table-bytes.ts';

const of = fc.constantFrom;
const joined = (...parts: (string | fc.Arbitrary<string | number>)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((pieces) => pieces.join(''));
const textOf = (...characters: string[]) =>
  fc.array(of(...characters), { maxLength: 4 }).map((chosen) => chosen.join(''));
const small = fc.integer({ min: 0, max: 7 });
const ordering = of('=', '<>', '<', '<=', '>', '>=', '==');

const { condition } = fc.letrec<Record<string, string>>((tie) => {
  const deep = { maxDepth: 3 };
  const quoted = textOf('a', 'a', 'A', 'b', ' ', ' ', 'é').map(textLiteral);
  const number = of('0', '1', '-1', '1.5', '2.25', '0.125', '10', '1000000000000');
  const day = of('"19900101"', '"19900102"', '"1990"', '"19900230"', '"        "');
  return {
    text: fc.oneof(
      deep,
      of('A', 'B', 'c->A'),
      joined(of('UPPER', 'LOWER', 'TRIM', 'LTRIM', 'ALLTRIM'), '(', tie('text'), ')'),
      joined('LEFT(', tie('text'), ',', small, ')'),
      joined('SUBSTR(', tie('text'), ',', small, fc.oneof(of(''), joined(',', small)), ')'),
    ),
    test: fc.oneof(
      joined(tie('text'), ordering, quoted),
      joined(tie('text'), ordering, quoted),
      joined(quoted, '$', tie('text')),
      joined('EMPTY(', tie('text'), ')'),
      joined(of('INLIST', 'BETWEEN'), '(', tie('text'), ',', quoted, ',', quoted, ')'),
      joined(of('N', 'W', 'c->N', 'RECNO()'), ordering, number),
      joined(of('INLIST', 'BETWEEN'), '(', of('N', 'W'), ',', number, ',', number, ')'),
      joined('DTOS(D)', ordering, day),
      joined('c->N', ordering, of('N', 'RECNO()')),
    ),
    condition: fc.oneof(
      deep,
      tie('test'),
      joined('.NOT. ', tie('condition')),
      joined('(', tie('condition'), of(' .AND. ', ' .OR. '), tie('condition'), ')'),
    ),
  };
});

const rawText = textOf('a', 'a', 'A', 'b', ' ', ' ', '\0', '\t', 'é', '表');
const rawNumber = of(0, 1, -1, 1.5, 2.25, '', '*****', '1,5', '1.5', '1e1');
const record = fc.tuple(
  rawText,
  rawText,
  rawNumber,
  rawNumber,
  of('19900101', '19900102', '', '19900230'),
  of('1', '2', '3'),
  fc.boolean(),
);

test('the shortcuts give the same answers as plain decoded values', () => {
  const pages = of(['cp1252', 0x03], ['utf-8', 0xf0], ['cp932', 0x7b]) as fc.Arbitrary<[string, number]>;
  const property = fc.property(
    fc.array(record, { minLength: 8, maxLength: 16 }),
    fc.array(condition, { minLength: 12, maxLength: 12 }),
    pages,
    fc.boolean(),
    (records, conditions, [page, mark], exact) => {
      const rows = records.map(([a, b, n, w, d, key, isNull]) => [
        iconv.encode(a, page),
        iconv.encode(b, page),
        n,
        w,
        d,
        key,
        hex(isNull ? '01' : '00'),
      ]);
      const table = tableBytes('A C6,B C4?,N N5.2,W N18.2,D D8,K C1,_NullFlags 01', rows, {
        version: 0x30,
        mark,
      });
      const { workspace, area } = open(scratch({ 't.dbf': table, 'c.dbf': table }), {
        table: 't',
        relate: ['K INTO c'],
        settings: { exact },
      });
      const row = new RowScope(workspace, area);
      for (const text of conditions) {
        const [quick, plain] = [{}, { isPlain: true }].map((options) => ({
          test: compileCondition(text, row, options),
          value: compileTagged(text, row, options),
        }));
        for (let recno = 1; recno <= rows.length; recno++) {
          row.cursor.goTo(recno);
          const expected = plain.value();
          expect([quick.value(), quick.test.holds(), plain.test.holds()], `${text} at ${recno}`).toEqual([
            expected,
            expected?.value === true,
            expected?.value === true,
          ]);
        }
      }
      workspace.closeAll();
    },
  );
  fc.assert(property);
});

test('a search that looks at only some bytes finds what a plain one finds', () => {
  const long = (length: number, ...characters: string[]) =>
    fc.array(of(...characters), { minLength: 3, maxLength: length }).map((chosen) => chosen.join(''));
  const pages = of(['cp1252', 0x03], ['utf-8', 0xf0], ['cp932', 0x7b], ['cp1254', 0xca]) as fc.Arbitrary<
    [string, number]
  >;
  const texts = fc.array(long(12, 'a', 'i', 'I', 'x', 'x', ' ', '\0', 'ı', 'İ', '病'), {
    minLength: 30,
    maxLength: 30,
  });
  fc.assert(
    fc.property(
      texts,
      long(4, 'a', 'I', 'i', ' '),
      of('UPPER', 'LOWER', 'ALLTRIM'),
      pages,
      (rows, sought, shape, [page, mark]) => {
        const folder = scratch({
          't.dbf': tableBytes(
            'A C36',
            rows.map((row) => [iconv.encode(row, page)]),
            { mark },
          ),
        });
        const { workspace, area } = open(folder, { table: 't' });
        const row = new RowScope(workspace, area);
        const [quick, plain] = [false, true].map((isPlain) =>
          compileCondition(`"${sought}" $ ${shape}(A)`, row, { isPlain }),
        );
        for (const recno of rows.keys()) {
          row.cursor.goTo(recno + 1);
          expect(quick.holds(), rows[recno]).toBe(plain.holds());
        }
        workspace.closeAll();
      },
    ),
  );
});

test('conditions agree with the same logic written in JavaScript', () => {
  type Row = { n: number | null; t: string };
  type Model = [text: string, holds: (row: Row) => boolean | null];
  const rows: Row[] = [null, 0, 0.1, 0.3, -2].flatMap((n) => ['', 'a', 'ab', 'b'].map((t) => ({ n, t })));
  const opened = open(
    scratch({
      't.dbf': tableBytes(
        'N N4.1,T C3',
        rows.map(({ n, t }) => [n ?? '****', t]),
      ),
    }),
    { table: 't' },
  );
  const { model } = fc.letrec<{ model: Model }>((tie) => ({
    model: fc.oneof(
      { maxDepth: 4 },
      of<Model>(
        ['N > 0', ({ n }) => (n === null ? null : n > 0)],
        ['N + 0.2 = 0.3', ({ n }) => (n === null ? null : n === 0.1)],
        ['T = "a"', ({ t }) => t.startsWith('a')],
        ['"b" $ T', ({ t }) => t.includes('b')],
      ),
      tie('model').map(([text, holds]): Model => [
        `.NOT. (${text})`,
        (row) => (holds(row) === null ? null : !holds(row)),
      ]),
      fc
        .tuple(tie('model'), tie('model'), fc.boolean())
        .map(([[a, first], [b, second], isOr]): Model => [
          `(${a}) ${isOr ? 'OR' : 'AND'} (${b})`,
          (row) =>
            [first(row), second(row)].includes(isOr)
              ? isOr
              : [first(row), second(row)].includes(null)
                ? null
                : !isOr,
        ]),
    ),
  }));
  fc.assert(
    fc.property(
      model,
      ([text, holds]) =>
        void expect(recnos(opened, text)).toEqual(
          rows.flatMap((row, index) => (holds(row) ? index + 1 : [])),
        ),
    ),
  );
});

const { anyExpression } = fc.letrec<Record<string, string>>((tie) => ({
  anyExpression: fc.oneof(
    { maxDepth: 5 },
    of(
      '1',
      '2.50',
      '.5',
      '$3',
      '0x1f',
      '"a"',
      `'"'`,
      `["']`,
      '{}',
      '{^2000-01-01}',
      '.t.',
      '.N.',
      '.null.',
      'a',
      'x->b',
      'x.b',
      'é',
      'f()',
    ),
    joined(
      tie('anyExpression'),
      of('+', '-', '*', '/', '%', '^', '**', '=', '==', '#', '!=', '<', '=>', ' $ ', ' and ', ' .OR. '),
      tie('anyExpression'),
    ),
    joined(of('-', '+', '!', 'not ', '.NOT. '), tie('anyExpression')),
    joined(of('(', 'f(', 'g(1,'), tie('anyExpression'), ')'),
  ),
}));

test('printing a tree and parsing it again gives the same tree', () => {
  const shapeOf = (text: string) =>
    JSON.stringify(parse(text), (key, value) => (key === 'at' || key === 'end' ? undefined : value));
  fc.assert(
    fc.property(anyExpression, (text) => void expect(shapeOf(printTree(parse(text)))).toBe(shapeOf(text))),
    { numRuns: 2000 },
  );
});

test('any text can be written as a literal, and any typing is an expression or a clear error', () => {
  const { workspace, area } = open(scratch({ 't.dbf': tableBytes('A C1', [['a']]) }), { table: 't' });
  const row = new RowScope(workspace, area);
  fc.assert(
    fc.property(fc.string({ unit: of(...'"\'[]{}()\n\0 .-><a1é,$') }), (text) => {
      expect(compileTagged(textLiteral(text), row)()?.value).toBe(text);
      const outcome = attempt(() => compileTagged(text, row)());
      if (outcome instanceof UserError) expect(outcome.message).not.toContain('undefined');
    }),
    { numRuns: 2000 },
  );
});
