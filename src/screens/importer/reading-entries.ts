// This file has what Table, Import and Table, Update share: the choice of a file, and the entries that correct how it is read.
import { basename, extname, resolve } from 'node:path';
import { findFile, isFolder, speltAsOnDisk } from '../../base/files/find-file.ts';
import { usedColumns } from '../../exchange/import/table-plan.ts';
import { headingAt } from '../../exchange/reading/survey.ts';
import { IMPORT_EXTENSIONS } from '../../exchange/sources/open-source.ts';
import { HOW_TO_KEEP } from '../../exchange/sources/skipped-rows.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { clipped } from '../../widgets/text-width.ts';
import { Desk } from '../desk/desk.ts';
import {
  CHOICE_TITLES,
  choiceText,
  correctColumn,
  correctReading,
  correctSkippedRows,
  type ChoiceName,
} from './corrections.ts';
import { ImportDraft } from './import-draft.ts';

/** Names an entry that corrects how a file is read. A number stands for a column. */
export type ReadingEntry = 'skipped' | ChoiceName | number;

const LEFT_OUT = 'Left out';
const WIDTH = { heading: 20, outcome: 19, sample: 26 };

/** Asks for a file that can be imported. */
export async function chooseFile(
  { session, workspace, folder: start }: Desk,
  title: string,
): Promise<string | undefined> {
  for (let folder = resolve(start); ;) {
    const names = workspace.access.files.namesIn(folder).filter((name) => !name.startsWith('.'));
    const isTable = (name: string): number => Number(extname(name).toLowerCase() === '.dbf');
    const files = names
      .filter((name) => IMPORT_EXTENSIONS.includes(extname(name).toLowerCase()))
      .sort((a, b) => isTable(a) - isTable(b));
    const folders = [...names.filter((name) => isFolder(resolve(folder, name))), '..'].map(
      (name) => `${name}/`,
    );
    const itemOf = (label: string): Item<string> => ({ label, value: speltAsOnDisk(resolve(folder, label)) });
    const path: string | undefined = await session.pickUnderMenu(
      `${title}: ${basename(folder)}/`,
      [...files, ...folders].map(itemOf),
      {
        help: 'CSV, TSV, JSON, XLSX, SDF and other tables can be imported. Pick a folder to look inside it, or type a path.',
        fallback: (typed) =>
          (findFile(resolve(folder, typed)) ?? isFolder(itemOf(typed).value)) ? itemOf(typed) : undefined,
      },
    );
    if (path === undefined || !isFolder(path)) return path;
    folder = path;
  }
}

/** Returns the reading choices that apply to the file. While it cannot be read, all that might apply are offered. */
function choiceNames({ source, path }: ImportDraft): ChoiceName[] {
  const names = Object.keys(CHOICE_TITLES) as ChoiceName[];
  if (!source)
    return names.filter((name) => name !== 'sheet' && (name === 'header' || !/\.xls.$/i.test(path)));
  return names.filter(
    (name) =>
      source.reading[name] !== undefined || (!source.columns && (name === 'dates' || name === 'decimal')),
  );
}

/** Gives the entry for empty rows and repeated headings, if the file has any. */
export function skippedEntry({ source, choices }: ImportDraft): Item<ReadingEntry>[] {
  const hasSkipped = [...(source?.notes ?? [])].some((note) => note.endsWith(HOW_TO_KEEP));
  if (!hasSkipped && !choices.keepRows) return [];
  const detail = `Empty rows and repeated headings are ${choices.keepRows ? 'kept' : 'left out'}`;
  return [{ label: 'Skipped rows...', detail, value: 'skipped' }];
}

/** Rewords a message for the screen, where entries of the preview take the place of command-line flags. */
export function onScreen(message: string): string {
  return message
    .replace(/ ?--raw keeps them\./, '')
    .replace(HOW_TO_KEEP, 'Skipped rows, in the preview, keeps them.')
    .replace(/If it is a (\w+), give --type .*/, 'In the preview, Enter on the column can make it a $1.')
    .replace(/--(\w+)/g, (flag, name: string) =>
      name in CHOICE_TITLES ? CHOICE_TITLES[name as ChoiceName] : flag,
    );
}

/** Gives an entry for each column, with what becomes of it, and then those for the ways of reading the file. */
export function readingEntries(
  draft: ImportDraft,
  outcomes: ReadonlyMap<number, string> | undefined,
): Item<ReadingEntry>[] {
  const all = draft.survey;
  const columns = (all ? usedColumns(all) : []).map((column) => {
    const outcome = outcomes ? (outcomes.get(column) ?? LEFT_OUT) : '';
    const sample = clipped(all!.columns[column]!.first?.text ?? '', WIDTH.sample);
    return {
      label: clipped(headingAt(all!.source, column), WIDTH.heading),
      detail: `${outcome.padEnd(WIDTH.outcome)} ${sample}`,
      value: column,
    };
  });
  const choices = choiceNames(draft).map((name) => ({
    label: `${CHOICE_TITLES[name]}...`,
    detail: choiceText(draft, name),
    value: name,
  }));
  return [...columns, ...choices];
}

/** Asks for the correction that an entry stands for. */
export function correct(draft: ImportDraft, entry: ReadingEntry): Promise<void> {
  if (typeof entry === 'number') return correctColumn(draft, entry);
  return entry === 'skipped' ? correctSkippedRows(draft) : correctReading(draft, entry);
}
