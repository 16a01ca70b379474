// Saves a field's content to a file, and loads it from one. No byte is translated either way.
import { findFile } from '../base/files/find-file.ts';
import { stepless, type Job } from '../base/job.ts';
import { UserError } from '../base/user-error.ts';
import { TEXT_LIMIT } from '../base/value.ts';
import { grouped } from '../base/wording.ts';
import { keepsBytes } from '../data/field-bytes.ts';
import { fullName, type Field, type RecordBytes } from '../data/field.ts';
import type { Table } from '../data/table.ts';
import type { Access } from '../engine/access.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { writeWholeFile } from './export/output-file.ts';
import { checkedTarget, isDataFile } from './export/target.ts';

/** Gives the reason why a field cannot be saved to a file or loaded from one, or undefined if it can. */
export function whyHoldsNoFile(field: Field): string | undefined {
  return field.reader.bytes && (field.kind.isMemo || keepsBytes(field))
    ? undefined
    : `${fullName(field)} is not a memo or a binary field, so it holds no file. Choose one that is.`;
}

/** Throws unless the field is a memo or a binary field. */
function checkHoldsFile(field: Field): void {
  const reason = whyHoldsNoFile(field);
  if (reason) throw new UserError(reason);
}

/** Gives all that the field holds in this record. A memo that is cut off is refused, since a part is no copy. */
export function contentOf(table: Table, field: Field, record: RecordBytes): Buffer {
  checkHoldsFile(field);
  if (field.isNull?.(record)) return Buffer.alloc(0);
  let bytes: Buffer | undefined;
  let cause: string | undefined;
  table.withFaultsTo(
    ({ fault }) => (cause = fault),
    () => (bytes = field.reader.bytes?.(record)),
  );
  if (bytes && !cause) return Buffer.from(bytes);
  throw new UserError(
    `${table.fileName}, record ${grouped(record.recno)}, ${fullName(field)} cannot be read in full, so no file was written. "dbfdesk check" says why.`,
  );
}

/** Gives the path to write a field's content to. It throws for a name like that of a table's file. */
export function checkedContentTarget(workspace: Workspace, name: string, mayOverwrite: boolean): string {
  const path = checkedTarget(workspace, name, mayOverwrite);
  if (isDataFile(name) || isDataFile(path) || /\.sh[px]$/i.test(path))
    throw new UserError(`${name} is named like a table's file. Choose another name.`);
  return path;
}

/** Gives a job that writes bytes to a file, which appears whole or not at all. */
export function saveContent(
  workspace: Workspace,
  bytes: Buffer,
  name: string,
  mayOverwrite: boolean,
): Job<unknown> {
  const path = checkedContentTarget(workspace, name, mayOverwrite);
  return writeWholeFile(workspace.access, path, mayOverwrite, (output) => stepless(() => output.add(bytes)));
}

/**
 * Reads all the bytes of a file, which is looked for in any letter case. It throws for one that no value could hold.
 */
export function fileContent({ files }: Access, name: string): Buffer {
  const path = findFile(name);
  if (!path) throw new UserError(`There is no file ${name}. Check the name and the folder.`);
  const file = files.open(path);
  try {
    const { size } = file.stats();
    if (size > TEXT_LIMIT)
      throw new UserError(
        `${name} is larger than the limit of ${grouped(TEXT_LIMIT)} bytes. Keep only its name in the table.`,
      );
    return file.read(0, size);
  } finally {
    file.close();
  }
}

/** Gives a file's bytes as the value for a field. The file is not even opened if no table may be changed. */
export function loadedContent(workspace: Workspace, field: Field, name: string): Buffer {
  workspace.access.check('changeTables');
  checkHoldsFile(field);
  return fileContent(workspace.access, name);
}
