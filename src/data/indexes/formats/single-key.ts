// This file holds what the formats with one key to a file share: a header at the start, and pages after it.
import { stemOf } from '../../../base/files/find-file.ts';
import { FileEnd, word, type IndexFormat, type Tag, type TagSpec } from '../index-format.ts';

/** Says where the header of a single-key index keeps its root, its size and its change counter. */
export interface SingleKeyLayout {
  readonly headerSize: number;
  readonly pageSize: number;
  readonly rootAt: number;
  /** Pointers count in units of this many bytes, or else in bytes. */
  readonly unit?: number;
  /** The header gives the file's length at this offset, in formats where it does. */
  readonly sizeAt?: number;
  readonly counter?: { readonly at: number; readonly next: (header: Buffer) => Buffer };
  /** Makes the header of a tag, with no root yet and no free pages. */
  readonly headerOf: (spec: TagSpec) => Buffer;
}

/** These are the defaults for a tag: it has no condition and no options, and its header starts the file. */
export const PLAIN_TAG = {
  condition: Buffer.alloc(0),
  isUnique: false,
  isCandidate: false,
  isDescending: false,
  isNullable: false,
  decimals: 0,
  keyType: '',
  headerAt: 0,
} as const;

/** Gives the name of a single-key index's tag, which is the file's name in capitals. */
export function tagNameOf(path: string): string {
  return stemOf(path).toUpperCase();
}

/** Gives the `edit` of a format whose files hold one tag. */
export function singleKeyEditor(layout: SingleKeyLayout): IndexFormat['edit'] {
  const { headerSize, pageSize, rootAt, unit = 1, sizeAt, counter } = layout;
  return ({ sink, file, isAfresh }) => {
    const old = Buffer.concat([file?.read(0, headerSize) ?? Buffer.alloc(0)], headerSize);
    const stated = sizeAt === undefined ? 0 : old.readUInt32LE(sizeAt) * unit;
    const end = isAfresh ? new FileEnd(headerSize) : FileEnd.of(file!, pageSize, stated);
    return {
      allocate: () => end.take(pageSize),
      touch: () => counter && sink.write(counter.at, counter.next(old)),
      setRoot(_, { root }) {
        sink.write(rootAt, word(root / unit));
        if (sizeAt !== undefined) sink.write(sizeAt, word(end.size / unit));
      },
      place(spec) {
        const tag: Tag = { ...spec, headerAt: 0, root: 0, pageSize };
        const header = layout.headerOf(spec);
        const finish = ({ root }: { root: number }): void => {
          header.writeUInt32LE(root / unit, rootAt);
          if (sizeAt !== undefined) header.writeUInt32LE(end.size / unit, sizeAt);
          counter?.next(old).copy(header, counter.at);
          sink.write(0, header);
        };
        return { tag, finish };
      },
      finish: () => end.size,
    };
  };
}
