// This file prints what `do --check` finds.
import { isFolder } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { counted, grouped } from '../../base/wording.ts';
import { checkFolder, checkProgram, type CheckReport } from '../../language/check.ts';
import { placeText } from '../../language/errors.ts';
import type { Machine } from '../../language/machine.ts';
import { admitProgram } from '../../language/run.ts';
import { PROGRAM_EXTENSIONS } from '../../language/runtime/loader.ts';
import { printable } from '../../widgets/text-width.ts';
import { print, printMessage } from '../output.ts';

const MOST_CAUSES = 20;
/** The faults of one program are summed up only when there are too many to take in at a glance. */
const FEW_FAULTS = 10;

function printSummary({ causes, fileCount, faultyFileCount }: CheckReport): void {
  print('\nThe commonest causes:\n  Lines  Files  Cause, and its first line');
  for (const { text, lineCount, fileCount: files, first } of causes.slice(0, MOST_CAUSES))
    print(
      printable(
        `${grouped(lineCount).padStart(7)}${grouped(files).padStart(7)}  ${text} (${placeText(first)})`,
      ),
    );
  if (causes.length > MOST_CAUSES) print(`  and ${counted(causes.length - MOST_CAUSES, 'more cause')}`);
  print(
    `Files with no fault: ${grouped(Math.max(0, fileCount - faultyFileCount))} of ${grouped(fileCount)}.`,
  );
}

/** Checks a program or a whole folder. Prints the faults, and throws if there are any. */
export function printCheck(machine: Machine, name: string): void {
  admitProgram(machine, name);
  const isWholeFolder =
    isFolder(name) &&
    (name.endsWith('/') || /^\.\.?$/.test(name) || !machine.folders.find(name, PROGRAM_EXTENSIONS));
  const report = (isWholeFolder ? checkFolder : checkProgram)(machine, name);
  const { faults, fileCount, unreadCount, suggestion } = report;
  const unread =
    unreadCount > 0 ? ` ${counted(unreadCount, 'line')} with macros can be read only when run.` : '';
  // Scripts take each line of the output that names a place for a fault, so the notes go to standard error.
  for (const note of report.notes) printMessage(printable(note));
  faults.forEach(print);
  if (faults.length > (isWholeFolder ? 0 : FEW_FAULTS)) printSummary(report);
  if (faults.length === 0) print(`Every line of ${counted(fileCount, 'file')} is understood.${unread}`);
  if (suggestion)
    print(printable(`The source suggests --dialect ${suggestion.name}, because of ${suggestion.evidence}.`));
  if (faults.length > 0)
    throw new UserError(`${counted(faults.length, 'fault')} in ${counted(fileCount, 'file')}.${unread}`);
}
