import type { Expression } from '../../query/compile.ts';
import { joined } from '../../query/values/text.ts';
import type { TextStore } from '../keys/group-values.ts';
import { keyOf, type Key } from '../keys/keys.ts';
import type { Accumulator } from './accumulator.ts';

/** Besides its characters, a piece takes about this many bytes in the strings that tie it to the text before it. */
const PIECE_BYTES = 96;
/** In the file, a piece's UTF-16 text is followed by the end of the group's previous piece, and by its own size. */
const TRAILER = { previousSize: 6, size: 10 };

/**
 * Joins the texts of each group, for STRING_AGG. Once the memory for text is used up, further pieces go to a temporary
 * file, and are joined when the result is asked for.
 */
export class JoinedTexts implements Accumulator {
  /** Holds the part of each group's text that is in memory. */
  private readonly starts: (string | undefined)[] = [];
  /** Holds, for each group, where its last piece in the file ends, or 0 if it has none. */
  private readonly ends: number[] = [];

  constructor(
    private readonly expression: Expression,
    private readonly store: TextStore,
    private readonly separator: string,
  ) {}

  add(group: number): void {
    const text = keyOf(this.expression) as string | null;
    if (text === null) return;
    const { starts, ends, store } = this;
    while (starts.length <= group) starts.push(undefined);
    const start = starts[group];
    const piece = start === undefined ? text : this.separator + text;
    const bytes = PIECE_BYTES + 2 * Math.max(piece.length, this.expression.width ?? 0);
    if (ends.length > 0 || bytes > store.bytesLeft) {
      starts[group] ??= '';
      return this.write(group, piece);
    }
    store.bytesLeft -= bytes;
    starts[group] = joined(start ?? '', piece);
  }

  result(group: number): Key {
    const start = this.starts[group];
    if (start === undefined) return null;
    let rest = '';
    for (let end = this.ends[group] ?? 0; end > 0;) {
      const { spool } = this.store;
      const trailer = spool.read(end - TRAILER.size, TRAILER.size);
      const size = trailer.readUInt32LE(TRAILER.previousSize);
      const from = end - TRAILER.size - size;
      end = trailer.readUIntLE(0, TRAILER.previousSize);
      rest = joined(spool.read(from, size).toString('utf16le'), rest);
    }
    return joined(start, rest);
  }

  private write(group: number, piece: string): void {
    const { ends } = this;
    const { spool } = this.store;
    while (ends.length <= group) ends.push(0);
    const bytes = Buffer.allocUnsafe(2 * piece.length + TRAILER.size);
    const size = bytes.write(piece, 'utf16le');
    bytes.writeUInt32LE(size, bytes.writeUIntLE(ends[group]!, size, TRAILER.previousSize));
    spool.add(bytes, 0, bytes.length);
    ends[group] = spool.size;
  }
}
