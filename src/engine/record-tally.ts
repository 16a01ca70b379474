const MOST_NAMED = 5;

/** Counts the records that share a remark, so that a check can give each remark one line. */
export class RecordTally<Remark> extends Map<Remark, { count: number; readonly first: number[] }> {
  /** Counts a record. The numbers of the first few are kept. */
  note(remark: Remark, recno: number): void {
    const found = this.get(remark) ?? { count: 0, first: [] };
    this.set(remark, found);
    if (found.count++ < MOST_NAMED) found.first.push(recno);
  }
}
