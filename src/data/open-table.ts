import { basename } from 'node:path';
import { stemOf } from '../base/files/find-file.ts';
import { OpenFile } from '../base/files/open-file.ts';
import { attempt, UserError } from '../base/user-error.ts';
import { visibleDescriptors } from './build-fields.ts';
import { chooseCodePage } from './code-pages/choice.ts';
import type { CodePage } from './code-pages/code-page.ts';
import { textSamples } from './code-pages/text-samples.ts';
import { findContainer, longNamesIn } from './database-container.ts';
import { fieldTypeOf } from './field-types/index.ts';
import { UNKNOWN_TYPE } from './field-types/text.ts';
import { findTable } from './find-table.ts';
import { readHeader, type Header } from './header.ts';
import { joinUsers } from './journal/join-users.ts';
import { repairAdvice } from './journal/recover.ts';
import { MemoFile } from './memo-file.ts';
import { Table } from './table.ts';

/** These options say how a table is read, and where its warnings go. */
export interface OpenOptions {
  /** This code page overrides whatever the table states. */
  readonly encoding?: string | undefined;
  /** If true, nothing is written, not even to recover from a crash. */
  readonly isReadOnly?: boolean | undefined;
  /** Gives fields long names, by their names in the header, in place of those of a database container. */
  readonly longNames?: ReadonlyMap<string, string> | undefined;
  /** Gives the code page that a table is taken to have if it states none and its text does not tell. */
  readonly applicationPage?: (() => CodePage | undefined) | undefined;
  readonly onWarning?: (warning: string) => void;
}

function trimmedText(bytes: Buffer, codePage: CodePage): string {
  return codePage.decode(bytes, 0, bytes.length).trim();
}

function shortNamesOf(header: Header, codePage: CodePage): string[] {
  return visibleDescriptors(header).map(({ nameBytes }) => trimmedText(nameBytes, codePage));
}

/** Gives the path of the database container that a table belongs to, if it names one that can be found. */
export function containerPathOf(path: string, header: Header, codePage: CodePage): string | undefined {
  const isMember = header.containerPath.length > 0 && !/\.dbc$/i.test(path);
  const found = isMember ? findContainer(path, trimmedText(header.containerPath, codePage)) : undefined;
  return found && /\.dbc$/i.test(found) ? found : undefined;
}

/**
 * Opens a database container for as long as `read` runs. It is read in its table's code page, so that a name has the
 * same bytes there as in a key.
 */
export function withContainer<T>(path: string, codePage: CodePage, read: (container: Table) => T): T {
  const container = openTable(path, { isReadOnly: true, encoding: codePage.name });
  try {
    return read(container);
  } finally {
    container.close();
  }
}

/** Gives the long names of a table's fields. A missing container is no fault: tables are often copied without it, and their short names still work. */
export function readLongNames(path: string, header: Header, codePage: CodePage, faults: string[]): string[] {
  const containerPath = containerPathOf(path, header, codePage);
  if (!containerPath) return [];
  const shortNames = shortNamesOf(header, codePage);
  const names = attempt(() =>
    withContainer(containerPath, codePage, (container) => longNamesIn(container, path, shortNames)),
  );
  if (Array.isArray(names)) return names;
  faults.push(
    `${basename(containerPath)} does not describe this table's fields, so only their short names work.`,
  );
  return [];
}

function openMemoFile(path: string, header: Header, faults: string[]): MemoFile | undefined {
  const kinds = header.descriptors.map((descriptor) => fieldTypeOf(descriptor, header));
  if (!kinds.some((kind) => kind.isMemo || (kind.mayPointAtMemo && kind !== UNKNOWN_TYPE))) return undefined;
  const memoFile = attempt(() => MemoFile.beside(path, header.dialect));
  if (memoFile instanceof MemoFile) return memoFile;
  const missing = `The memo file ${stemOf(path)}${header.dialect.memoExtension} is missing. Put it beside the table.`;
  faults.push(
    `${memoFile instanceof UserError ? memoFile.message : missing} Until then, memos are read as NULL.`,
  );
  return undefined;
}

/** Opens a table in shared use. Whatever is wrong with it but leaves it readable goes to `onWarning`. */
export function openTable(
  name: string,
  {
    encoding: chosen,
    isReadOnly = false,
    longNames: given,
    applicationPage,
    onWarning = () => undefined,
  }: OpenOptions = {},
): Table {
  const path = findTable(name);
  const file = new OpenFile(path);
  let memoFile: MemoFile | undefined;
  try {
    const warn = (warning: string): void => onWarning(`${basename(path)}: ${warning}`);
    joinUsers(file, !isReadOnly).forEach(warn);
    const header = readHeader(file);
    const faults = [...header.faults];
    memoFile = openMemoFile(path, header, faults);
    const samples = (): Buffer[] => textSamples(file, header, memoFile);
    const encoding = chooseCodePage({ path, header, chosen, samples, warn, applicationPage });
    const notes: string[] = [];
    const longNames = given
      ? shortNamesOf(header, encoding.page).map((short) => given.get(short) ?? short)
      : readLongNames(path, header, encoding.page, notes);
    // What the table reports while it is being made is about its count. That, and the faults so far, a repair can mend.
    let advice = ` ${repairAdvice(path)}`;
    const table = new Table({
      file,
      header,
      memoFile,
      encoding,
      longNames,
      onWarning: (warning) => onWarning(warning + advice),
    });
    for (const { label, type, length } of table.fields.filter(({ kind }) => kind === UNKNOWN_TYPE)) {
      notes.push(`Field ${label} has the unknown type ${type} (length ${length}), and is shown as bytes.`);
    }
    for (const fault of faults) table.reportFault(fault);
    advice = '';
    for (const note of notes) table.reportFault(note, true);
    return table;
  } catch (error) {
    file.close();
    memoFile?.file.close();
    throw error;
  }
}
