import { UserError } from '../../../base/user-error.ts';
import type { Canvas, Rectangle } from '../../../widgets/canvas.ts';
import { drawList } from '../../../widgets/list-box.ts';
import type { Anchor } from '../../../widgets/placement.ts';
import { Scroller } from '../../../widgets/scroller.ts';
import type { LineEditing } from '../../editor/line-actions.ts';
import type { DesignDraft } from './design-draft.ts';

/** Is one page of the SQL designer. */
export interface DesignPage {
  readonly title: string;
  /** This says in one line what the page is for. */
  readonly about: string;
  readonly scroller: Scroller;
  /** Popups open under this place, which is where the cursor's row was drawn. */
  readonly anchor: Anchor;
  /** A macro knows the rows by these names. */
  readonly names: readonly string[];
  /** The two pages of criteria have the lines of the query editor. */
  readonly editing?: LineEditing;
  draw(canvas: Canvas, area: Rectangle): void;
  add(): Promise<void>;
  change(): Promise<void>;
  remove(): Promise<void> | void;
  move(): Promise<void>;
}

/** Is one row of a page that is a list. */
export interface PageRow {
  readonly text: string;
  /** A macro knows the row by this name, or without it by its text. */
  readonly name?: string;
  readonly change: () => Promise<void> | void;
  readonly remove?: (() => Promise<void> | void) | undefined;
  /** This moves the row's entry by a step, and gives false if there is no room. */
  readonly move?: ((step: number) => boolean) | undefined;
}

/** Gives the way in which the entry at `index` moves through a list. `store` is given the new list. */
export function mover<T>(list: readonly T[], index: number, store: (list: T[]) => void): PageRow['move'] {
  return (step) => {
    const other = list[index + step];
    if (other !== undefined) store(list.with(index, other).with(index + step, list[index]!));
    return other !== undefined;
  };
}

/** Is the base class of the pages that show their part of a design as a list. */
export abstract class ListPage implements DesignPage {
  abstract readonly title: string;
  abstract readonly about: string;
  readonly scroller = new Scroller(() => this.rows().length);
  anchor: Anchor = { x: 0, y: 0, bottom: 0 };

  constructor(protected readonly draft: DesignDraft) {}

  abstract add(): Promise<void>;
  protected abstract rows(): PageRow[];

  get names(): string[] {
    return this.rows().map(({ name, text }) => name ?? text);
  }

  private get row(): PageRow | undefined {
    return this.rows()[this.scroller.index];
  }

  draw(canvas: Canvas, area: Rectangle): void {
    const { scroller } = this;
    const rows = this.rows();
    drawList(canvas, area, scroller, (index) => rows[index]!.text, {
      line: 'normal',
      current: 'selected',
      arrows: 'heading',
    });
    if (rows.length === 0) canvas.write(area.x + 1, area.y, 'There is nothing here yet. Press A to add.');
    this.anchor = {
      x: area.x + 4,
      y: area.y + Math.min(scroller.index - scroller.top + 1, 4),
      bottom: canvas.height - 1,
    };
  }

  async change(): Promise<void> {
    await (this.row ? this.row.change() : this.add());
  }

  remove(): Promise<void> | void {
    const remove = this.row?.remove;
    if (!remove) throw new UserError('There is nothing to delete on this line.');
    return remove();
  }

  async move(): Promise<void> {
    const { draft, scroller } = this;
    if (!this.row?.move) throw new UserError('This line cannot be moved.');
    const [before, index] = [draft.design, scroller.index];
    const by = (step: number) => (): void =>
      void (this.row!.move!(step) && scroller.moveTo(scroller.index + step));
    const handlers = {
      'move.up': { run: by(-1), hint: 'Move up' },
      'move.down': { run: by(1), hint: 'Move down' },
    };
    if (
      await draft.desk.session.holdMode({
        title: 'Moving the line',
        text: 'Up and Down move this line.',
        handlers,
      })
    )
      return;
    draft.change(before);
    scroller.moveTo(index);
  }
}
