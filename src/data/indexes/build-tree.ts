// This file builds a tree from sorted entries, filling its pages a level at a time.
import { SinkBuffer, type ByteSink } from '../../base/files/sink-buffer.ts';
import type { Job } from '../../base/job.ts';
import type { TreeEnds } from './index-format.ts';
import { KeyList } from './key-list.ts';
import { emptyPage, type Page, type PageCodec } from './page.ts';
import type { SortedEntries } from './sorted-entries.ts';

/** Says how a tree's pages are encoded, where they are written, and how a new one gets its address. */
export interface PageStore {
  readonly codec: PageCodec;
  readonly sink: ByteSink;
  readonly allocate: () => number;
}

/** Lists the pages of a level, each with the entry that its parent is to hold for it. */
interface Level {
  readonly addresses: number[];
  readonly entries: KeyList;
}

const PAGES_A_STEP = 256;

/** Gives how many of the `left` items the next page takes, so that the last page is not nearly empty. */
function evenShare(left: number, most: number): number {
  return Math.ceil(left / Math.ceil(left / most));
}

/** `fill` gives a page its content, and the entry for its parent. It says whether more pages follow. */
function* writeLevel(
  { codec, sink, allocate }: PageStore,
  keyLength: number,
  isLeaf: boolean,
  fill: (page: Page, level: Level) => boolean,
  progress: () => number,
): Job<Level> {
  const level: Level = { addresses: [], entries: new KeyList(keyLength) };
  const output = new SinkBuffer(sink, 0);
  for (let address = allocate(); address !== 0;) {
    const page = emptyPage(address, isLeaf);
    page.left = level.addresses.at(-1) ?? 0;
    page.right = fill(page, level) ? allocate() : 0;
    const bytes = codec.encode(page, page.left === 0 && page.right === 0);
    output.moveTo(address);
    output.add(bytes, 0, bytes.length);
    if (level.addresses.push(address) % PAGES_A_STEP === 0) yield progress();
    address = page.right;
  }
  output.flush();
  return level;
}

function writeLeaves(store: PageStore, entries: SortedEntries): Job<Level> {
  const { capacity, fitting, hasEntriesInBranches } = store.codec;
  // In an NTX the entry after each leaf goes up to its parent. The last leaf has none, and is given a stand-in.
  const raised = Number(hasEntriesInBranches);
  const most = capacity.leaf + raised;
  const chunks = entries.read();
  /** The entries from `start` on have been read, but are in no page yet. */
  let [keys, recnos, start] = [[] as string[], [] as number[], 0];
  let done = 0;
  const fill = (page: Page, level: Level): boolean => {
    while (keys.length - start < most && done + keys.length - start < entries.count) {
      const chunk = chunks.next().value!;
      [keys, recnos, start] = [
        keys.slice(start).concat(chunk.keys),
        recnos.slice(start).concat(chunk.recnos),
        0,
      ];
    }
    const left = entries.count + raised - done;
    const count =
      left === 0
        ? 0
        : (fitting?.(keys.slice(start, start + most), recnos.slice(start, start + most)) ??
          evenShare(left, most));
    level.entries.add(keys[start + count - 1] ?? '', recnos[start + count - 1] ?? 0);
    page.keys = keys.slice(start, start + count - raised);
    page.recnos = recnos.slice(start, start + count - raised);
    start += count;
    done += count;
    return count < left;
  };
  return writeLevel(store, entries.keyLength, true, fill, () => done / entries.count);
}

function writeBranches(store: PageStore, below: Level): Job<Level> {
  const { capacity, keysLastChild } = store.codec;
  const unkeyed = Number(!keysLastChild);
  let done = 0;
  const fill = (page: Page, level: Level): boolean => {
    const end = done + evenShare(below.addresses.length - done, capacity.branch + unkeyed);
    page.children = below.addresses.slice(done, end);
    for (let index = done; index < end - unkeyed; index++) {
      page.keys.push(below.entries.keyAt(index));
      page.recnos.push(below.entries.recnoAt(index));
    }
    level.entries.add(below.entries.keyAt(end - 1), below.entries.recnoAt(end - 1));
    return (done = end) < below.addresses.length;
  };
  return writeLevel(store, below.entries.keyLength, false, fill, () => 1);
}

/** Writes a new tree that holds these entries, and returns its root and its end leaves. */
export function* buildTree(store: PageStore, entries: SortedEntries): Job<TreeEnds> {
  const leaves = yield* writeLeaves(store, entries);
  let level = leaves;
  while (level.addresses.length > 1) level = yield* writeBranches(store, level);
  return { root: level.addresses[0]!, firstLeaf: leaves.addresses[0]!, lastLeaf: leaves.addresses.at(-1)! };
}
