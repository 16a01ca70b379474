// A text buffer holds the texts that one expression works on, as UTF-16 code units, so that no string is made for them.
import { SPACE } from '../../base/ascii.ts';
import type { RecordBytes } from '../../data/field.ts';

/**
 * A stretch of a buffer. Its start and its end are packed into one small integer, which needs no memory of its own. A
 * span's units are never changed, so spans may overlap.
 */
export type Span = number;

const SPAN_BITS = 12;
/** A buffer holds so many code units. */
export const CAPACITY = 2 ** SPAN_BITS - 1;
/** From this code unit on, a character may take two, which SQL counts as one. */
const FIRST_SURROGATE = 0xd800;

/** Makes the span from `start` up to `end`. */
export function spanOf(start: number, end: number): Span {
  return (start << SPAN_BITS) | end;
}

/** Gives the place of a span's first unit. */
export function startOf(span: Span): number {
  return span >> SPAN_BITS;
}

/** Gives the place after a span's last unit. */
export function endOf(span: Span): number {
  return span & CAPACITY;
}

/** Gives the number of units in a span. */
export function lengthOf(span: Span): number {
  return endOf(span) - startOf(span);
}

/** The texts of one evaluation. A method gives null where it cannot do its work, and the ordinary code then does. */
export class TextBuffer {
  readonly units = new Uint16Array(CAPACITY);
  /** The units from here on are free. */
  top = 0;

  /** Tells whether so many more units fit. */
  hasRoom(length: number): boolean {
    return this.top + length <= CAPACITY;
  }

  /** Makes a span of the free units that have been written, up to `end`. */
  take(end: number): Span {
    const span = spanOf(this.top, end);
    this.top = end;
    return span;
  }

  /** Copies units to `to`, and gives the place after them. */
  copy(start: number, end: number, to: number): number {
    const { units } = this;
    for (let at = start; at < end; at++) units[to++] = units[at]!;
    return to;
  }

  /** Writes a unit so many times at `to`, and gives the place after them. */
  fill(unit: number, count: number, to: number): number {
    for (const end = to + count; to < end; to++) this.units[to] = unit;
    return to;
  }

  /** Adds a string, unless it is too long or has a character of two units. */
  addText(text: string): Span | null {
    const { units, top } = this;
    if (!this.hasRoom(text.length)) return null;
    for (let index = 0; index < text.length; index++)
      if ((units[top + index] = text.charCodeAt(index)) >= FIRST_SURROGATE) return null;
    return this.take(top + text.length);
  }

  /** Adds a field's bytes if they are ASCII with no NUL, which read the same in every code page. */
  addAscii({ bytes, at }: RecordBytes, offset: number, length: number): Span | null {
    const { units, top } = this;
    if (!this.hasRoom(length)) return null;
    let faults = 0;
    for (let from = at + offset, to = top; to < top + length; from++, to++) {
      const byte = bytes[from]!;
      faults |= byte | (byte - 1);
      units[to] = byte;
    }
    return faults & 0x80 ? null : this.take(top + length);
  }

  /** Tells whether the units of `part` stand at a place, which must leave room for them. */
  standsAt(part: Span, at: number): boolean {
    const { units } = this;
    for (let from = startOf(part), end = endOf(part); from < end; from++, at++)
      if (units[from] !== units[at]) return false;
    return true;
  }

  /** Gives the first place from `from` at which `sought` stands and ends by `end`, or -1. Empty text is found nowhere. */
  find(sought: Span, from: number, end: number): number {
    const { units } = this;
    const length = lengthOf(sought);
    const first = units[startOf(sought)];
    for (let at = from; length > 0 && at + length <= end; at++)
      if (units[at] === first && this.standsAt(sought, at)) return at;
    return -1;
  }

  /** Gives a span without the blanks at its end. */
  trimEnd(text: Span): Span {
    const start = startOf(text);
    let end = endOf(text);
    while (end > start && this.units[end - 1] === SPACE) end--;
    return spanOf(start, end);
  }

  /** Gives a span without the blanks at its start. */
  trimStart(text: Span): Span {
    const end = endOf(text);
    let start = startOf(text);
    while (start < end && this.units[start] === SPACE) start++;
    return spanOf(start, end);
  }
}
