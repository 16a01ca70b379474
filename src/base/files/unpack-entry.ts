// This file unpacks one entry of a zip file into a temporary file that has no name, so that not even a kill leaves it behind.
import { closeSync, openSync, statfsSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { Inflate } from 'fflate';
import { errorCode, fileError, PlacedError } from '../user-error.ts';
import { grouped } from '../wording.ts';
import type { ReadBytes, ZipEntry } from './zip-directory.ts';

const MEGABYTE = 1024 * 1024;
const METHODS = { stored: 0, deflated: 8 };
const HEADER = { signature: 0x04034b50, size: 30, nameLengthAt: 26, extraLengthAt: 28 };
/** Deflate makes at most 1,032 bytes of one, so a piece of this size cannot fill the memory. */
const PIECE_BYTES = 32 * 1024;
/** An entry past this size that has also shrunk by more than this factor is taken for a bomb. Real tables shrink 3 to 50 times. */
const BOMB = { size: 100 * MEGABYTE, factor: 250 };
/** This much room is left on the temporary disk, for sorts and for other programs. */
const SPARE_BYTES = 32 * MEGABYTE;

const UNPACK_IT = 'Unpack the zip file with another program, and open the folder.';
const DAMAGED = 'it is damaged, or the zip file does not give its true size. Ask for a new copy.';

function megabytes(bytes: number): string {
  return `${grouped(Math.ceil(bytes / MEGABYTE))} MB`;
}

/** Gives the reason why an entry is refused before any of it is read, if there is one. */
function whyRefused({ kind, isEncrypted, method, size, packedSize }: ZipEntry): string | undefined {
  if (kind === 'link')
    return 'it is a link, and links in a zip file are not followed. Ask for the file itself.';
  if (isEncrypted) return `it needs a password. ${UNPACK_IT}`;
  if (!Object.values(METHODS).includes(method))
    return `it is packed by method ${method}, and only stored and deflated files are read. ${UNPACK_IT}`;
  if (size > BOMB.size && size > BOMB.factor * packedSize)
    return `it would grow from ${grouped(packedSize)} bytes to ${megabytes(size)}, which real data hardly does. If you trust the zip file, unpack it with another program.`;
  const { bavail, bsize } = statfsSync(tmpdir());
  if (size + SPARE_BYTES > bavail * bsize)
    return `it needs ${megabytes(size)} in ${tmpdir()}, which has too little room. Free some, or set TMPDIR to another folder.`;
  return undefined;
}

/** Passes the entry's content to `write`, and tells whether it is exactly what the directory promised. */
function copyContent(entry: ZipEntry, read: ReadBytes, write: (bytes: Uint8Array) => void): boolean {
  const header = entry.headerAt < entry.endsBy ? read(entry.headerAt, HEADER.size) : undefined;
  if (header?.length !== HEADER.size || header.readUInt32LE() !== HEADER.signature) return false;
  const start =
    entry.headerAt +
    HEADER.size +
    header.readUInt16LE(HEADER.nameLengthAt) +
    header.readUInt16LE(HEADER.extraLengthAt);
  const end = start + entry.packedSize;
  if (end > entry.endsBy) return false;
  const pending: Uint8Array[] = [];
  const inflater =
    entry.method === METHODS.deflated ? new Inflate((bytes) => pending.push(bytes)) : undefined;
  let [size, checksum] = [0, 0];
  for (let at = start; at < end; at += PIECE_BYTES) {
    const piece = read(at, Math.min(PIECE_BYTES, end - at));
    try {
      if (inflater) inflater.push(piece, at + PIECE_BYTES >= end);
      else pending.push(piece);
    } catch {
      return false;
    }
    for (const bytes of pending.splice(0).filter(({ length }) => length > 0)) {
      if ((size += bytes.length) > entry.size) return false;
      checksum = crc32(bytes, checksum);
      write(bytes);
    }
  }
  return size === entry.size && checksum === entry.checksum;
}

/** Unpacks an entry and verifies its checksum. It gives the descriptor of the copy, which the caller closes. */
export function unpackEntry(path: string, entry: ZipEntry, read: ReadBytes): number {
  let descriptor: number | undefined;
  try {
    const refusal = whyRefused(entry);
    if (refusal) throw new PlacedError(`${path} cannot be read: ${refusal}`, 'outOfReach');
    const name = join(tmpdir(), `dbfdesk-${process.pid}-${Math.random().toString(36).slice(2)}`);
    const copy = (descriptor = openSync(name, 'wx+', 0o600));
    unlinkSync(name);
    if (copyContent(entry, read, (bytes) => writeFileSync(copy, bytes))) return copy;
    throw new PlacedError(`${path} cannot be read: ${DAMAGED}`, 'outOfReach');
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    throw errorCode(error) === undefined ? error : fileError(error, `unpack ${path} into`, tmpdir());
  }
}
