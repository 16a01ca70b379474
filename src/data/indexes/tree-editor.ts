// This file adds and removes entries in place, splitting pages that overflow and merging those that run low.
import { firstNot } from '../../base/sort.ts';
import type { PageStore } from './build-tree.ts';
import type { TreeEnds } from './index-format.ts';
import { emptyPage, type Page } from './page.ts';
import { DEEPEST, type Tree } from './tree.ts';

/** Reports a tree whose keys are not in the order of their bytes, so that there is no telling where a key belongs. */
export class OutOfOrder extends Error {}

/** One entry of a tag, which is a key and the record that has it. */
export interface Entry {
  readonly key: string;
  readonly recno: number;
}

/** Holds one step of a path through the tree: a page, and the index of a child or an entry in it. */
interface Step {
  readonly page: Page;
  index: number;
}

function entryAt({ keys, recnos }: Page, index: number): Entry {
  return { key: keys[index]!, recno: recnos[index]! };
}

function nameOf({ key, recno }: Entry): string {
  return `${recno} ${key}`;
}

function splice(page: Page, index: number, removed: number, ...entries: Entry[]): void {
  page.keys.splice(index, removed, ...entries.map(({ key }) => key));
  page.recnos.splice(index, removed, ...entries.map(({ recno }) => recno));
}

/** Inserts and removes the entries of one tag. It works on pages in memory, and writes nothing before `flush`. */
export class TreeEditor {
  private root: number;
  private readonly pages = new Map<number, Page>();
  /** The entries of these pages have changed. Each page has been split until it fits. */
  private readonly dirty = new Set<Page>();
  /**
   * These pages have a new neighbour. Only their links are written, since another program may have packed their entries
   * more tightly than the codec would.
   */
  private readonly relinked = new Set<Page>();
  /** Holds the bytes in which the loaded entries were stored, which follow an entry from page to page. */
  private readonly storedKeys = new Map<string, string | undefined>();
  /** These pages were emptied. Those that are not used again here stay unused until the index is rebuilt. */
  private readonly spare: number[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly store: PageStore,
  ) {
    this.root = tree.root;
  }

  /** Gives the record number of one entry that has this key, if there is any. */
  holderOf(key: string): number | undefined {
    const last = this.search(this.root, key, () => true, 0)?.at(-1);
    return last?.page.recnos[last.index];
  }

  has(entry: Entry): boolean {
    return this.find(entry) !== undefined;
  }

  insert(entry: Entry): void {
    const path = this.descend(entry);
    const { page, index } = path.at(-1)!;
    splice(page, index, 0, entry);
    this.rebalance(path, false);
  }

  /** Removes an entry. Gives false if the tree has no such entry. */
  remove(entry: Entry): boolean {
    const path = this.find(entry);
    if (!path) return false;
    const { page, index } = path.at(-1)!;
    if (page.children) {
      // An entry in a branch is replaced by the one before it, which is always in a leaf.
      path.push(...this.edgeOf(page.children[index]!, 'last'));
      const leaf = path.at(-1)!.page;
      if (leaf.keys.length === 0) throw this.tree.damage('a leaf is empty');
      splice(page, index, 1, entryAt(leaf, leaf.keys.length - 1));
      splice(leaf, leaf.keys.length - 1, 1);
    } else {
      splice(page, index, 1);
    }
    this.rebalance(path, true);
    return true;
  }

  flush(): TreeEnds {
    const { codec, sink } = this.store;
    for (const page of this.dirty) {
      const stored = page.keys.map((_, index) => this.storedKeys.get(nameOf(entryAt(page, index))));
      sink.write(page.address, codec.encode({ ...page, stored }, page.address === this.root));
    }
    for (const page of this.relinked) {
      const links = this.dirty.has(page) ? undefined : codec.encodeLinks?.(page);
      if (links) sink.write(page.address + links.offset, links.bytes);
    }
    const [first, last] = (['first', 'last'] as const).map(
      (side) => () => this.edgeOf(this.root, side).at(-1)!.page.address,
    );
    return {
      root: this.root,
      get firstLeaf() {
        return first!();
      },
      get lastLeaf() {
        return last!();
      },
    };
  }

