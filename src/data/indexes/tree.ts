import type { OpenFile } from '../../base/files/open-file.ts';
import { firstNot } from '../../base/sort.ts';
import { grouped } from '../../base/wording.ts';
import { DamagedIndex } from './index-format.ts';
import type { Page, PageCodec } from './page.ts';

/** A path of more pages than this must be a loop. No real tree is nearly so deep, even one with two keys to a page. */
export const DEEPEST = 64;
const SMALLEST_PAGE = 512;

/** Says where a walk through a tree starts, and what it calls on the way. */
export interface Walk {
  /** This is called for each entry in order. Returning true ends the walk. */
  readonly visit: (key: string, recno: number) => boolean | void;
  /** The walk starts at the first key that is not less than this. */
  readonly from?: string;
  /** If true, the keys are left empty, which is much quicker. */
  readonly isBare?: boolean;
  /**
   * `onPage` is called for each page, parents first. `onDivider` is called for each key of a branch, in its place among
   * the entries.
   */
  readonly onPage?: (page: Page, depth: number) => void;
  readonly onDivider?: (key: string) => void;
}

/** Reads one tag's tree. The caller must hold the index's lock. */
export class Tree {
  private readonly bytes: Buffer;

  constructor(
    private readonly file: OpenFile,
    readonly codec: PageCodec,
    readonly root: number,
    private readonly tagName: string,
  ) {
    this.bytes = Buffer.alloc(codec.pageSize);
  }

  damage(fault: string): DamagedIndex {
    return new DamagedIndex(this.file.path, `in the tag ${this.tagName}, ${fault}`);
  }

  page(address: number, withKeys = true): Page {
    const { bytes } = this;
    const fault = (what: string): DamagedIndex => this.damage(`the page at byte ${grouped(address)} ${what}`);
    if (address < SMALLEST_PAGE || address % SMALLEST_PAGE !== 0) throw fault('is not where a page can be');
    if (this.file.readInto(bytes, 0, bytes.length, address) < bytes.length)
      throw fault('lies past the end of the file');
    const page = this.codec.decode(bytes, address, withKeys);
    if (typeof page === 'string') throw fault(page);
    return page;
  }

  /** Reads a page for a walk that has `seen` some already. Throws if the walk has come round in a circle. */
  pageOnce(seen: Set<number>, address: number, depth: number, withKeys = true): Page {
    if (seen.has(address) || depth > DEEPEST) throw this.damage('the pages go round in a circle');
    seen.add(address);
    return this.page(address, withKeys);
  }

  walk({ visit, from, isBare, onPage, onDivider }: Walk): void {
    const seen = new Set<number>();
    const { hasEntriesInBranches } = this.codec;
    const walkPage = (address: number, depth: number, start: string | undefined): boolean => {
      const page = this.pageOnce(seen, address, depth, !isBare);
      const { keys, recnos, children } = page;
      onPage?.(page, depth);
      const first = start === undefined ? 0 : firstNot(keys.length, (index) => keys[index]! < start);
      for (let index = first; index < (children ?? recnos).length; index++) {
        if (children && walkPage(children[index]!, depth + 1, index === first ? start : undefined))
          return true;
        if (children && !(index < recnos.length)) continue;
        if (children && !hasEntriesInBranches) onDivider?.(keys[index]!);
        else if (visit(keys[index] ?? '', recnos[index]!) === true) return true;
      }
      return false;
    };
    walkPage(this.root, 0, from);
  }

  /** Visits the entries from the last to the first, or with `upTo` from the last whose key is not greater than that. */
  walkBack(visit: Walk['visit'], upTo?: string): void {
    const seen = new Set<number>();
    const walkPage = (address: number, depth: number, end: string | undefined): boolean => {
      const { keys, recnos, children } = this.pageOnce(seen, address, depth);
      const past = end === undefined ? keys.length : firstNot(keys.length, (index) => keys[index]! <= end);
      const hasEntries = !children || this.codec.hasEntriesInBranches;
      for (let index = past; index >= 0; index--) {
        if (hasEntries && index < past && visit(keys[index]!, recnos[index]!) === true) return true;
        const child = children?.[index];
        if (child !== undefined && walkPage(child, depth + 1, index === past ? end : undefined)) return true;
      }
      return false;
    };
    walkPage(this.root, 0, upTo);
  }

  /** Gives the first key, or with `from` the first that is not less than that. */
  firstKey(from?: string): string | undefined {
    let found: string | undefined;
    this.walk({ from, visit: (key) => (found = key) !== undefined });
    return found;
  }

  lastKey(): string | undefined {
    let page = this.page(this.root);
    for (let depth = 0; page.children?.length && depth < DEEPEST; depth++)
      page = this.page(page.children.at(-1)!);
    return page.keys.at(-1);
  }
}
