// These are dBASE IV's functions on other users, on the list of fields, and on the computer.
import { UserError } from '../../base/user-error.ts';
import { functionTable } from '../../query/functions/entry.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { listedTexts } from '../expressions/listed-names.ts';
import type { Machine, ProgramBody } from '../machine.ts';
import { asText, asWhole, type Datum } from '../values/datum.ts';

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

/** The later dBASE rolls a transaction back by this function, so a call in an open one must not pass as if it had. */
function hasRolledBack({ transactions, dialect }: Machine): boolean {
  if (transactions.level === 0 || dialect.name === 'dbase4') return transactions.hasRolledBack;
  throw new UserError(
    'ROLLBACK() only tells how the last rollback went. Write ROLLBACK, with no parentheses.',
    'unsupported',
  );
}

/** The functions of dBASE IV on tables and their users. */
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
  'FLDLIST([number])': {
    help: 'The list of SET FIELDS, or one entry of it',
    example: ['SET FIELDS TO ITEM, QTY; ? FLDLIST(2)', 'STOCK->QTY'],
    isOverridable: true,
    run: (machine, number?: Datum) =>
      number ? (listedTexts(machine)[asWhole(number) - 1] ?? '') : listedTexts(machine).join(','),
  },
  'ROLLBACK()': {
    help: 'False if the last ROLLBACK failed',
    example: ['BEGIN TRANSACTION; DELETE; ROLLBACK; ? ROLLBACK()', '.T.'],
    isOverridable: true,
    run: hasRolledBack,
  },
  'COMPLETED()': {
    help: 'True unless a transaction is open',
    example: ['BEGIN TRANSACTION; ? COMPLETED(); END TRANSACTION; ? COMPLETED()', '.F. .T.'],
    isOverridable: true,
    run: ({ transactions }) => transactions.level === 0,
  },
  'USER()': {
    help: "Empty text, which is dBASE IV's answer where nobody has logged in through PROTECT",
    example: ['? LEN(USER())', '0'],
    isOverridable: true,
    run: () => '',
  },
  'ACCESS()': {
    help: 'The access level 0, for the same reason',
    example: ['? ACCESS()', '0'],
    isOverridable: true,
    run: () => 0,
  },
});

/** F1 is kept for help, so the keys that a program may use are F2 to F10. */
const FUNCTION_KEYS = 9;

/** The functions that dBASE and FoxPro ask about the computer with. */
export const COMPUTER_FUNCTIONS = functionTable<ProgramBody>({
  'FKMAX()': {
    help: 'The number of function keys after F1',
    example: ['? FKMAX()', '9'],
    isOverridable: true,
    run: () => FUNCTION_KEYS,
  },
  'FKLABEL(number)': {
    help: 'The name of one of them',
    example: ['? FKLABEL(1)', 'F2'],
    isOverridable: true,
    run: (_, number) =>
      asWhole(number) >= 1 && asWhole(number) <= FUNCTION_KEYS ? `F${asWhole(number) + 1}` : '',
  },
  'ISMOUSE()': {
    help: 'False, since there is no mouse',
    example: ['? ISMOUSE()', '.F.'],
    isOverridable: true,
    run: () => false,
  },
  'MROW([window])': {
    help: "The mouse's row, which is -1",
    example: ['? MROW()', '-1'],
    isOverridable: true,
    run: () => -1,
  },
  'MCOL([window])': {
    help: "The mouse's column, which is -1",
    example: ['? MCOL()', '-1'],
    isOverridable: true,
    run: () => -1,
  },
  'TXTWIDTH(text, [font], [size], [style])': {
    help: 'The columns that the text takes, since the screen has one font',
    example: ['? TXTWIDTH("Mask")', '4'],
    isOverridable: true,
    run: (_, text) => widthOf(asText(text)),
  },
  'MEMORY([kind])': {
    help: 'The free memory of DOS in kilobytes, which is always 640',
    example: ['? MEMORY()', '640'],
    isOverridable: true,
    run: () => 640,
  },
});
