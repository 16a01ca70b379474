// Most keys are pieces of ASCII text that are joined by +. This file writes those pieces straight into an entry, which
// spares joining, padding and encoding a text for each record.
import { SPACE } from '../../base/ascii.ts';
import { putAsciiText } from '../../base/byte-copy.ts';
import { UserError } from '../../base/user-error.ts';
import { generateValue } from '../../query/generate.ts';
import type { Typed, TypedField } from '../../query/typed.ts';
import { dependOnFieldsAlone } from '../batches/deciding-fields.ts';

/** Writes a piece at `at`, and gives where it ends. It gives -1 if the piece is not ASCII, or would reach past `end`. */
type PartWriter = (bytes: Buffer, at: number, end: number) => number;

/** Gives the pieces of text that a key joins by +, or else the key itself. */
export function partsOfKey(node: Typed): Typed[] {
  const isJoining = node.kind === 'call' && node.name === '+' && node.args.every(({ type }) => type === 'C');
  return isJoining ? node.args.flatMap(partsOfKey) : [node];
}

function fieldWriter({ area: { locate }, field: { offset, length, isNull } }: TypedField): PartWriter {
  return (bytes, at, end) => {
    const record = locate();
    if (at + length > end || isNull?.(record)) return -1;
    const { bytes: source } = record;
    let faults = 0;
    for (let index = 0, from = record.at + offset; index < length; index++) {
      const byte = (bytes[at + index] = source[from + index]!);
      faults |= byte | (byte - 1);
    }
    // A NUL may be read as a blank, so it is left to the ordinary code too.
    return faults & 0x80 ? -1 : at + length;
  };
}

function valueWriter(node: Typed): PartWriter {
  const value = generateValue(node);
  return (bytes, at, end) => {
    const text = value();
    const fits = typeof text === 'string' && at + text.length <= end;
    return fits && putAsciiText(text, bytes, at) ? at + text.length : -1;
  };
}

/**
 * Gives a function that writes the text of a key for the current record, padded with blanks to `length`. That function
 * gives false for a record whose key must be made in the ordinary way, which includes one that has no key.
 */
export function keyTextWriter(
  key: Typed,
  length: number,
): ((bytes: Buffer, at: number) => boolean) | undefined {
  if (key.type !== 'C' || !dependOnFieldsAlone([key])) return undefined;
  const writers = partsOfKey(key).map((part) =>
    part.kind === 'field' && part.field.kind.isPlainText ? fieldWriter(part) : valueWriter(part),
  );
  return (bytes, start) => {
    const end = start + length;
    let at = start;
    try {
      for (let index = 0; index < writers.length && at >= 0; index++) at = writers[index]!(bytes, at, end);
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
    if (at < 0) return false;
    while (at < end) bytes[at++] = SPACE;
    return true;
  };
}
