// This file words an update by key for the user: which columns it uses, and what it did.
import { UserError } from '../../base/user-error.ts';
import { counted, excerpt, grouped, listed } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import { usedColumns } from '../import/table-plan.ts';
import { headingAt } from '../reading/survey.ts';
import type { UpdateOutcome, UpdateRequest } from './update-request.ts';

/** Words an outcome, such as "12 records changed and 3 added in rep.dbf. 5 rows have nothing new." */
export function updateText(
  { table, only }: UpdateRequest,
  { changed, same, added, skipped, others }: UpdateOutcome,
  isTrial: boolean,
): string {
  const verb = isTrial ? 'would be ' : '';
  const main =
    only === 'add'
      ? `${counted(added, 'record')} ${verb}added to ${table.fileName}.`
      : `${counted(changed, 'record')} ${verb}changed${only ? '' : ` and ${grouped(added)} added`} in ${table.fileName}.`;
  const rows = (count: number, one: string, many: string): string | false =>
    count > 0 && `${counted(count, 'row')} ${count === 1 ? one : many}.`;
  return [
    main,
    ...others.map(({ fileName, count }) => `${counted(count, 'record')} of ${fileName} ${verb}changed too.`),
    rows(same, 'has nothing new', 'have nothing new'),
    only === 'add'
      ? rows(skipped, 'is there already, and is left out', 'are there already, and are left out')
      : rows(skipped, 'matches no record, and is left out', 'match no record, and are left out'),
  ]
    .filter(Boolean)
    .join(' ');
}

/** Gives notes on the columns that are renamed or left out. It throws if the file has nothing to change a record with. */
export function notesOnUpdate({ table, all, matches, key, only }: UpdateRequest): string[] {
  const { source } = all;
  const used = [...matches, ...key];
  const heading = (column: number): string => `"${excerpt(headingAt(source, column))}"`;
  const stray = usedColumns(all).filter((column) => !used.some((match) => match.column === column));
  // A file of nothing but keys can still add records. With other columns that no field takes, it was meant to change some.
  const isMeantToChange = only === 'change' || (only === undefined && stray.length > 0);
  if (isMeantToChange && matches.every(({ field }) => key.some((one) => one.field === field)))
    throw new UserError(
      `Apart from the key, no column of ${source.name} matches a field of ${table.fileName}. Head the columns with the fields' names.`,
    );
  return [
    ...matches
      .filter(({ column, field }) => table.fieldNamed(headingAt(source, column)) !== field)
      .map(({ column, field }) => `Column ${heading(column)} goes to ${fullName(field)}.`),
    ...(stray.length > 0
      ? [
          `No field takes ${listed(stray.map(heading), 'and')}, so ${stray.length === 1 ? 'that column is' : 'those columns are'} left out.`,
        ]
      : []),
  ];
}
