import { basename, resolve } from 'node:path';
import { parseSql } from '../../query/sql/sql-parser.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import { mapHandlers, type Handlers, type Layer } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { wrapped } from '../../widgets/text-width.ts';
import type { Desk } from '../desk/desk.ts';
import { MenuWindow } from '../session/menu-window.ts';
import { SQL_MENU } from './sql-actions.ts';
import { SqlDraft, type Report, type SqlView } from './sql-draft.ts';
import { tableNames } from './table-names.ts';

const HELP = `Type a statement, such as SELECT * FROM orders WHERE qty > 5, and run it. Enter starts a new line, and a semicolon ends a statement. Write :name for a value that is asked for at each run.

The rows open in the browse window as RESULT. A statement that changes data shows its effect and asks first.`;

const REPORT_LINES = { least: 2, most: 7 };

class SqlWindow extends MenuWindow<SqlDraft> implements Layer {
  readonly screen = 'sql';
  readonly takesText = true;
  readonly landmark = 'SQL';
  readonly help = { title: 'The SQL window', text: HELP };
  private tables: Report | undefined;

  get wholeText(): string {
    return this.host.text;
  }

  get problem(): string | undefined {
    return this.host.problem;
  }

  override type(text: string): void {
    this.host.problem = undefined;
    this.host.desk.sql.area.insert(text);
  }

  handlers(): Handlers {
    const { host } = this;
    const handlers = {
      ...this.menuHandlers({ 'sql.run': 'Run', 'sql.complete': 'Complete', 'sql.quit': 'Back' }),
      ...host.desk.sql.area.handlers(),
      'dialog.cancel': { run: () => host.close() },
    };
    return mapHandlers(handlers, (run) => () => {
      host.problem = undefined;
      run();
    });
  }

  status(): readonly string[] {
    return [this.host.desk.sql.area.position];
  }

  draw(canvas: Canvas): void {
    const { desk, text } = this.host;
    const { area, file } = desk.sql;
    const report = this.host.report ?? (this.tables ??= this.tableList());
    const lines = wrapped(report.text, canvas.width - 4, REPORT_LINES.most);
    const lower = Math.max(lines.length, REPORT_LINES.least) + 2;
    const { body } = canvas;
    const [menuKey] = desk.session.keymap.keysFor(this.screen, 'menu.open');
    drawMenuLine(canvas, this.entries, desk.macros?.isRecording ? 'LEARN' : 'EDIT');
    const place = `SQL on the tables in ${basename(resolve(this.host.folder))}/.`;
    canvas.write(1, 1, menuKey ? `${place} Press ${menuKey} for this menu.` : place);
    const below = canvas.box(
      { ...body, y: body.y + body.height - lower, height: lower },
      'frame',
      report.title,
    );
    canvas.writeLines(below.x + 1, below.y, lines, report.isMistake ? 'error' : 'normal');
    const title = file ? `SQL ── ${basename(file.path)}${file.text === text ? '' : ' (changed)'}` : 'SQL';
    const inside = canvas.box({ ...body, height: body.height - lower }, 'frame', title);
    area.draw(canvas, { ...inside, x: inside.x + 1, width: inside.width - 1 }, 'normal');
  }

  private tableList(): Report {
    const { desk, folder } = this.host;
    const names = tableNames(desk.workspace, folder);
    return {
      title: `Tables in ${basename(resolve(folder))}/`,
      text: names.length === 0 ? 'There are none.' : `${names.join(', ')}\nTry: SELECT * FROM ${names[0]}`,
    };
  }
}

/**
 * Shows the SQL window, as text or as its designer, until the user leaves it or a result opens. With 'run', its text is
 * run at once. The tables are looked for in `folder`, or else beside the one on screen.
 */
export async function showSqlWindow(
  desk: Desk,
  first: SqlView | 'run' = 'text',
  folder?: string,
): Promise<void> {
  const { session } = desk;
  // The parser is built on its first use. That is done now, so that it does not hold up the first query's rows or Esc.
  parseSql('SELECT 1', 'standard');
  for (let view: typeof first | undefined = first; view;)
    view = await (view === 'design'
      ? import('./design/designer-window.ts').then(({ showDesigner }) => showDesigner(desk, folder))
      : session.show<SqlView | undefined>((close) => {
          const window = new SqlWindow(session, SQL_MENU, new SqlDraft(desk, close, folder));
          if (view === 'run') window.performOnceShown(SQL_MENU.find(({ id }) => id === 'sql.run')!);
          return window;
        }));
}
