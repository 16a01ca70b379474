// In an SDF file each field takes a fixed number of bytes, with nothing between them, as COPY TO ... SDF writes it.
import type { Field } from '../data/field.ts';

/** The widths of the types whose bytes in a table are not their text. */
const WIDTHS = { D: 8, T: 14, L: 1, integer: 11, otherNumber: 21 };

/** Gives the number of bytes that a field takes in an SDF file, or undefined if SDF leaves it out. */
export function sdfWidth({ kind, type, length }: Field): number | undefined {
  if (kind.isMemo || kind.isBinary || kind.mayPointAtMemo) return undefined;
  if (kind.valueType === 'C' || 'NF'.includes(type)) return kind.textLength?.(length) ?? length;
  if (kind.valueType !== 'N') return WIDTHS[kind.valueType];
  return 'I+'.includes(type) && length <= 4 ? WIDTHS.integer : WIDTHS.otherNumber;
}
