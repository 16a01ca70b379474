// Lets a CSV file, a JSON file or a sheet of a workbook be read like a table.
import { decimalNumber } from '../base/decimal.ts';
import { stage, type Job } from '../base/job.ts';
import { PlacedError, UserError } from '../base/user-error.ts';
import { chosenCodePage } from '../data/code-pages/choice.ts';
import { BLANK } from '../data/field.ts';
import { ResultTable, type ResultColumn, type ResultValue } from '../data/result-table.ts';
import { FAMILIES } from '../data/structure/families.ts';
import { shapeOf, typeOfColumn } from '../exchange/import/column-type.ts';
import { usedColumns } from '../exchange/import/table-plan.ts';
import { cellReader, headingAt, survey } from '../exchange/reading/survey.ts';
import { openSource } from '../exchange/sources/open-source.ts';
import { faultAt } from '../exchange/sources/source.ts';
import type { Workspace } from '../workspace/workspace.ts';

/** Reads a file as an import would, with the same types for its columns, and gives its rows as a table. */
export function* tableOfFile(
  workspace: Workspace,
  path: string,
  sheet: string | undefined,
): Job<ResultTable> {
  const source = yield* stage(0, 0.05, openSource(path, { sheet }, workspace));
  const all = yield* stage(0.05, 0.5, survey(source, workspace.settings.epoch));
  const used = usedColumns(all);
  if (used.length === 0)
    throw new UserError(`${source.name} has no columns. Check that it is the right file.`);
  const columns = used.map((column): ResultColumn => {
    const type = typeOfColumn(all, column);
    const { characters } = all.columns[column]!;
    const shape = type === 'N' ? shapeOf(all, column, FAMILIES.dbase3, characters, type) : undefined;
    return {
      name: headingAt(source, column),
      type,
      decimals: shape?.decimals,
      usualLength: characters,
      isExact: (shape?.length ?? 0) > 15,
    };
  });
  const table = new ResultTable(columns, chosenCodePage('cp1252'), undefined, source.name);
  const readers = used.map((column, index) => cellReader(all, column, table.fields[index]!));
  const valueOf = (
    index: number,
    cell: string | null | undefined,
    stated: ResultColumn['type'] | undefined,
  ): ResultValue => {
    const value = (cell ? readers[index]!(cell, stated) : cell === null ? null : BLANK) as ResultValue;
    return typeof value === 'object' && value !== null && !columns[index]!.isExact
      ? decimalNumber(value)
      : value;
  };
  const adding = source.each(({ cells, types, place }) => {
    used.forEach((column, index) => {
      try {
        table.set(index, valueOf(index, cells[column], types?.[column]));
      } catch (error) {
        throw error instanceof UserError && !(error instanceof PlacedError)
          ? faultAt(source, place, error.message, columns[index]!.name)
          : error;
      }
    });
    table.addRow();
  });
  yield* stage(0.5, 1, adding);
  source.notes.forEach(workspace.warn);
  return table;
}
