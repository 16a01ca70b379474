// These are dBASE IV's functions on other users' changes and on transactions.
import { functionTable } from '../../query/functions/entry.ts';
import type { Machine, ProgramBody } from '../machine.ts';

/** Tells whether the current record on disk differs from what this program last read. */
function isChanged({ areas }: Machine): boolean {
  const pointer = areas.here;
  if (pointer.isAtEnd) return false;
  const content = (): Buffer => {
    const { bytes, at } = pointer.locate();
    return Buffer.from(bytes.subarray(at, at + pointer.table.header.recordLength));
  };
  const before = content();
  pointer.reread();
  return !before.equals(content());
}

/** The functions that only dBASE IV has. */
export const DBASE_FUNCTIONS = functionTable<ProgramBody>({
  'LKSYS(kind)': {
    help: "Empty text, which is dBASE IV's answer for a table that does not record who locks it",
    example: ['? LEN(LKSYS(2))', '0'],
    isOverridable: true,
    run: () => '',
  },
  'CHANGE()': {
    help: 'Reads the current record again, and tells whether another user has changed it since it was last read',
    example: ['? CHANGE()', '.F.'],
    isOverridable: true,
    run: isChanged,
  },
});
