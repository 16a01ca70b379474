import type { Table } from '../../data/table.ts';
import { KeyLookup } from './key-lookup.ts';

/**
 * Another program's write is not noticed if it falls within one of ours. So a table's lookups are dropped anyway once our
 * changes have cost about as much as reading it again does. These are the costs, counted in records read.
 */
const COSTS = { commit: 500, record: 10 };
/**
 * Changes that lie further apart than this many milliseconds do not count as a run, and each reads the table.
 */
const LONGEST_PAUSE = 5000;
/**
 * Reading a large table takes time of its own, so this many milliseconds more are allowed for each record.
 */
const PAUSE_A_RECORD = 0.005;

interface TableLookups {
  stamp: string;
  usedAt: number;
  /** What is left of the table's record count, after the costs of the changes so far. */
  credit: number;
  /** A key that was asked about only once has no lookup yet. */
  readonly byKey: Map<string, KeyLookup | undefined>;
}

/** What a change has done to one table. */
export interface Written {
  readonly table: Table;
  /** The records that were there before and have been altered, or undefined if they are too many to list. */
  readonly alteredRecnos: readonly number[] | undefined;
  readonly changedCount: number;
}

function stateOf({ file }: Table): { readonly identity: string; readonly stamp: string } {
  const { dev, ino, size, mtimeMs, ctimeMs } = file.stats();
  return { identity: `${dev} ${ino}`, stamp: `${size} ${mtimeMs} ${ctimeMs}` };
}

/**
 * Keeps the hash tables of constraints' keys from one change to the next, so that a run of small changes does
 * not read the whole table for each. One is dropped as soon as its file shows a write that is not this
 * connection's own.
 */
export class KeyLookups {
  private readonly byFile = new Map<string, TableLookups>();

  /**
   * Returns the hash table for a key. The first request gets none, since one plain scan costs less time and
   * memory.
   */
  lookupFor(table: Table, key: string): KeyLookup | undefined {
    const { byKey } = this.lookupsOf(table) ?? this.begin(table);
    const name = `${table.codePage.name} ${key}`;
    const lookup = byKey.has(name) ? (byKey.get(name) ?? new KeyLookup()) : undefined;
    byKey.set(name, lookup);
    return lookup;
  }

  /**
   * Announces a write of this connection's own. Call it just before the change is written, and call its
   * result just after, while other writers are still kept out.
   */
  expect({ table, alteredRecnos, changedCount }: Written): () => void {
    const known = this.lookupsOf(table);
    if (!known) return () => undefined;
    const { identity } = stateOf(table);
    this.byFile.delete(identity);
    return () => {
      known.credit -= COSTS.commit + COSTS.record * changedCount;
      if (!alteredRecnos || known.credit < 0) return;
      for (const lookup of known.byKey.values()) lookup?.noteAltered(alteredRecnos);
      known.stamp = stateOf(table).stamp;
      this.byFile.set(identity, known);
    };
  }

  private lookupsOf(table: Table): TableLookups | undefined {
    const now = performance.now();
    for (const [identity, { usedAt, credit }] of this.byFile)
      if (now - usedAt > LONGEST_PAUSE + PAUSE_A_RECORD * credit) this.byFile.delete(identity);
    if (this.byFile.size === 0) return undefined;
    const { identity, stamp } = stateOf(table);
    const known = this.byFile.get(identity);
    if (known?.stamp !== stamp) return void this.byFile.delete(identity);
    known.usedAt = now;
    return known;
  }

  private begin(table: Table): TableLookups {
    const { identity, stamp } = stateOf(table);
    const known = { stamp, usedAt: performance.now(), credit: table.recordCount, byKey: new Map() };
    this.byFile.set(identity, known);
    return known;
  }
}
