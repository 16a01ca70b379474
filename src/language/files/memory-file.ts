// This file reads and writes .mem files, in the format of dBASE III PLUS, FoxBASE+, FoxPro and Clipper.
import { basename } from 'node:path';
import { BLANK_DATE, isOnCalendar, SECONDS_A_DAY } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { encodedText } from '../../data/field-types/text.ts';
import { END_OF_FILE } from '../../data/record-count.ts';
import type { Access } from '../../engine/access.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import {
  asTagged,
  columnsFor,
  datumOf,
  decimalsOf,
  FALSE,
  numberDatum,
  type Datum,
} from '../values/datum.ts';
import { List } from '../values/list.ts';

/** Each variable has this header, and then its value. The type's letter has its top bit set. */
const HEADER = { size: 32, nameLength: 10, typeAt: 11, lengthAt: 16, decimalsAt: 17 };
const DOUBLE_SIZE = 8;
const LONGEST_TEXT = 65_534;
const SIZE_LIMIT_MB = 64;
/** dBASE III writes this number for a blank date. */
const FAR_DATE = 1e100;

function entryOf(name: string, datum: Datum, page: CodePage, rules: Rules): Buffer[] {
  const head = Buffer.alloc(HEADER.size);
  head.write(name, 0, HEADER.nameLength, 'latin1');
  if (datum instanceof List) {
    // As in FoxPro, the shape comes first, and then each element as a variable of the same name.
    const shape = Buffer.alloc(4);
    if (datum.items.length > 0xffff)
      throw new UserError(`${name} has more elements than a memory file can hold.`);
    head.write('A', HEADER.typeAt);
    shape.writeUInt16LE(datum.rows);
    shape.writeUInt16LE(datum.columns, 2);
    return [
      head,
      shape,
      ...datum.items.flatMap((item) =>
        entryOf(name, item?.type === 'O' ? FALSE : (item ?? FALSE), page, rules),
      ),
    ];
  }
  const { type, value } = asTagged(datum);
  head[HEADER.typeAt] = (type === 'T' ? 'D' : type).charCodeAt(0) | 0x80;
  if (typeof value === 'boolean')
    return [head.fill(1, HEADER.lengthAt, HEADER.lengthAt + 1), Buffer.of(Number(value))];
  if (typeof value === 'string') {
    const bytes = encodedText(value, page);
    if (bytes.length > LONGEST_TEXT)
      throw new UserError(`${name} is longer than a memory file can hold. Keep it in a memo.`);
    head.writeUInt16LE(bytes.length + 1, HEADER.lengthAt);
    return [head, bytes, Buffer.of(0)];
  }
  const number = Buffer.alloc(DOUBLE_SIZE);
  number.writeDoubleLE(type === 'T' ? value / SECONDS_A_DAY : value);
  head[HEADER.lengthAt] = type === 'N' ? columnsFor(datum as Tagged, rules) : DOUBLE_SIZE;
  head[HEADER.decimalsAt] = type === 'N' ? decimalsOf(datum as Tagged, rules) : 0;
  return [head, number];
}

/** Makes the bytes of a .mem file. The format cannot hold objects, code or NULL, so those are left out. */
export function memoryFileBytes(
  variables: readonly { name: string; value: Datum }[],
  page: CodePage,
  rules: Rules,
): Buffer {
  const kept = variables.filter(({ value }) => value instanceof List || (value && value.type !== 'O'));
  const short = kept.map(({ name }) => name.slice(0, HEADER.nameLength));
  const clash = kept.find((_, index) => short.indexOf(short[index]!) !== index);
  if (clash)
    throw new UserError(
      `A memory file keeps ten letters of a name, and ${clash.name} starts like another. Rename one.`,
    );
  return Buffer.concat([
    ...kept.flatMap(({ name, value }) => entryOf(name, value, page, rules)),
    Buffer.of(END_OF_FILE),
  ]);
}

class MemoryFileReader {
  private at = 0;

  constructor(
    private readonly path: string,
    private readonly bytes: Buffer,
    private readonly page: CodePage,
  ) {}

  get isDone(): boolean {
    return this.at >= this.bytes.length || this.bytes[this.at] === END_OF_FILE;
  }

  entry(isElement = false): [name: string, value: Datum] {
    const head = this.take(HEADER.size);
    const name = head
      .toString('latin1', 0, HEADER.typeAt)
      .replace(/\0[^]*/, '')
      .toUpperCase();
    const type = String.fromCharCode(head[HEADER.typeAt]! & 0x7f);
    if (!/^[A-Z_]\w*$/.test(name) || (type === 'A' && isElement)) throw this.damage();
    return [name, this.value(type, head)];
  }

  private value(type: string, head: Buffer): Datum {
    if (type === 'L') return datumOf(this.take(1)[0] !== 0);
    if (type === 'C') {
      const text = this.take(head.readUInt16LE(HEADER.lengthAt));
      return datumOf(this.page.decode(text, 0, Math.max(0, text.length - 1)));
    }
    if (type === 'A') {
      const shape = this.take(4);
      const [rows, columns] = [shape.readUInt16LE(), shape.readUInt16LE(2)];
      if (rows * (columns || 1) * HEADER.size > this.bytes.length - this.at) throw this.damage();
      const list = new List().resize([rows, columns]);
      return Object.assign(list, { isDeclared: true, items: list.items.map(() => this.entry(true)[1]) });
    }
    const value = 'ND'.includes(type) ? this.take(DOUBLE_SIZE).readDoubleLE() : NaN;
    if (!Number.isFinite(value)) throw this.damage();
    if (type === 'N') return numberDatum(value, head[HEADER.decimalsAt]);
    if (value >= FAR_DATE || !isOnCalendar(value)) return { type: 'D', value: BLANK_DATE };
    return Number.isInteger(value)
      ? { type: 'D', value }
      : { type: 'T', value: Math.round(value * SECONDS_A_DAY) };
  }

  private take(length: number): Buffer {
    if (this.at + length > this.bytes.length) throw this.damage();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  private damage(): UserError {
    return new UserError(
      `${basename(this.path)} is not a memory file, or is damaged near byte ${grouped(this.at)}. No variable was changed.`,
    );
  }
}

/** Reads the variables of a .mem file. Throws if the file is damaged or too large. */
export function readMemoryFile({ files }: Access, path: string, page: CodePage): Map<string, Datum> {
  const file = files.open(path);
  try {
    const { size } = file.stats();
    if (size > SIZE_LIMIT_MB * 1024 * 1024)
      throw new UserError(`${basename(path)} is larger than the limit of ${SIZE_LIMIT_MB} MB.`);
    const reader = new MemoryFileReader(path, file.read(0, size), page);
    const variables = new Map<string, Datum>();
    while (!reader.isDone) variables.set(...reader.entry());
    return variables;
  } finally {
    file.close();
  }
}
