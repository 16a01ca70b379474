// This file implements the layouts of Visual FoxPro's BINTOC and CTOBIN, which a text of flags chooses.
import { UserError } from '../../base/user-error.ts';
import { counted, excerpt } from '../../base/wording.ts';

const SIGN_BIT = 0x80;
const CURRENCY_DECIMALS = 4;

interface Flags {
  /** The one flag that gives a size or a type, or undefined if there is none. */
  readonly layout: string | undefined;
  readonly isReversed: boolean;
  /** True unless S is given. A flipped sign bit makes negative numbers sort first. */
  readonly flipsSign: boolean;
}

function parseFlags(name: string, given: string, layouts: string): Flags {
  const letters = [...given.replaceAll(' ', '').toUpperCase()];
  const [layout, ...others] = letters.filter((letter) => letter !== 'R' && letter !== 'S');
  if (others.length > 0 || (layout !== undefined && !layouts.includes(layout)))
    throw new UserError(
      `${name} does not know the size "${excerpt(given)}". Give one of ${[...layouts].join(', ')}, with R or S after it if needed.`,
    );
  return { layout, isReversed: letters.includes('R'), flipsSign: !letters.includes('S') };
}

function flipSign(bytes: Buffer): void {
  bytes[0]! ^= SIGN_BIT;
}

function invert(bytes: Buffer): void {
  bytes.forEach((byte, at) => (bytes[at] = ~byte));
}

function doesNotFit(value: number, size: number): UserError {
  return new UserError(`BINTOC cannot fit ${value} in ${counted(size, 'byte')}. Give it a larger size.`);
}

function integerBytes(value: number, size: number, { flipsSign }: Flags): Buffer {
  const [whole, half] = [Math.trunc(value), 2 ** (8 * size - 1)];
  // Programs use the flag S for the unsigned numbers of Windows too.
  if (whole < -half || whole >= (flipsSign ? half : 2 * half)) throw doesNotFit(value, size);
  const bytes = Buffer.alloc(size);
  bytes.writeUIntBE(whole < 0 ? whole + 2 * half : whole, 0, size);
  if (flipsSign) flipSign(bytes);
  return bytes;
}

function currencyBytes(value: number, { flipsSign }: Flags): Buffer {
  if (Math.abs(value) >= 2 ** 63 / 10 ** CURRENCY_DECIMALS) throw doesNotFit(value, 8);
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(value.toFixed(CURRENCY_DECIMALS).replace('.', '')));
  if (flipsSign) flipSign(bytes);
  return bytes;
}

/** A negative double has all its bits inverted, as in a numeric key, so that the bytes sort as the numbers do. */
function sortableDoubleBytes(value: number, { flipsSign }: Flags): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(value + 0);
  if (flipsSign) (value < 0 ? invert : flipSign)(bytes);
  return bytes;
}

/** The layouts F and B are a float and a double as they lie in a PC's memory, so they do not sort. */
function nativeFloatBytes(value: number, size: 4 | 8): Buffer {
  if (size === 4 && !Number.isFinite(Math.fround(value))) throw doesNotFit(value, size);
  const bytes = Buffer.alloc(size);
  if (size === 4) bytes.writeFloatLE(value);
  else bytes.writeDoubleLE(value);
  return bytes;
}

function laidOut(value: number, flags: Flags, isCurrency: boolean): Buffer {
  const { layout = '4' } = flags;
  if (layout === 'F' || layout === 'B') return nativeFloatBytes(value, layout === 'F' ? 4 : 8);
  if (layout === '8') return (isCurrency ? currencyBytes : sortableDoubleBytes)(value, flags);
  return integerBytes(value, Number(layout), flags);
}

/** Encodes a number as BINTOC does. Throws if the flags are unknown or the number does not fit. */
export function binaryOfNumber(value: number, flagText: string, isCurrency: boolean): Buffer {
  const flags = parseFlags('BINTOC', flagText, '1248FB');
  const bytes = laidOut(value, flags, isCurrency);
  return flags.isReversed ? bytes.reverse() : bytes;
}

function sizesOf(layout: string | undefined): number[] {
  if (layout === undefined) return [1, 2, 4, 8];
  if (layout === 'N') return [4, 8];
  return layout === 'B' || layout === 'Y' ? [8] : [Number(layout)];
}

function numberIn(bytes: Buffer, { layout, flipsSign }: Flags): number {
  if (layout === 'N') return bytes.length === 4 ? bytes.readFloatLE() : bytes.readDoubleLE();
  const isDouble = bytes.length === 8 && layout !== 'Y';
  if (flipsSign) (isDouble && bytes[0]! < SIGN_BIT ? invert : flipSign)(bytes);
  if (isDouble) return bytes.readDoubleBE();
  if (layout === 'Y') return Number(`${bytes.readBigInt64BE()}e-${CURRENCY_DECIMALS}`);
  return bytes.readIntBE(0, bytes.length);
}

/** Decodes a number as CTOBIN does. Throws if the bytes do not go with the flags. */
export function numberOfBinary(given: Buffer, flagText: string): number {
  const flags = parseFlags('CTOBIN', flagText, '1248BNY');
  const sizes = sizesOf(flags.layout);
  if (!sizes.includes(given.length))
    throw new UserError(
      `CTOBIN needs text whose length in bytes is ${sizes.join(' or ')}, and this has ${given.length}. Give it what BINTOC made.`,
    );
  const bytes = Buffer.from(given);
  const value = numberIn(flags.isReversed ? bytes.reverse() : bytes, flags);
  if (Number.isFinite(value)) return value + 0;
  throw new UserError('CTOBIN found no number in these bytes. Check that its size goes with that of BINTOC.');
}
