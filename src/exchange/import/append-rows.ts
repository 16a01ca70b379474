// Adds a source's rows to a table, keeping its constraints and indexes. Either all rows are added or none.
import { GrowingList } from '../../base/growing-list.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, listed } from '../../base/wording.ts';
import { fullName, type Field } from '../../data/field.ts';
import { familyOf } from '../../data/structure/families.ts';
import type { Table } from '../../data/table.ts';
import { RefusedValue } from '../../engine/changes/assignment.ts';
import { makeChange, type ChangeOptions } from '../../engine/changes/change.ts';
import { captionsOf } from '../../engine/field-names.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { numberAmbiguity, typeFlag } from '../reading/ambiguities.ts';
import { headingAt, type Survey } from '../reading/survey.ts';
import { faultAt, Undecided } from '../sources/source.ts';
import { fieldNames } from './field-names.ts';
import { recordFiller, type Match } from './record-filler.ts';
import { usedColumns } from './table-plan.ts';

function lettersOf(name: string): string {
  return name.replace(/[\s_.:-]/g, '').toUpperCase();
}

/**
 * Pairs columns with fields. It goes by name in any letter case, then by the name that a heading would get in a new
 * table, and then by caption or by name, whatever blanks and signs they have. Without headings, it goes by position.
 */
export function pairsOf(all: Survey, table: Table): Match[] {
  const { headings, reading } = all.source;
  const used = usedColumns(all);
  const named = (name: string): Field | undefined =>
    table.fieldNamed(name) ?? table.fields.find(({ label }) => label.toUpperCase() === name.toUpperCase());
  const { nameLength } = familyOf(table).most;
  const cut = headings.map((heading) => heading && fieldNames([heading], nameLength)[0]!);
  // Two headings that are cut to the same name could each be the one that is meant, so neither is taken.
  const byCutName = (column: number): Field | undefined =>
    cut.indexOf(cut[column]!) === cut.lastIndexOf(cut[column]!) ? named(cut[column]!) : undefined;
  const loose = headings.map(lettersOf);
  const captions = captionsOf(table);
  const byLetters = (column: number): Field | undefined => {
    const wanted = loose[column]!;
    const fields = table.fields.filter((field) =>
      [field.label, fullName(field), captions.get(field) ?? ''].some((name) => lettersOf(name) === wanted),
    );
    const isAlone =
      wanted !== '' && fields.length === 1 && loose.indexOf(wanted) === loose.lastIndexOf(wanted);
    return isAlone ? fields[0] : undefined;
  };
  const finders =
    reading.header === 0
      ? [(column: number) => table.fields[column]]
      : [(column: number) => named(headings[column]!), byCutName, byLetters];
  const matches: Match[] = [];
  for (const find of finders) {
    for (const column of used) {
      const field = find(column);
      if (field && !matches.some((one) => one.field === field || one.column === column))
        matches.push({ column, field });
    }
  }
  return matches.sort((a, b) => a.column - b.column);
}

/** Pairs columns with the fields that they can fill, which leaves out those that number themselves. */
export function matchColumns(all: Survey, table: Table): Match[] {
  return pairsOf(all, table).filter(({ field }) => !field.counter);
}

/** Throws if addresses or versions would go to a numeric field. `isNumber` tells which columns the user vouches for. */
export function checkNumbers(
  { source, columns }: Survey,
  matches: readonly Match[],
  isNumber: (column: number) => boolean,
): void {
  for (const { column, field } of matches) {
    if (field.kind.valueType !== 'N' || isNumber(column)) continue;
    const ambiguity = numberAmbiguity(source, column, columns[column]!);
    if (!ambiguity?.isStrong) continue;
    const { place, text } = ambiguity.example;
    const heading = headingAt(source, column);
    const fault = `"${excerpt(text)}" may be ${ambiguity.meaning}, but ${fullName(field)} holds numbers.`;
    throw new Undecided(
      faultAt(source, place, fault, heading).message,
      `Make that a text field, or give ${typeFlag(source, column, 'number')} if these are amounts.`,
      'type',
      [{ place: column, text: heading }],
    );
  }
}

/**
 * Gives notes on the columns that are renamed or left out, and on the fields that stay empty. It throws if no column
 * matches.
 */
export function notesOnMatches(all: Survey, table: Table, matches: readonly Match[]): string[] {
  const heading = (column: number): string => excerpt(headingAt(all.source, column));
  const isLeftOut = (column: number): boolean => !matches.some((match) => match.column === column);
  const numbered = pairsOf(all, table).filter(({ column, field }) => field.counter && isLeftOut(column));
  const stray = usedColumns(all)
    .filter((column) => isLeftOut(column) && !numbered.some((match) => match.column === column))
    .map((column) => `"${heading(column)}"`);
  const those = stray.length === 1 ? 'that column is' : 'those columns are';
  const unfilled = table.fields.filter(
    (field) => !field.counter && !matches.some((match) => match.field === field),
  );
  const advice =
    unfilled.length > 0
      ? `with names such as ${listed(unfilled.slice(0, 3).map(fullName))}.`
      : 'after you have given the table a field that takes values.';
  if (matches.length === 0)
    throw new UserError(
      numbered[0]
        ? `${fullName(numbered[0].field)} of ${table.fileName} is an auto-increment field: it numbers itself, so column "${heading(numbered[0].column)}" cannot be imported into it. No other column matches a field. Add columns ${advice} To keep these numbers, import into a new table.`
        : `No column of ${all.source.name} matches a field of ${table.fileName}. Head them ${advice}`,
    );
  return [
    ...matches
      .filter(({ column, field }) => table.fieldNamed(heading(column)) !== field)
      .map(({ column, field }) => `Column "${heading(column)}" goes to ${fullName(field)}.`),
    ...numbered.map(
      ({ column, field }) =>
        `${fullName(field)} numbers itself, so column "${heading(column)}" is left out and the rows get new numbers. To keep the file's numbers, import into a new table.`,
    ),
    ...(stray.length > 0 ? [`No field takes ${listed(stray, 'and')}, so ${those} left out.`] : []),
    ...(unfilled.length > 0 ? [`No column fills ${listed(unfilled.map(fullName), 'and')}.`] : []),
  ];
}

/**
 * Appends the rows, and gives their number. When a constraint refuses a record, the error names the line that the
 * record came from.
 */
export function* appendRows(
  workspace: Workspace,
  table: Table,
  all: Survey,
  matches: readonly Match[],
  options: ChangeOptions = {},
): Job<number> {
  const { source } = all;
  let [places, first] = [new GrowingList(), 0];
  try {
    return yield* makeChange(workspace, options, function* (change) {
      const part = change.of(table);
      const fill = recordFiller(all, matches, part.writer.addMemo);
      places = new GrowingList();
      yield* source.each((row) =>
        part.append((record) => {
          if (places.length === 0) first = record.recno;
          places.push(row.place);
          fill(row, record);
        }),
      );
      return places.length;
    });
  } catch (error) {
    if (!(error instanceof RefusedValue) || error.table !== table || !(error.recno >= first)) throw error;
    const column = matches.find(({ field }) => field === error.field)?.column;
    const reason = `${column === undefined && error.field ? `${fullName(error.field)}: ` : ''}${error.reason} Nothing was written.`;
    throw faultAt(
      source,
      places.filled[error.recno - first] ?? 0,
      reason,
      column === undefined ? undefined : headingAt(source, column),
    );
  }
}
