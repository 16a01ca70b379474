// This file describes the kernels, whose sources are in kernels/ at the top of the repository.

/** An offset in a `KernelMemory`. */
export type Address = number;

/** A verdict says whether a record passes a test. The ordinary code must test those for which it is unknown. */
export const VERDICT = { unknown: 0, fails: 1, holds: 2 } as const;

/**
 * The functions of the WebAssembly module. Most work on `count` records. Then `field` is the address of a field in the
 * first record, and `stride` is the distance from one record to the next.
 */
export interface Kernels {
  /** Reads numbers as doubles, in units of their last decimal. A blank gives `blank`, and an unusual form gives NaN. */
  readonly readUnits: (
    count: number,
    field: Address,
    stride: number,
    length: number,
    decimals: number,
    blank: number,
    units: Address,
  ) => void;
  /** Gives each field of one byte a code, which is that byte plus 1. */
  readonly readByteCodes: (count: number, field: Address, stride: number, codes: Address) => void;
  /** Copies a field of each record, followed by zeros up to a multiple of sixteen bytes. */
  readonly packBytes: (
    count: number,
    field: Address,
    stride: number,
    length: number,
    target: Address,
    targetStride: number,
  ) => void;

  /** Gives the code of each key, or 0 if it has none. `root` holds the address of the hash table, or 0 for none. */
  readonly findKeys: (
    count: number,
    keys: Address,
    stride: number,
    size: number,
    root: Address,
    codes: Address,
  ) => void;
  /** Gives a key's code. A key that is new to the table gets `code`. */
  readonly addKey: (table: Address, key: Address, size: number, code: number) => number;
  /** Adds each key whose code is not 0. `scratch` has room for one number more than there are keys. */
  readonly addKeys: (
    count: number,
    keys: Address,
    stride: number,
    size: number,
    table: Address,
    codes: Address,
    scratch: Address,
  ) => void;
  /** Adds all the keys of one hash table to another. `scratch` has room for one key. */
  readonly copyKeys: (from: Address, to: Address, size: number, scratch: Address) => void;

  /**
   * Orders entries that agree in their first `depth` bytes by the first byte in which they differ, and gives its offset,
   * or `size` if there is none. `ends` gets, for each value of that byte, the place after its last entry.
   */
  readonly splitEntries: (
    count: number,
    entries: Address,
    size: number,
    depth: number,
    spare: Address,
    ends: Address,
  ) => number;
  /** Sorts entries that agree in their first `depth` bytes. `ends` has room for 256 numbers for each byte of an entry. */
  readonly sortEntries: (
    count: number,
    entries: Address,
    size: number,
    depth: number,
    spare: Address,
    ends: Address,
  ) => void;

  /**
   * Writes a line of CSV for each record whose verdict holds. For one that it cannot write, `gaps` gets the offset in the
   * text and the record's place. The last pair in `gaps` is the length of the text, and -1.
   */
  readonly writeLines: (
    count: number,
    record: Address,
    stride: number,
    verdicts: Address,
    columns: Address,
    columnCount: number,
    separator: number,
    mark: number,
    hasReturn: number,
    text: Address,
    gaps: Address,
  ) => void;
  /**
   * Cuts CSV into cells, and gives the number of whole rows. Each row has its number of cells and the address of its end.
   * That number is negated unless the row is plain, as `RowRun` defines it. `initials` are the headings' first bytes.
   */
  readonly splitRows: (
    text: Address,
    end: Address,
    separator: number,
    initials: Address,
    columnCount: number,
    cells: Address,
    rows: Address,
  ) => number;
  /**
   * Passes over cells that are blank or of a `known` shape, and gives their number. `found` gets the number of those that
   * were not blank, and the shape of the cell at which it stopped.
   */
  readonly skipShapes: (
    count: number,
    cell: Address,
    stride: number,
    isText: number,
    words: Address,
    known: Address,
    found: Address,
  ) => number;
  readonly repeatRecord: (count: number, blank: Address, length: number, record: Address) => void;
  /** Puts cells in a blank field of each record. It lists the rows whose cells it has `left`, and gives their number.
   * For a number, `style` is 1 if a point is the decimal sign; for a date, it is the order of the parts; and for a logical, the address of the words. */
  readonly fillField: (
    count: number,
    cell: Address,
    stride: number,
    field: Address,
    recordLength: number,
    type: number,
    width: number,
    decimals: number,
    style: number,
    left: Address,
  ) => number;

  /** Gives the verdict that a record is not marked as deleted. */
  readonly markLive: (count: number, record: Address, stride: number, verdicts: Address) => void;
  /** Compares numbers with `wanted`. Bits 0, 1 and 2 of `outcomes` say whether less, equal and greater ones pass. */
  readonly compareUnits: (
    count: number,
    units: Address,
    wanted: number,
    outcomes: number,
    verdicts: Address,
  ) => void;
  /** Gives each record the verdict that `known` holds for its code. */
  readonly lookUpVerdicts: (count: number, codes: Address, known: Address, verdicts: Address) => void;
  /** Gives the second verdict where the first is `undecided`, and the first one elsewhere. */
  readonly combineVerdicts: (
    count: number,
    first: Address,
    second: Address,
    undecided: number,
    verdicts: Address,
  ) => void;
  /** Lists the places of the records whose verdicts have their bits set in `wanted`, and gives their number. */
  readonly selectRows: (count: number, verdicts: Address, wanted: number, rows: Address) => number;
}

/** A call of a kernel as plain data, which can be sent to a thread. Its first argument, the count, is left out. */
export type KernelCall = {
  [Name in keyof Kernels]: Kernels[Name] extends (count: number, ...rest: infer Rest) => unknown
    ? readonly [Name, ...Rest]
    : never;
}[keyof Kernels];

/** Makes a call for `count` records. */
export function runKernel(kernels: Kernels, call: KernelCall, count: number): void {
  Reflect.apply(kernels[call[0]], undefined, [count, ...call.slice(1)]);
}
