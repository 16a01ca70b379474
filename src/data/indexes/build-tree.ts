// This file builds a tree from sorted entries, filling its pages a level at a time.
import type { ByteSink } from '../../base/files/sink-buffer.ts';
import type { Job } from '../../base/job.ts';
import type { TreeEnds } from './index-format.ts';
import type { KeyList } from './key-list.ts';
import { emptyPage, type Page, type PageCodec } from './page.ts';

/** Says how a tree's pages are encoded, where they are written, and how a new one gets its address. */
export interface PageStore {
  readonly codec: PageCodec;
  readonly sink: ByteSink;
  readonly allocate: () => number;
}

/** Lists the pages of a level, each with the entry that its parent is to hold for it. */
interface Level {
  readonly addresses: number[];
  readonly keys: string[];
  readonly recnos: number[];
}

const PAGES_A_STEP = 256;

/** Gives how many of the `left` items the next page takes, so that the last page is not nearly empty. */
function evenShare(left: number, most: number): number {
  return Math.ceil(left / Math.ceil(left / most));
}

/** `fill` gives a page its content, and the entry for its parent. It says whether more pages follow. */
function* writeLevel(
  { codec, sink, allocate }: PageStore,
  isLeaf: boolean,
  fill: (page: Page, level: Level) => boolean,
  progress: () => number,
): Job<Level> {
  const level: Level = { addresses: [], keys: [], recnos: [] };
  for (let address = allocate(); address !== 0;) {
    const page = emptyPage(address, isLeaf);
    page.left = level.addresses.at(-1) ?? 0;
    page.right = fill(page, level) ? allocate() : 0;
    sink.write(address, codec.encode(page, page.left === 0 && page.right === 0));
    if (level.addresses.push(address) % PAGES_A_STEP === 0) yield progress();
    address = page.right;
  }
  return level;
}

function writeLeaves(store: PageStore, entries: KeyList, order: Uint32Array): Job<Level> {
  const { capacity, fitting, hasEntriesInBranches } = store.codec;
  // In an NTX the entry after each leaf goes up to its parent. The last leaf has none, and is given a stand-in.
  const raised = Number(hasEntriesInBranches);
  const pending = { keys: [] as string[], recnos: [] as number[] };
  let [read, done] = [0, 0];
  const fill = (page: Page, level: Level): boolean => {
    for (; pending.keys.length < capacity.leaf + raised && read < order.length; read++) {
      pending.keys.push(entries.keyAt(order[read]!));
      pending.recnos.push(entries.recnoAt(order[read]!));
    }
    const left = order.length + raised - done;
    const count =
      left === 0 ? 0 : (fitting?.(pending.keys, pending.recnos) ?? evenShare(left, capacity.leaf + raised));
    level.keys.push(pending.keys[count - 1] ?? '');
    level.recnos.push(pending.recnos[count - 1] ?? 0);
    page.keys = pending.keys.splice(0, count).slice(0, count - raised);
    page.recnos = pending.recnos.splice(0, count).slice(0, count - raised);
    done += count;
    return count < left;
  };
  return writeLevel(store, true, fill, () => done / order.length);
}

function writeBranches(store: PageStore, below: Level): Job<Level> {
  const { capacity, keysLastChild } = store.codec;
  const unkeyed = Number(!keysLastChild);
  let done = 0;
  const fill = (page: Page, level: Level): boolean => {
    const end = done + evenShare(below.addresses.length - done, capacity.branch + unkeyed);
    page.children = below.addresses.slice(done, end);
    page.keys = below.keys.slice(done, end - unkeyed);
    page.recnos = below.recnos.slice(done, end - unkeyed);
    level.keys.push(below.keys[end - 1]!);
    level.recnos.push(below.recnos[end - 1]!);
    return (done = end) < below.addresses.length;
  };
  return writeLevel(store, false, fill, () => 1);
}

/**
 * Writes a new tree that holds `entries` in the sequence that `order` gives, and returns its root and its end leaves.
 */
export function* buildTree(store: PageStore, entries: KeyList, order: Uint32Array): Job<TreeEnds> {
  const leaves = yield* writeLeaves(store, entries, order);
  let level = leaves;
  while (level.addresses.length > 1) level = yield* writeBranches(store, level);
  return { root: level.addresses[0]!, firstLeaf: leaves.addresses[0]!, lastLeaf: leaves.addresses.at(-1)! };
}
