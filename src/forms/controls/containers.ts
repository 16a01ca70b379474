// This file has the container, the tab box and the notebook.
import type { Steps } from '../../language/steps.ts';
import { asWhole, type Datum } from '../../language/values/datum.ts';
import type { Members } from '../../language/values/instance.ts';
import type { Canvas, Rectangle, Size } from '../../widgets/canvas.ts';
import { captionOf, drawTabs, hotLetterOf, type Caption } from '../../widgets/caption.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { arrangementOf, drawControls, type Arrangement } from '../arrangement.ts';
import { Control, oneRow, type Shape } from '../control.ts';
import type { KeyAction, KeyActions } from '../part.ts';
import { DataSource } from './data-source.ts';
import { valueText } from './entry-field.ts';

const NO_BORDER = 3;
const CLICK_EVENTS = ['onLeftMouseDown', 'onLeftMouseUp'];

/** Implements CONTAINER, which holds other controls. */
export class Container extends Control {
  readonly usualSize = { width: 20, height: 4 };

  /** Returns the width of the border, 1 or 0. A container as low as a bar of buttons has no room for one. */
  private get border(): number {
    return Number(this.number('borderStyle') !== NO_BORDER && this.box.height >= 2.5);
  }

  shape(): Shape {
    return shapeAround(this, this.border);
  }

  draw(canvas: Canvas, area: Rectangle): void {
    drawControls(canvas, this.border ? canvas.box(area, 'frame') : area, innerArrangement(this, this.border));
  }
}

function innerArrangement(holder: Control, border: number): Arrangement {
  const { width, height } = holder.box;
  return arrangementOf(holder, { width: width - 2 * border, height: height - 2 * border });
}

function shapeAround(holder: Control, border: number, leastWidth = 0): Shape {
  const { width, height } = innerArrangement(holder, border).size;
  return { least: { width: Math.max(width, leastWidth) + 2 * border, height: height + 2 * border } };
}

/** Implements TABBOX, a row of tabs. */
export class TabBox extends Control {
  override readonly takesFocus = true;
  private readonly source = new DataSource(this);
  protected tabs: readonly Caption[] = [];

  override get usualSize(): Size {
    return { width: this.tabsWidth, height: 1 };
  }

  protected get tabsWidth(): number {
    return this.tabs.reduce((sum, { text }) => sum + widthOf(text) + 2, 0);
  }

  shape(): Shape {
    return oneRow(Math.min(this.tabsWidth, Math.floor(this.box.width)));
  }

  draw(canvas: Canvas, area: Rectangle): void {
    drawTabs(canvas, area, this.tabs, this.number('curSel') - 1, this.hasFocus ? 'selected' : 'heading');
  }

  override refresh(): void {
    this.tabs = this.source.choices.values.map((value) =>
      captionOf(valueText(value, '', this.host.machine.settings)),
    );
  }

  override actions(): KeyActions {
    const to = (number: number, hint?: string): KeyAction => ({ run: () => this.turnTo(number), hint });
    const now = this.number('curSel');
    return {
      'move.left': to(now - 1),
      'move.right': to(now + 1, 'Next page'),
      'move.start': to(1),
      'move.end': to(this.tabs.length),
    };
  }

  override hotAction(letter: string): (() => Steps) | undefined {
    const index = this.tabs.findIndex((tab) => hotLetterOf(tab) === letter);
    return index < 0 ? undefined : () => this.turnTo(index + 1);
  }

  protected override members(): Members {
    const curSel = {
      get: () => this.properties.get('CURSEL'),
      set: (number: Datum) => this.select(asWhole(number)),
    };
    return { ...super.members(), dataSource: this.source.accessor, curSel };
  }

  /** A key that picks a tab stands for a click on it, since many forms turn their pages in the events of the mouse. */
  private *turnTo(number: number): Steps {
    if (number < 1 || number > this.tabs.length || number === this.number('curSel')) return;
    if (!(yield* this.allows('canSelChange', number))) return;
    yield* this.select(number);
    // The arguments are the shift keys that were held, and the column and the row of the click.
    for (const event of CLICK_EVENTS) if (this.host.isOpen) yield* this.fire(event, 0, 0, 0);
  }

  private *select(curSel: number): Steps {
    if (curSel === this.number('curSel')) return;
    this.put({ curSel });
    if (this.host.isOpen) yield* this.fire('onSelChange');
  }
}

/** Implements NOTEBOOK, a row of tabs with a page of controls for each. */
export class Notebook extends TabBox {
  override get usualSize(): Size {
    return { width: 30, height: 6 };
  }

  override get page(): number {
    return this.number('curSel');
  }

  override shape(): Shape {
    return shapeAround(this, 1, this.tabsWidth + 2);
  }

  override draw(canvas: Canvas, area: Rectangle): void {
    drawControls(canvas, canvas.box(area, 'frame'), innerArrangement(this, 1));
    super.draw(canvas, { ...area, x: area.x + 2, width: area.width - 4 });
  }
}
