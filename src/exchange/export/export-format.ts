import type { Job } from '../../base/job.ts';
import type { TableFamily } from '../../data/structure/families.ts';
import type { BatchVisit } from '../../engine/batches/batch-scan.ts';
import type { Cell, Column } from '../../engine/rows/columns.ts';
import type { Selection } from '../../engine/rows/selection.ts';
import type { OutputFile } from './output-file.ts';

/** The user's choices for an export. Each has the meaning of the flag of that name. */
export interface ExportChoices {
  readonly overwrite?: boolean | undefined;
  readonly raw?: boolean | undefined;
  readonly excel?: boolean | undefined;
  readonly separator?: string | undefined;
  readonly family?: TableFamily | undefined;
  readonly codePage?: string | undefined;
}

/** Some rows, and the columns that are wanted of them. */
export interface ShownRows {
  readonly selection: Selection;
  readonly columns: readonly Column[];
}

/** The rows and columns to export, with the user's choices. */
export interface ExportRows extends ShownRows, ExportChoices {
  /** The name to give the sheet, the HTML page or the SQL table. */
  readonly title: string;
  readonly warn: (warning: string) => void;
}

/** Writes rows in one format. Its job gives the number of rows. */
export type FileWriter = (rows: ExportRows, output: OutputFile) => Job<number>;

/** Calls `visit` with the cursor on each row in turn, unless `batchVisit` takes them, and gives the number of rows. */
export function* eachRow(
  { selection, columns }: ShownRows,
  visit: () => void,
  batchVisit?: BatchVisit,
): Job<number> {
  let count = 0;
  const start: BatchVisit['start'] = (batches, test) => {
    const take = batchVisit!.start(batches, test);
    return () => {
      count += batches.count;
      take();
    };
  };
  yield* selection.each(
    () => {
      count++;
      visit();
    },
    columns.map(({ expression }) => expression),
    batchVisit && { ...batchVisit, start },
  );
  return count;
}

/** Calls `visit` with the cells of each row in turn, and gives the number of rows. */
export function eachCells(rows: ShownRows, visit: (cells: readonly Cell[]) => void): Job<number> {
  return eachRow(rows, () => visit(rows.columns.map(({ cell }) => cell())));
}
