/**
 * A stretch of the file holds whole records, or is a gap between them. A gap is filled with NULs, holds other bytes that
 * are no record, or is the start of a last record that was cut off. Records that are `marked` have an end-of-file mark
 * in place of their delete mark. `spare` bytes follow the counted records, and nothing explains them.
 */
export interface Stretch {
  readonly kind: 'records' | 'marked' | 'nul' | 'junk' | 'cut' | 'spare';
  start: number;
  end: number;
}