  private load(address: number, depth = 0): Page {
    if (depth > DEEPEST) throw this.tree.damage('the pages go round in a circle');
    const known = this.pages.get(address);
    if (known) return known;
    const page = this.tree.page(address);
    if (page.children?.length === 0) throw this.tree.damage('a branch leads nowhere');
    if (page.keys.some((key, index) => index > 0 && page.keys[index - 1]! > key)) throw new OutOfOrder();
    page.stored?.forEach((bytes, index) => this.storedKeys.set(nameOf(entryAt(page, index)), bytes));
    this.pages.set(address, page);
    return page;
  }

  private edgeOf(address: number, side: 'first' | 'last'): Step[] {
    const path: Step[] = [];
    for (let next: number | undefined = address; next !== undefined;) {
      const page = this.load(next, path.length);
      const index = side === 'first' ? 0 : (page.children ?? page.keys).length - 1;
      path.push({ page, index });
      next = page.children?.[index];
    }
    return path;
  }

  /**
   * Gives the path to the place where an entry belongs. Equal keys go in record order. Where a branch keeps no record
   * numbers, the leaf under it is read for them.
   */
  private descend({ key, recno }: Entry): Step[] {
    const path: Step[] = [];
    for (let next: number | undefined = this.root; next !== undefined;) {
      const page = this.load(next, path.length);
      const { keys, recnos, children } = page;
      const recnoAt = (index: number): number =>
        recnos[index] || (children && this.edgeOf(children[index]!, 'last').at(-1)!.page.recnos.at(-1)) || 0;
      const place = firstNot(
        keys.length,
        (index) => keys[index]! < key || (keys[index] === key && recnoAt(index) < recno),
      );
      const index = children ? Math.min(place, children.length - 1) : place;
      path.push({ page, index });
      next = children?.[index];
    }
    return path;
  }

  /**
   * Gives the path to an entry. Other programs leave equal keys in any order, so if it is not where it belongs, all the
   * equal keys are searched.
   */
  private find(entry: Entry): Step[] | undefined {
    const path = this.descend(entry);
    const isIt = ({ page, index }: Step): boolean =>
      this.holdsEntries(page) && page.keys[index] === entry.key && page.recnos[index] === entry.recno;
    const depth = path.findIndex(isIt);
    return depth >= 0
      ? path.slice(0, depth + 1)
      : this.search(this.root, entry.key, (recno) => recno === entry.recno, 0);
  }

  private search(
    address: number,
    key: string,
    wants: (recno: number) => boolean,
    depth: number,
  ): Step[] | undefined {
    const page = this.load(address, depth);
    const { keys, recnos, children } = page;
    for (
      let index = firstNot(keys.length, (at) => keys[at]! < key);
      index < (children ?? keys).length;
      index++
    ) {
      const below = children && this.search(children[index]!, key, wants, depth + 1);
      if (below) return [{ page, index }, ...below];
      if (keys[index] !== key) break;
      if (this.holdsEntries(page) && wants(recnos[index]!)) return [{ page, index }];
    }
    return undefined;
  }

  private holdsEntries({ children }: Page): boolean {
    return !children || this.store.codec.hasEntriesInBranches;
  }

  /** Rebalances each page on the path after a change to its leaf, from the bottom up. */
  private rebalance(path: readonly Step[], hasShrunk: boolean): void {
    const { hasEntriesInBranches } = this.store.codec;
    const leaf = path.at(-1)!.page;
    // This is the greatest entry under the current page, if that may have changed.
    let greatest =
      hasEntriesInBranches || leaf.keys.length === 0 ? undefined : entryAt(leaf, leaf.keys.length - 1);
    for (let depth = path.length - 1; depth > 0; depth--) {
      const [{ page }, { page: parent, index }] = [path[depth]!, path[depth - 1]!];
      const isLast = index === parent.children!.length - 1;
      this.dirty.add(page);
      if (this.isEmpty(page)) {
        greatest = this.drop(parent, index);
        continue;
      }
      if (greatest && index < parent.keys.length) splice(parent, index, 1, greatest);
      if (!isLast) greatest = undefined;
      const merges = hasShrunk && this.isLow(page) && parent.children!.length > 1;
      if (merges) this.merge(parent, index - Number(isLast));
      this.splitWhileFull(parent, index - Number(merges && isLast));
    }
    this.rebalanceRoot(path[0]!.page);
  }

