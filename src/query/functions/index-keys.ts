// Applications use these functions to make index keys: descending orders, and numbers held as bytes.
import type { Tagged } from '../operands.ts';
import { overload, overloadAt, SAME_WIDTH, WHOLE, type Overload, type Site } from '../overload.ts';
import { codePageOf } from '../scope.ts';
import { binaryOfNumber, numberOfBinary } from '../values/binary-numbers.ts';
import { argumentEncoder, bytesDecoder } from '../values/bytes.ts';
import { findSystemConversion, runSystemConversion } from '../values/system-conversions.ts';
import { overloadsOf, overridableFunctions } from './entry.ts';
import { TEXT_SHAPING } from './text-shaping.ts';

/** Clipper's DESCEND subtracts a date's Julian day number from this. */
const DESCENDING_DAYS = 5_231_808;
/** Clipper gives the result its default two decimals, whatever the argument had. An NTX key shows them. */
const DESCENDING_DECIMALS = 2;

function descendingText({ scope, args }: Site): (text: string) => string {
  const [encode, decode] = [argumentEncoder(args[0], scope), bytesDecoder(codePageOf(scope))];
  return (text) => decode(Buffer.from(encode(text).map((byte) => -byte)));
}

function binaryText({ scope, args }: Site): (value: number, flags: number | string | undefined) => string {
  const decode = bytesDecoder(codePageOf(scope));
  const isOfCurrency = args[0]!.isCurrency ?? false;
  return (value, flags = '') => decode(binaryOfNumber(value, String(flags), isOfCurrency));
}

function binaryNumber({ scope, args }: Site): (text: string, flags: number | string | undefined) => number {
  const encode = argumentEncoder(args[0], scope);
  return (text, flags = '') => numberOfBinary(encode(text), String(flags));
}

/** Makes I2BIN or L2BIN. Clipper drops the bytes that do not fit, and keys that it made depend on that. */
function lowByteFirst(size: 2 | 4): Overload[] {
  const bind = ({ scope }: Site): ((value: number) => string) => {
    const decode = bytesDecoder(codePageOf(scope));
    return (value) => {
      const bytes = Buffer.alloc(4);
      bytes.writeInt32LE(value | 0);
      return decode(bytes.subarray(0, size));
    };
  };
  return [overloadAt('N -> C', bind, { facts: () => ({ width: size }) })];
}

/** Makes BIN2I or its kin. Text that is too short is filled with zero bytes. */
function fromLowByteFirst(read: (bytes: Buffer) => number): Overload[] {
  const bind = ({ scope, args }: Site): ((text: string) => number) => {
    const encode = argumentEncoder(args[0], scope);
    return (text) => read(Buffer.concat([encode(text)], 4));
  };
  return [overloadAt('C -> N', bind, WHOLE)];
}

/** Binds SYS. A number that is not supported is refused at once, so that no tag is built on it for an empty table. */
function systemCall({
  scope,
  args: [first],
}: Site): (number: number, ...values: (Tagged | undefined)[]) => string {
  if (first?.kind === 'constant' && typeof first.value === 'number') findSystemConversion(first.value);
  return (number, ...values) =>
    runSystemConversion(
      number,
      values.filter((value) => value !== undefined),
      scope,
    );
}

/** The functions that are found mainly in index keys. */
export const INDEX_KEYS = overridableFunctions({
  'DESCEND(value)': {
    help: "Clipper's key that sorts the other way; a date gives a number",
    example: ['DESCEND("A") > DESCEND("B")', '.T.'],
    overloads: [
      overloadAt('C -> C', descendingText, SAME_WIDTH),
      overload('N -> N', (value) => 0 - value, { facts: () => ({ decimals: DESCENDING_DECIMALS }) }),
      overload('D -> N', (date) => DESCENDING_DAYS - date, WHOLE),
      overload('L -> L', (value) => !value),
    ],
  },
  'BINTOC(number, [size])': {
    help: 'A number as 1, 2, 4 or 8 bytes that sort; 4 unless told',
    example: ['BINTOC(-63, 1)', '"A"'],
    overloads: [overloadAt('N N? -> C', binaryText), overloadAt('N C -> C', binaryText)],
  },
  'CTOBIN(text, [size])': {
    help: 'The number that BINTOC made these bytes from',
    example: ['CTOBIN(BINTOC(1000, 2))', '1000'],
    overloads: [overloadAt('C C? -> N', binaryNumber), overloadAt('C N -> N', binaryNumber)],
  },
  'I2BIN(number)': {
    help: 'A whole number as two bytes, the lowest first',
    example: ['I2BIN(16961)', '"AB"'],
    overloads: lowByteFirst(2),
  },
  'L2BIN(number)': {
    help: 'A whole number as four bytes, the lowest first',
    example: ['L2BIN(1145258561)', '"ABCD"'],
    overloads: lowByteFirst(4),
  },
  'BIN2I(text)': {
    help: 'The number that I2BIN made these two bytes from',
    example: ['BIN2I(I2BIN(-2))', '-2'],
    overloads: fromLowByteFirst((bytes) => bytes.readInt16LE()),
  },
  'BIN2W(text)': {
    help: 'Two bytes, the lowest first, as a number from 0 to 65535',
    example: ['BIN2W(I2BIN(-2))', '65534'],
    overloads: fromLowByteFirst((bytes) => bytes.readUInt16LE()),
  },
  'BIN2L(text)': {
    help: 'The number that L2BIN made these four bytes from',
    example: ['BIN2L("ABCD")', '1145258561'],
    overloads: fromLowByteFirst((bytes) => bytes.readInt32LE()),
  },
  'SYS(number, [value], [text])': {
    help: "FoxPro's 10 day number to date, 11 the reverse, 15 translation, 2007 checksum",
    example: ['SYS(11, {^1991-08-01})', '"2448470"'],
    overloads: [overloadAt('N A? A? -> C', systemCall)],
  },
  'PAD(value, length, [filler])': {
    help: "Clipper's other name for PADR",
    example: ['PAD("OH", 4)', '"OH  "'],
    overloads: overloadsOf(TEXT_SHAPING, 'PADR'),
  },
  'HMG_UPPER(text)': {
    help: "Harbour MiniGUI's name for UPPER",
    example: ['HMG_UPPER("Ohio")', '"OHIO"'],
    overloads: overloadsOf(TEXT_SHAPING, 'UPPER'),
  },
});
