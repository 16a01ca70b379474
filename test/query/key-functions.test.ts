// The values of DESCEND and of the BIN functions are those that Harbour 3.2 prints. Those of BINTOC follow
// Visual FoxPro's help, and the keys of its sample tables.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compileTagged } from '../../src/query/compile.ts';
import { DEFAULT_RULES } from '../../src/query/rules.ts';
import { scopeWithoutTables } from '../../src/query/scope.ts';
import { succeeds } from '../support/command.ts';
import { words } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';
import { bytes, hex, packed, tableBytes } from '../support/table-bytes.ts';

const valueOf = (text: string) => compileTagged(text, scopeWithoutTables(DEFAULT_RULES))()?.value ?? null;

function hexOf(text: string) {
  const codes = Array.from({ length: valueOf(`LEN(${text})`) as number }, (_, at) =>
    valueOf(`ASC(SUBSTR(${text}, ${at + 1}, 1))`),
  );
  return Buffer.from(codes as number[]).toString('hex');
}

test.each([
  ['DESCEND("Az" + CHR(0) + " ")', 'bf8600e0'],
  ['DESCEND(CHR(0) + CHR(128) + CHR(255))', '008001'],
  ['I2BIN(-2)', 'feff'],
  ['I2BIN(70000)', '7011'],
  ['I2BIN(-2.7)', 'feff'],
  ['L2BIN(305419896)', '78563412'],
  ['L2BIN(3000000000.5)', '005ed0b2'],
  ['BINTOC(1)', '80000001'],
  ['BINTOC(-1)', '7fffffff'],
  ['BINTOC(-128, 1)', '00'],
  ['BINTOC(1000, "2")', '83e8'],
  ['BINTOC(1, "4rs")', '01000000'],
  ['BINTOC(4294967295, "RS")', 'ffffffff'],
  ['BINTOC(1, 8)', 'bff0000000000000'],
  ['BINTOC(-1, 8)', '400fffffffffffff'],
  ['BINTOC(1, "F")', '0000803f'],
  ['BINTOC(1, "BR")', '3ff0000000000000'],
  ['SYS(15, REPLICATE("x", 64) + "ba", "ABC ")', '62614378'],
])('%s is the bytes %s', (text, digits) => expect(hexOf(text)).toBe(digits));

test.each([
  ['DESCEND({^1991-08-01})', 2783338],
  ['DESCEND({})', 5231808],
  ['DESCEND(2.5)', -2.5],
  ['DESCEND(.T.)', false],
  ['DESCEND(.NULL.)', null],
  ['BIN2I(CHR(254) + CHR(255))', -2],
  ['BIN2L("ABC")', 4407873],
  ['BIN2L("ABCDE")', 1145258561],
  ['CTOBIN("A")', -63],
  ['CTOBIN(BINTOC(-12.34, 8), "B")', -12.34],
  ['CTOBIN(BINTOC(PI(), "BR"), "NRS") = PI()', true],
  ['CTOBIN(BINTOC(-0.5, "F"), "N")', -0.5],
  ['SYS(10, 2448470)', '08/01/1991'],
  ['SYS(11, "8/1/1991")', '2448470'],
  ['SYS(11, {^1991-08-01 14:30})', '2448470'],
  ['SYS(2007, "123456789")', String(0x29b1)],
])('%s is %s', (text, value) => expect(valueOf(text)).toBe(value));

test.each([
  ['BINTOC(128, 1)', 'BINTOC cannot fit 128 in 1 byte'],
  ['BINTOC(1, 3)', 'BINTOC does not know the size "3"'],
  ['CTOBIN("ABC")', 'this has 3'],
  ['SYS(15, "A")', 'Write SYS(15, replacements, text)'],
  ['SYS(20, "A", 1)', 'SYS(20) is not supported'],
])('%s is refused', (text, message) => expect(() => valueOf(text)).toThrow(message));

describe('in a table', () => {
  const listed = (folder: string, ...args: string[]) =>
    succeeds(folder, 'list', 't', '--format', 'csv', ...args)
      .trim()
      .split(/\r?\n/)
      .slice(1);

  test.each(['cp437', 'cp866', 'cp1252', 'cp1255', 'cp936', 'utf-8'])(
    'every byte survives in %s',
    (encoding) => {
      const rows = Array.from({ length: 256 }, (_, byte) => [byte * 257 - 32768]);
      const folder = scratch({ 't.dbf': tableBytes('N N6', rows) });
      const condition = 'CTOBIN(DESCEND(DESCEND(BINTOC(N, 2)))) = N';
      expect(succeeds(folder, 'count', 't', '--encoding', encoding, '--for', condition).trim()).toBe('256');
    },
  );

  test('the NULs at the end of a field count as bytes', async () => {
    const folder = scratch({ 't.dbf': tableBytes('CODE C4', [[hex('2a000000')]]) });
    expect(listed(folder, '--fields', 'BIN2L(CODE)')).toEqual(['42']);
    expect(await words('USE t\n? BIN2L(CODE), BIN2L(t->CODE)', { folder })).toEqual(['42 42']);
  });

  test('BINTOC gives a currency field in ten-thousandths', () => {
    const folder = scratch({
      't.dbf': tableBytes('PRICE Y8', [[packed('BigInt64LE', 12500n)]], { version: 0x30 }),
    });
    const fields = 'BINTOC(PRICE, "8RS") == L2BIN(12500) + L2BIN(0), CTOBIN(BINTOC(-PRICE, 8), "Y") = -1.25';
    expect(listed(folder, '--fields', fields)).toEqual(['true,true']);
  });

  test.each([
    ['DESCEND(AMOUNT)', ',,,,,,,,,+.+)'],
    ['DESCEND(SEEN)', '0002783338'],
    ['DESCEND(DTOS(SEEN))', '\xcf\xc7\xc7\xcf\xd0\xc8\xd0\xcf'],
    ['DESCEND(NAME)', '\xbf\x86\x00\xe0'],
    ['L2BIN(AMOUNT)', '\x01\0\0\0'],
  ])("an NTX on %s holds Harbour's key", (key, stored) => {
    const folder = scratch({
      't.dbf': tableBytes('AMOUNT N7.3, SEEN D8, NAME C4', [[1.125, '19910801', 'Az\0']]),
    });
    succeeds(folder, 'index', 't', '--on', key, '--to', 'k.ntx');
    const file = readFileSync(join(folder, 'k.ntx'));
    const root = file.readUInt32LE(4);
    const start = root + file.readUInt16LE(root + 2) + 8;
    expect(file.subarray(start, start + file.readUInt16LE(14))).toEqual(bytes(stored));
  });
});

describe('in a program', () => {
  test('SYS converts as it does in a key, and still tells of the program', async () => {
    const lines = await words('? SYS(11, {^1991-08-01}), SYS(15, "b", CHR(1)), SYS(13)');
    expect(lines).toEqual(['2448470 b READY']);
  });

  test("the program's own function of the same name wins", async () => {
    const source = '? DESCEND(1), L2BIN(1), BINT(1)\nFUNCTION Descend\nPARAMETERS n\nRETURN "routine"';
    const files = { 'l2bin.prg': 'PARAMETERS n\nRETURN "file"', 'bint.prg': 'PARAMETERS n\nRETURN "short"' };
    expect(await words(source, { files })).toEqual(['routine file short']);
  });
});