  private rebalanceRoot(start: Page): void {
    let root = start;
    if (root.children?.length === 0) root.children = undefined;
    while (root.children?.length === 1) {
      this.free(root);
      root = this.load(root.children[0]!);
    }
    while (!this.fits(root)) {
      const above = this.newPage(false);
      above.children = [root.address];
      if (this.store.codec.keysLastChild) splice(above, 0, 0, entryAt(root, root.keys.length - 1));
      this.splitWhileFull(above, 0);
      root = above;
    }
    this.dirty.add(root);
    this.root = root.address;
  }

  /**
   * Tells whether a page can be dropped. An NTX leaf with no keys is merged instead, since the entry beside it must go
   * somewhere.
   */
  private isEmpty({ children, keys }: Page): boolean {
    return children ? children.length === 0 : keys.length === 0 && !this.store.codec.hasEntriesInBranches;
  }

  /**
   * Tells whether a page must be merged with a neighbour. Clipper counts on every page being half full. The others only
   * need a branch to have two children.
   */
  private isLow({ children, keys }: Page): boolean {
    const { hasEntriesInBranches, capacity } = this.store.codec;
    return hasEntriesInBranches ? keys.length < capacity.leaf >> 1 : children?.length === 1;
  }

  private fits({ keys, recnos, children }: Page): boolean {
    const { capacity, fitting } = this.store.codec;
    return keys.length <= (children ? capacity.branch : (fitting?.(keys, recnos) ?? capacity.leaf));
  }

  /** Takes an empty child away. Gives the parent's greatest entry, if that has changed. */
  private drop(parent: Page, index: number): Entry | undefined {
    const [address] = parent.children!.splice(index, 1);
    this.free(this.load(address!));
    const isLast = index === parent.children!.length;
    const greatest = isLast && index > 0 ? entryAt(parent, index - 1) : undefined;
    splice(parent, Math.min(index, parent.keys.length - 1), 1);
    return greatest;
  }

  /** Tells whether a page has a key for its last child or entry, or leaves that one to its parent. */
  private keepsLastKey({ children }: Page): boolean {
    const { keysLastChild, hasEntriesInBranches } = this.store.codec;
    return children ? keysLastChild : !hasEntriesInBranches;
  }

  /** Merges the child after `index` into the child at `index`. */
  private merge(parent: Page, index: number): void {
    const [left, right] = [index, index + 1].map((at) => this.load(parent.children![at]!)) as [Page, Page];
    if (!left.children !== !right.children) throw this.tree.damage('the leaves lie at different depths');
    if (!this.keepsLastKey(left)) splice(left, left.keys.length, 0, entryAt(parent, index));
    left.keys.push(...right.keys);
    left.recnos.push(...right.recnos);
    left.children?.push(...right.children!);
    splice(parent, index, 1);
    parent.children!.splice(index + 1, 1);
    this.dirty.add(left);
    this.free(right);
  }

  private splitWhileFull(parent: Page, index: number): void {
    const left = this.load(parent.children![index]!);
    if (this.fits(left)) return;
    const right = this.newPage(!left.children);
    const isRaised = !this.keepsLastKey(left);
    const count = (left.keys.length >> 1) + Number(isRaised);
    right.keys = left.keys.splice(count);
    right.recnos = left.recnos.splice(count);
    right.children = left.children?.splice(count);
    splice(parent, index, 0, entryAt(left, count - 1));
    if (isRaised) splice(left, count - 1, 1);
    parent.children!.splice(index + 1, 0, right.address);
    this.dirty.add(left);
    this.link(right.address, left.right);
    this.link(left.address, right.address);
    this.splitWhileFull(parent, index + 1);
    this.splitWhileFull(parent, index);
  }

  private link(left: number, right: number): void {
    if (!this.store.codec.keysLastChild) return;
    if (left !== 0) this.relinked.add(Object.assign(this.load(left), { right }));
    if (right !== 0) this.relinked.add(Object.assign(this.load(right), { left }));
  }

  private newPage(isLeaf: boolean): Page {
    const page = emptyPage(this.spare.pop() ?? this.store.allocate(), isLeaf);
    this.pages.set(page.address, page);
    this.dirty.add(page);
    return page;
  }

  private free(page: Page): void {
    this.link(page.left, page.right);
    this.dirty.delete(page);
    this.relinked.delete(page);
    this.pages.delete(page.address);
    this.spare.push(page.address);
  }
}
