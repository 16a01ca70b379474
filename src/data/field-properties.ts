// This file reads the field properties that follow the descriptors in a dBASE 7 header. Offsets count from the start of
// the properties.
import type { Header } from './header.ts';

const STANDARD = {
  countAt: 0,
  startAt: 2,
  size: 15,
  generationAt: 0,
  fieldAt: 2,
  kindAt: 4,
  dataAt: 11,
  widthAt: 13,
};
const CUSTOM = { countAt: 4, startAt: 6, size: 14, fieldAt: 2 };
const INTEGRITY_COUNT_AT = 8;
const HEAD_SIZE = 16;
const KINDS = [undefined, 'required', 'minimum', 'maximum', 'default'] as const;

/** Describes a default or a limit that a dBASE 7 header sets for a field. */
export interface FieldProperty {
  /** This is the field's index, counted from 0. */
  readonly field: number;
  /** The kind is undefined for a constraint that is written in SQL. */
  readonly kind: (typeof KINDS)[number];
  /** This is the property's value, in the bytes that the field would hold. */
  readonly data: Buffer;
}

function blockOf({ dialect, tail }: Header): Buffer | undefined {
  return dialect.layout.name === 'dBASE 7' && tail.length >= HEAD_SIZE ? tail : undefined;
}

function entriesIn(block: Buffer, { countAt, startAt, size }: typeof CUSTOM): Buffer[] {
  const start = block.readUInt16LE(startAt);
  return Array.from({ length: block.readUInt16LE(countAt) }, (_, index) =>
    block.subarray(start + index * size, start + (index + 1) * size),
  ).filter(({ length }) => length === size);
}

/**
 * Gives the standard properties of a table's fields. A property can stand several times; that of the latest generation
 * applies, and comes last.
 */
export function fieldProperties(header: Header): FieldProperty[] {
  const block = blockOf(header);
  if (!block) return [];
  return entriesIn(block, STANDARD)
    .sort((a, b) => a.readUInt16LE(STANDARD.generationAt) - b.readUInt16LE(STANDARD.generationAt))
    .map((entry) => {
      const start = entry.readUInt16LE(STANDARD.dataAt);
      return {
        field: entry.readUInt16LE(STANDARD.fieldAt) - 1,
        kind: KINDS[entry[STANDARD.kindAt]!],
        data: block.subarray(start, start + entry.readUInt16LE(STANDARD.widthAt)),
      };
    });
}

/** Tells whether a table has constraints in SQL or integrity rules, which only dBASE enforces. */
export function hasOtherConstraints(header: Header): boolean {
  const ruleCount = blockOf(header)?.readUInt16LE(INTEGRITY_COUNT_AT) ?? 0;
  return ruleCount > 0 || fieldProperties(header).some(({ kind }) => kind === undefined);
}

/**
 * Gives the header's tail with its properties renumbered for a new list of fields. `placeOf` gives an old field's new
 * index, or -1 to drop its property. `hasData` tells it that the property holds a value in the field's old width.
 */
export function withFieldsMoved(
  header: Header,
  placeOf: (field: number, hasData: boolean) => number,
): Buffer {
  const old = blockOf(header);
  const block = Buffer.from(header.tail);
  for (const list of old ? [STANDARD, CUSTOM] : []) {
    let count = 0;
    for (const entry of entriesIn(old!, list)) {
      const number = entry.readUInt16LE(list.fieldAt);
      const hasData = list === STANDARD && KINDS[entry[STANDARD.kindAt]!] !== 'required';
      const moved = number === 0 ? 0 : placeOf(number - 1, hasData) + 1;
      if (number > 0 && moved === 0) continue;
      const at = block.readUInt16LE(list.startAt) + count++ * list.size;
      entry.copy(block, at);
      block.writeUInt16LE(moved, at + list.fieldAt);
    }
    block.writeUInt16LE(count, list.countAt);
  }
  return block;
}
