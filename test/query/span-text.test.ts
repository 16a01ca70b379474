import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { attempt, UserError } from '../../src/base/user-error.ts';
import { RowScope } from '../../src/engine/rows/row-scope.ts';
import { compileCondition, compileTagged } from '../../src/query/compile.ts';
import { DIALECTS } from '../../src/query/dialects.ts';
import { SQL_DIALECTS } from '../../src/query/sql/sql-dialects.ts';
import { textLiteral } from '../../src/query/syntax/print-tree.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { hex, tableBytes } from '../support/table-bytes.ts';

const of = fc.constantFrom;
const textOf = (most: number, ...characters: string[]) =>
  fc.array(of(...characters), { maxLength: most, size: 'max' }).map((chosen) => chosen.join(''));
const quoted = textOf(2, 'a', 'a', 'a', 'A', 'b', ' ', ' ', 'é', '*', '?').map(textLiteral);

const SHAPING = `UPPER:C LOWER:C PROPER:C TRIM:C LTRIM:C ALLTRIM:C LEFT:CN RIGHT:CN SUBSTR:CN SUBSTR:CNN STUFF:CNNK
  STRTRAN:CK STRTRAN:CKK STRTRAN:CKKN CHRTRAN:CKK PADL:CN PADR:CNK PADC:CNK REPLICATE:CN GETWORDNUM:CN GETWORDNUM:CNK
  STREXTRACT:CK STREXTRACT:CKK MLINE:CN SOUNDEX:C RTRIM:C BTRIM:C REPLACE:CKK TRANSLATE:CKK REPEAT:CN`;
const MEASURING = `LEN:C AT:KC AT:KCN ATC:KC RAT:KC RAT:KCN OCCURS:KC LIKE:KC LIKE:CC GETWORDCOUNT:C GETWORDCOUNT:CK ASC:C
  DIFFERENCE:CC EMPTY:C ISALPHA:C ISDIGIT:C ISUPPER:C ISLOWER:C LENGTH:C`;

const { text, question } = fc.letrec<Record<string, string>>((tie) => {
  const count = of('0', '1', '1', '2', '2', '3', '9', '-1', '1.5', '700', 'N', 'AT("a", A)');
  const argument = { C: tie('text'), K: fc.oneof(quoted, quoted, tie('text')), N: count };
  const calls = (list: string) =>
    list.split(/\s+/).map((entry) => {
      const [name, types] = entry.split(':');
      return fc
        .tuple(...[...types].map((type) => argument[type]))
        .map((args) => `${name}(${args.join(',')})`);
    });
  const binary = (...operators: string[]) =>
    fc.tuple(tie('text'), of(...operators), argument.K).map((parts) => `(${parts.join('')})`);
  return {
    text: fc.oneof({ maxDepth: 2 }, of('A', 'A', 'A', 'B', 'STR(N)'), binary('+', '-'), ...calls(SHAPING)),
    question: fc.oneof(...calls(MEASURING), binary('=', '<>', '==', '$'), binary('<', '<=', '>', '>=')),
  };
});

const plainText = textOf(6, 'a', 'a', 'A', 'b', 'p', 'H', '1', ' ', ' ');
const anyText = fc.oneof(
  plainText,
  plainText,
  textOf(3, 'a', ' ', '\0', '\t', '\r', 'é', 'É', 'ß', '表', '😀'),
);
const record = fc.tuple(anyText, anyText, of(0, 1, 2, -1, '**'), of('00', '00', '00', '01'));
const pages = of(['cp1252', 0x03], ['utf-8', 0xf0], ['cp932', 0x7b]) as fc.Arbitrary<[string, number]>;

const rules = fc.oneof(
  of({}),
  of(...Object.values(SQL_DIALECTS).map((sql) => ({ sql }))),
  of(...Object.values(DIALECTS).map((dialect) => ({ dialect }))),
);

test('text functions give the same answers on spans as on strings', () => {
  const property = fc.property(
    fc.array(record, { minLength: 12, maxLength: 12 }),
    fc.array(fc.tuple(question, text), { minLength: 8, maxLength: 8 }),
    pages,
    fc.boolean(),
    rules,
    (records, questions, [page, mark], exact, own) => {
      const rows = records.map(([a, b, n, flags]) => [
        iconv.encode(a, page),
        iconv.encode(b, page),
        n,
        hex(flags),
      ]);
      const table = tableBytes('A C12,B C12?,N N2,_NullFlags 01', rows, { version: 0x30, mark });
      const { workspace, area } = open(scratch({ 't.dbf': table }), { table: 't', settings: { exact } });
      const row = Object.assign(new RowScope(workspace, area), own);
      // IIF has no form on spans, so its result is worked out as a string, which the span must equal.
      for (const asked of questions.flatMap(([one, shaped]) => [
        one,
        `${shaped} == IIF(N <> 7, ${shaped}, "")`,
      ])) {
        const [quick, plain] = [false, true].map((isPlain) => {
          const value = attempt(() => compileTagged(asked, row, { isPlain }));
          if (value instanceof UserError) return [value.message];
          return rows.map((_, index) => {
            row.cursor.goTo(index + 1);
            const outcome = attempt(value);
            return outcome instanceof UserError ? outcome.message : outcome?.value;
          });
        });
        expect(quick, asked).toEqual(plain);
      }
      workspace.closeAll();
    },
  );
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 60) });
});

test('a test on joined text reads no field as a string', () => {
  const { workspace, area } = open(scratch({ 't.dbf': tableBytes('A C4,B C2', [['a b', 'c']]) }), {
    table: 't',
  });
  const row = new RowScope(workspace, area);
  for (const { reader } of area.table.fields) Object.assign(reader, { value: () => expect.unreachable() });
  row.cursor.goTo(1);
  expect(compileCondition('UPPER(STRTRAN(A + B, " ", "")) == "ABC"', row).holds()).toBe(true);
  workspace.closeAll();
});
