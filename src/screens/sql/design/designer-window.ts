import { basename } from 'node:path';
import { UserError } from '../../../base/user-error.ts';
import { reasonOf } from '../../../query/expression-error.ts';
import { designSql } from '../../../sql/design/design.ts';
import type { Canvas } from '../../../widgets/canvas.ts';
import { mapHandlers, type Handlers, type Help, type Layer, type Places } from '../../../widgets/layer.ts';
import { PAGE_MARK } from '../../../widgets/list-popup.ts';
import { drawMenuLine } from '../../../widgets/menu-bar.ts';
import { wrapped } from '../../../widgets/text-width.ts';
import type { Desk } from '../../desk/desk.ts';
import { MenuWindow } from '../../session/menu-window.ts';
import { runText } from '../run-sql.ts';
import { SqlDraft, type SqlView } from '../sql-draft.ts';
import { CriteriaPage } from './criteria-page.ts';
import { DesignDraft } from './design-draft.ts';
import type { DesignPage } from './design-page.ts';
import { ADD_TO_PAGE, SQL_DESIGNER_MENU, type SqlDesigner } from './designer-actions.ts';
import { JoinsPage } from './joins-page.ts';
import { TablesPage } from './tables-page.ts';
import { ColumnsPage, GroupsPage, SortingPage } from './value-pages.ts';

const HELP = `Left and Right turn the pages. On each, A adds, Enter changes and D deletes. The statement at the bottom follows every change.

Text goes on with the statement in the SQL window, and Design there comes back. Run shows the rows.`;

class Designer implements SqlDesigner {
  readonly pages: readonly DesignPage[];
  index = 0;

  constructor(readonly draft: DesignDraft) {
    this.pages = [
      new TablesPage(draft),
      new JoinsPage(draft),
      new ColumnsPage(draft),
      new CriteriaPage(draft, 'where', this.run),
      new GroupsPage(draft),
      new CriteriaPage(draft, 'having', this.run),
      new SortingPage(draft),
    ];
    draft.anchor = () => this.page.anchor;
  }

  get page(): DesignPage {
    return this.pages[this.index]!;
  }

  readonly run = async (): Promise<void> => {
    const { draft } = this;
    const { session } = draft.desk;
    const warning = draft.fault ? undefined : await session.wait('Checking the joins', draft.findWarning());
    if (warning) draft.desk.workspace.onWarning(warning);
    await runText(draft.sql);
  };

  readonly reload = async (): Promise<void> => {
    const { draft } = this;
    this.index = 0;
    try {
      await draft.load();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      draft.desk.session.notify(reasonOf(error));
      draft.sql.close('text');
    }
  };
}

class DesignerWindow extends MenuWindow<SqlDesigner> implements Layer {
  readonly screen = 'sqldesign';
  readonly landmark = 'Group criteria';

  constructor(private readonly designer: Designer) {
    super(designer.draft.desk.session, SQL_DESIGNER_MENU, designer);
  }

  get help(): Help {
    return { title: 'The SQL designer', text: `${this.host.page.about}\n\n${HELP}` };
  }

  get problem(): string | undefined {
    return this.host.draft.sql.problem;
  }

  handlers(): Handlers {
    const { designer } = this;
    const { pages, page, index } = designer;
    const turn = (by: number, hint?: string): Handlers[string] => ({
      run: () => (designer.index = (index + by + pages.length) % pages.length),
      hint,
    });
    const handlers = {
      'move.right': turn(1, 'Next page'),
      ...this.menuHandlers({ 'sqldesign.run': 'Run', 'sqldesign.text': 'Text', 'sqldesign.quit': 'Back' }),
      ...page.scroller.handlers(),
      'move.left': turn(-1),
    };
    return mapHandlers(handlers, (run) => () => {
      designer.draft.sql.problem = undefined;
      run();
    });
  }

  /** A macro names a row together with its page, so that going to it turns there. */
  places(): Places {
    const { designer } = this;
    const all = designer.pages.flatMap((page, index) =>
      (page.names.length > 0 ? page.names : ['(empty)']).map((name, row) => ({
        name: page.title + PAGE_MARK + name,
        index,
        row,
      })),
    );
    return {
      names: all.map(({ name }) => name),
      index: all.findIndex(
        ({ index, row }) => index === designer.index && row === designer.page.scroller.index,
      ),
      moveTo(place) {
        designer.index = all[place]!.index;
        designer.page.scroller.moveTo(all[place]!.row);
      },
    };
  }

  draw(canvas: Canvas): void {
    const { pages, page, draft } = this.designer;
    const { width, height } = canvas;
    const { file } = draft.desk.sql;
    drawMenuLine(canvas, this.entries, draft.desk.macros?.isRecording ? 'LEARN' : 'EDIT');
    canvas.write(1, 1, page.about);
    canvas.write(0, 2, '─'.repeat(width), 'frame');
    pages.reduce(
      (x, one) => canvas.write(x, 2, ` ${one.title} `, one === page ? 'selected' : 'heading') + 1,
      2,
    );

    const textRows = Math.floor(height / 4);
    const ruleY = height - 2 - textRows;
    page.draw(canvas, { x: 0, y: 3, width, height: ruleY - 3 });
    canvas.write(0, ruleY, '─'.repeat(width), 'frame');
    canvas.write(
      2,
      ruleY,
      ` ${file ? basename(file.path) + (file.text === draft.sql.text ? '' : ' (changed)') : 'SQL'} `,
      'heading',
    );
    const fault = draft.sql.report?.isMistake ? draft.sql.report.text : (draft.fault ?? draft.warning);
    const faultLines = fault ? wrapped(fault, width - 2, 2) : [];
    const room = textRows - faultLines.length;
    const { text } = draft.sql;
    const isLong = wrapped(text, width - 2, room + 1).length > room;
    canvas.writeLines(1, ruleY + 1, faultLines, 'error');
    canvas.writeLines(
      1,
      ruleY + 1 + faultLines.length,
      wrapped(
        isLong ? designSql({ ...draft.design, comments: [] }).replace(/\s+/g, ' ') : text,
        width - 2,
        room,
      ),
    );
  }
}

/** Shows the SQL window's statement in the designer. Gives 'text' if the user is to go on with it as text. */
export async function showDesigner(desk: Desk, folder?: string): Promise<SqlView | undefined> {
  let close: SqlDraft['close'] | undefined;
  const draft = new DesignDraft(new SqlDraft(desk, (next) => close!(next), folder));
  try {
    await draft.load();
    return await desk.session.show<SqlView | undefined>((done) => {
      const window = new DesignerWindow(new Designer(draft));
      close = done;
      if (draft.design.tables.length === 0) window.performOnceShown(ADD_TO_PAGE);
      return window;
    });
  } catch (error) {
    if (close || !(error instanceof UserError)) throw error;
    desk.session.notify(reasonOf(error));
    return 'text';
  } finally {
    draft.close();
  }
}
