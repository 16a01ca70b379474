import { isAscii } from 'node:buffer';
import { isAsciiRange, isAsciiText } from '../../base/ascii.ts';
import type { OpenFile } from '../../base/files/open-file.ts';
import { fieldTypeOf } from '../field-types/index.ts';
import { memoBlock } from '../field-types/memos.ts';
import { contentEnd } from '../field-types/text.ts';
import { BINARY_FLAG, type Descriptor, type Header } from '../header.ts';
import type { MemoFile } from '../memo-file.ts';
import { countRecords } from '../record-count.ts';

const ENOUGH_BYTES = 16 * 1024;
const LONGEST_PIECE = 2048;
const BLOCK_BYTES = 256 * 1024;
/** Memos cost a read each, so only this many are looked at. */
const MOST_MEMOS = 5000;
const MOST_LINES = 400;

/** Pictures and packed numbers are kept in text fields too, and would mislead a guess. */
function isText(piece: Buffer): boolean {
  return !piece.some((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x1a));
}

function holdsText(descriptor: Descriptor, header: Header): boolean {
  const { valueType, isBinary } = fieldTypeOf(descriptor, header);
  return valueType === 'C' && !isBinary && !(header.dialect.isVisualFoxPro && descriptor.flags & BINARY_FLAG);
}

function* piecesOf(
  file: OpenFile,
  header: Header,
  memoFile: MemoFile | undefined,
  mostBytes: number,
): Generator<Buffer> {
  const { headerLength, recordLength, descriptors } = header;
  yield* descriptors.map(({ nameBytes }) => nameBytes);
  const textual = descriptors.filter((one) => holdsText(one, header));
  const isMemo = (one: Descriptor): boolean => fieldTypeOf(one, header).isMemo === true;
  const [memos, inRecord] = [textual.filter(isMemo), textual.filter((one) => !isMemo(one))];
  const count = Math.min(countRecords(file, header).count, Math.ceil(mostBytes / recordLength));
  const perBlock = Math.ceil(BLOCK_BYTES / recordLength);
  let memosLeft = memoFile && memos.length > 0 ? MOST_MEMOS : 0;
  for (let done = 0; done < count; done += perBlock) {
    const bytes = file.read(
      headerLength + done * recordLength,
      Math.min(perBlock, count - done) * recordLength,
    );
    if (memosLeft <= 0 && isAscii(bytes)) continue;
    for (let at = 0; at + recordLength <= bytes.length; at += recordLength) {
      for (const { offset, length } of inRecord) {
        const start = at + offset;
        if (!isAsciiRange(bytes, start, start + length))
          yield bytes.subarray(start, contentEnd(bytes, start, start + length));
      }
      for (const descriptor of memos) {
        const block = memosLeft > 0 ? memoBlock(descriptor, { bytes, at, recno: 0 }) : 0;
        const memo = block > 0 && memosLeft-- > 0 ? memoFile?.read(block).bytes : undefined;
        if (memo) yield memo.subarray(0, contentEnd(memo, 0, memo.length));
      }
    }
  }
}

/** Gives distinct pieces of a table's text that hold bytes past ASCII, enough of them to guess the code page. */
export function textSamples(
  file: OpenFile,
  header: Header,
  memoFile: MemoFile | undefined,
  mostBytes = Infinity,
): Buffer[] {
  const samples = new Map<string, Buffer>();
  let size = 0;
  for (const whole of piecesOf(file, header, memoFile, mostBytes)) {
    if (isAscii(whole) || !isText(whole)) continue;
    const firstHigh = whole.findIndex((byte) => byte >= 0x80);
    const piece = Buffer.from(whole.subarray(Math.max(0, firstHigh - 40), firstHigh + LONGEST_PIECE));
    const key = piece.toString('latin1');
    // Repeats count a little, so that a long table with few different values ends the search too.
    size += samples.has(key) ? 0.25 : piece.length;
    samples.set(key, piece);
    if (size >= ENOUGH_BYTES) break;
  }
  return [...samples.values()];
}

/** Gives distinct lines of a text file that hold bytes past ASCII, enough of them to guess the code page. */
export function lineSamples(bytes: Buffer): Buffer[] {
  const lines = new Set(bytes.toString('latin1').split(/(?<=[\r\n])/));
  return [...lines]
    .filter((line) => !isAsciiText(line))
    .slice(0, MOST_LINES)
    .map((line) => {
      const firstHigh = line.search(/[\x80-\xff]/);
      return Buffer.from(line.slice(Math.max(0, firstHigh - 40), firstHigh + LONGEST_PIECE), 'latin1');
    });
}
