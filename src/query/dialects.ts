// This file lists the points on which xBase programs give different values for one expression. An index key
// must be computed exactly as its own program does it, so each tag picks a dialect here.
import type { ClipperCollation } from '../data/collations/collation.ts';

/** One dialect's answer on each point where xBase programs differ. */
export interface DialectRules {
  /** With no length given, STR and STRZERO give ten characters, or the width and decimals of the number's source. */
  readonly strWidth: 'ten' | 'source';
  /** The width of STR(RECNO()), where STR goes by the number's source. */
  readonly recnoWidth: 7 | 10;
  /** What STR does with a number that is too wide with all its decimals. */
  readonly strOverflow: 'fewerDecimals' | 'asterisks';
  /** What STR gives for a number of ten thousand million or more whose whole part does not fit. */
  readonly strOfHuge: 'asterisks' | 'exponent';
  /** Whether TRANSFORM with no picture writes a whole number with the decimals of its field, as 4.00, or as 4. */
  readonly zeroDecimals: 'kept' | 'dropped';
  /** If lenient, CTOT reads a time that has a zone or no date, and TTOC takes a style that it does not know for 1. */
  readonly timeText: 'strict' | 'lenient';
  /** What SUBSTR gives for a start below 1. */
  readonly substrBelowOne: 'empty' | 'fromEnd';
  /** Decimal arithmetic makes 0.1 + 0.2 equal 0.3. Plain doubles keep their rounding error. */
  readonly arithmetic: 'decimal' | 'double';
  /** The result of % has the sign of its divisor or of its dividend. */
  readonly remainderSign: 'divisor' | 'dividend';
  /** In a sum or a difference, a blank date either stays blank or counts as day number 0. */
  readonly blankDate: 'staysBlank' | 'dayZero';
  /** What TTOC(moment, 1) gives for a blank date-time. */
  readonly blankMoment: 'blanks' | 'zeros';
  /** The key of a number that is stored as asterisks, because it was too large for its field. */
  readonly overflowKey: 'zero' | 'infinity';
  /** What LEFT, SUBSTR, PADR and the like count. Bytes are taken as they lie in the record, NULs included. */
  readonly textUnit: 'characters' | 'bytes';
  /**
   * Which letters UPPER and LOWER change: those of ASCII, every letter of Unicode, those whose other case is in the
   * code page, the same but with a bare capital where the page has no accented one, or those of one language.
   */
  readonly letterCase: 'ascii' | 'unicode' | 'codePage' | 'codePageOrBare' | ClipperCollation;
  /** In a UNIQUE tag, a key that its record gives up either passes to the next record that has it, or is dropped. */
  readonly vacatedKey: 'passesOn' | 'dropped';
}

/** The first release made keys by these rules. Users' indexes hold such keys, so the rules must stay known. */
export const FIRST_KEY_RULES: DialectRules = {
  strWidth: 'ten',
  recnoWidth: 10,
  strOverflow: 'fewerDecimals',
  strOfHuge: 'asterisks',
  zeroDecimals: 'kept',
  timeText: 'strict',
  substrBelowOne: 'empty',
  arithmetic: 'decimal',
  remainderSign: 'divisor',
  blankDate: 'staysBlank',
  blankMoment: 'blanks',
  overflowKey: 'zero',
  textUnit: 'characters',
  letterCase: 'unicode',
  vacatedKey: 'passesOn',
};

const FOXPRO_TEXT = { strOfHuge: 'exponent', zeroDecimals: 'dropped', timeText: 'lenient' } as const;

/** Conditions, columns and programs follow these rules. */
export const OWN_DIALECT: DialectRules = { ...FIRST_KEY_RULES, ...FOXPRO_TEXT };

const DBASE_IV: DialectRules = {
  ...FIRST_KEY_RULES,
  arithmetic: 'double',
  textUnit: 'bytes',
  letterCase: 'codePage',
  vacatedKey: 'dropped',
};

const FOXPRO: DialectRules = { ...DBASE_IV, ...FOXPRO_TEXT, blankMoment: 'zeros', overflowKey: 'infinity' };

const DBASE_III: DialectRules = { ...DBASE_IV, letterCase: 'ascii' };

const HARBOUR: DialectRules = {
  ...DBASE_III,
  strWidth: 'source',
  strOverflow: 'asterisks',
  substrBelowOne: 'fromEnd',
  remainderSign: 'dividend',
  blankDate: 'dayZero',
};

const CLIPPER: DialectRules = { ...HARBOUR, recnoWidth: 7 };

/** The rules of each dialect, under the name that the setting `keyrules` takes. */
export const DIALECTS = {
  // A program must find the keys that it makes. Nobody seeks an overflowed STR, so that keeps the form that Clipper shares.
  dbfdesk: { ...OWN_DIALECT, strOfHuge: 'asterisks' },
  foxpro: FOXPRO,
  foxpro2: FOXPRO,
  foxbase: DBASE_III,
  dbase3: DBASE_III,
  dbase4: DBASE_IV,
  dbaseplus: DBASE_IV,
  clipper5: CLIPPER,
  clipper87: CLIPPER,
  harbour: HARBOUR,
} as const satisfies Record<string, DialectRules>;

/** The name of an entry in the table of dialects. */
export type DialectName = keyof typeof DIALECTS;

/** The names of all the dialects. */
export const DIALECT_NAMES = Object.keys(DIALECTS) as DialectName[];

/** The dialects that a program can be run in, which `--dialect` and the setting `dialect` take. */
export const PROGRAM_DIALECT_NAMES = [
  'dbase3',
  'dbase4',
  'foxbase',
  'foxpro2',
  'clipper87',
  'clipper5',
  'dbaseplus',
] as const satisfies readonly DialectName[];

/** The name of a dialect that a program can be run in. */
export type ProgramDialectName = (typeof PROGRAM_DIALECT_NAMES)[number];
