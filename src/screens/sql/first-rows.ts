// While a long query is stored, its first rows are shown behind the progress bar.
import { abandon, type Job } from '../../base/job.ts';
import { counted } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Table } from '../../data/table.ts';
import { columnOf } from '../../engine/rows/columns.ts';
import { fieldExpression } from '../../query/compile.ts';
import type { Rules } from '../../query/rules.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import { Grid } from '../../widgets/grid.ts';
import type { Session } from '../session/session.ts';
import { drawRows } from '../sheet/draw-rows.ts';
import { SheetColumn } from '../sheet/sheet-column.ts';

function drawFirstRows(canvas: Canvas, table: Table, rules: Rules): void {
  const { width, height } = canvas;
  const title = `The first of ${counted(table.recordCount, 'row')} found so far`;
  const area = canvas.box({ x: 0, y: 0, width, height: height - 1 }, 'normal', title);
  const cursor = new Cursor(table);
  const access = { alias: '', table, locate: () => cursor };
  const columns = table.fields.map(
    (field) => new SheetColumn(columnOf(fieldExpression(access, field)), field.label, rules),
  );
  const recnos = Array.from(
    { length: Math.min(table.recordCount, area.height - 1) },
    (_, index) => index + 1,
  );
  drawRows(canvas, area, { grid: new Grid(), columns, cursor, recnos, current: undefined, frozen: 0 });
}

/** Runs a job that fills a table, and shows the table's first rows from when it has any until the job ends. */
export function* showingFirstRows(session: Session, table: Table, rules: Rules, fill: Job): Job {
  let hide: (() => void) | undefined;
  try {
    for (let step = fill.next(); !step.done; step = fill.next()) {
      const { top } = session;
      if (top && table.recordCount > 0)
        hide ??= session.showBackdrop({
          screen: top.screen,
          help: top.help,
          handlers: () => ({}),
          draw: (canvas) => drawFirstRows(canvas, table, rules),
        });
      yield step.value;
    }
  } finally {
    hide?.();
    abandon(fill);
  }
}
