import type { Job } from '../../base/job.ts';
import type { TableFamily } from '../../data/structure/families.ts';
import type { Cell, Column } from '../../engine/rows/columns.ts';
import type { Selection } from '../../engine/rows/selection.ts';
import type { OutputFile } from './output-file.ts';

export interface ExportChoices {
  readonly overwrite?: boolean | undefined;
  readonly raw?: boolean | undefined;
  readonly excel?: boolean | undefined;
  readonly separator?: string | undefined;
  readonly family?: TableFamily | undefined;
  readonly codePage?: string | undefined;
}

export interface ExportRows extends ExportChoices {
  readonly selection: Selection;
  readonly columns: readonly Column[];
  /** For a sheet, a page or a database's table. */
  readonly title: string;
  readonly warn: (warning: string) => void;
}

/** Gives the number of rows. */
export type FileWriter = (rows: ExportRows, output: OutputFile) => Job<number>;

export function* eachRow({ selection, columns }: ExportRows, visit: () => void): Job<number> {
  let count = 0;
  yield* selection.each(
    () => {
      count++;
      visit();
    },
    columns.map(({ expression }) => expression),
  );
  return count;
}

export function eachCells(rows: ExportRows, visit: (cells: readonly Cell[]) => void): Job<number> {
  return eachRow(rows, () => visit(rows.columns.map(({ cell }) => cell())));
}
