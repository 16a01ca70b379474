// A collation is a language's order of text. Text is given here as its bytes in the collation's code page, held in a
// string with one character for each byte, as index keys are.

/** Describes a collation of FoxPro. Its tags store weights in place of the text, and their headers give its name. */
export interface FoxProCollation {
  readonly kind: 'foxpro';
  readonly name: string;
  readonly codePage: string;
  /** Gives the key that FoxPro stores for the text. It has exactly `keyLength` bytes, and is padded with zeros. */
  keyOf(text: string, keyLength: number): string;
  /** Gives the bytes with which the key of any text that starts with `text` starts, whatever its case and accents. */
  startOf(text: string): string;
}

/**
 * Describes a national order of Clipper and Harbour. Its tags store the text itself, and nothing in the file names the
 * order.
 */
export interface ClipperCollation {
  readonly kind: 'clipper';
  readonly name: string;
  readonly codePage: string;
  /** True if the order is that of the bytes, so that the language only says what UPPER() and LOWER() change. */
  readonly isInByteOrder: boolean;
  /** `weightsOf` gives this many bytes for each byte of text. */
  readonly weightSize: 1 | 2;
  /** Gives bytes whose plain order is the language's order of the texts. Texts that it takes as equal get the same. */
  readonly weightsOf: (text: string) => string;
  /** These change the language's own letters and those of ASCII, as UPPER() and LOWER() do in its programs. */
  readonly upper: (text: string) => string;
  readonly lower: (text: string) => string;
}

/** A collation is either FoxPro's kind, whose keys are weights, or Clipper's, whose keys are text. */
export type Collation = FoxProCollation | ClipperCollation;
