import { isSameDatum } from '../../language/rowsets/row-field.ts';
import type { Steps } from '../../language/steps.ts';
import { asWhole, datumOf, type Datum } from '../../language/values/datum.ts';
import type { Members } from '../../language/values/instance.ts';
import { List } from '../../language/values/list.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { mapHandlers } from '../../widgets/layer.ts';
import { drawList, TypeAhead, type ListStyles } from '../../widgets/list-box.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { stepsOf, type Shape } from '../control.ts';
import { Refusal, type KeyActions } from '../part.ts';
import { DataSource, type Choices } from './data-source.ts';
import { valueText } from './entry-field.ts';
import { LinkedControl } from './linked-control.ts';

/** Implements LISTBOX, whose value is its current item. A list of a field moves through that field's rows. */
export class ListBox extends LinkedControl {
  private readonly source = new DataSource(this);
  private labels: readonly string[] = [];
  private readonly scroller = new Scroller(() => this.labels.length);
  private readonly typeAhead = new TypeAhead();
  private hasCurrent = false;
  private readonly marked = new Set<number>();

  readonly usualSize = { width: 20, height: 6 };

  override get takesText(): boolean {
    return true;
  }

  protected override get present(): Datum {
    return this.choices.values[this.index] ?? datumOf('');
  }

  private get choices(): Choices {
    const { choices } = this.source;
    if (!this.flag('sorted') || choices.rows) return choices;
    const list = new List([...choices.values]);
    list.sort();
    return { values: list.items };
  }

  /** Returns the index of the current item, or -1 if a linked value is not among the items. */
  private get index(): number {
    const { values, rows } = this.choices;
    if (this.link) return values.findIndex((value) => isSameDatum(value, this.stored));
    return rows ? rows.recnos.indexOf(rows.rowset.recno) : Math.min(this.scroller.index, values.length - 1);
  }

  shape(): Shape {
    return { least: { width: Math.min(Math.floor(this.box.width), 8), height: 3 } };
  }

  draw(canvas: Canvas, area: Rectangle): void {
    const textOf = (index: number): string =>
      (this.flag('multiple') ? (this.marked.has(index) ? '[X] ' : '[ ] ') : '') + this.labels[index]!;
    const styles = listStyles(this.hasFocus, this.hasCurrent);
    drawList(canvas, canvas.box(area, 'frame'), this.scroller, textOf, styles);
  }

  override *refresh(): Steps {
    yield* stepsOf(super.refresh());
    this.labels = this.choices.values.map((value) => valueText(value, '', this.host.machine.settings));
    this.hasCurrent = this.index >= 0;
    if (this.hasCurrent) this.scroller.moveTo(this.index);
    if (!this.hasFocus) this.typeAhead.reset();
  }

  override actions(): KeyActions {
    return {
      ...mapHandlers(this.scroller.handlers(), (step) => () => this.move(step)),
      ...(this.get('ONLEFTDBLCLICK') && {
        'dialog.accept': { run: () => this.fire('onLeftDblClick'), hint: 'Pick' },
      }),
    };
  }

  override *enterText(text: string): Steps {
    const { index } = this;
    if (text === ' ' && this.flag('multiple')) {
      if (!this.marked.delete(index) && index >= 0) this.marked.add(index);
      return void (yield* this.fire('onSelChange'));
    }
    const found = this.typeAhead.find(this.labels, index, text);
    if (found < 0) throw new Refusal('Nothing in this list starts so.');
    yield* this.goTo(found, index);
  }

  protected override *assign(value: Datum): Steps {
    if (this.link) return yield* super.assign(value);
    yield* this.place(this.choices.values.findIndex((one) => isSameDatum(one, value)));
  }

  protected override members(): Members {
    const marked = (): List => new List(this.choices.values.filter((_, index) => this.marked.has(index)));
    const { get, set } = this.source.accessor;
    return {
      ...super.members(),
      dataSource: { get, set: (source) => (this.marked.clear(), set!(source)) },
      curSel: { get: () => this.index + 1, set: (number) => this.place(asWhole(number) - 1) },
      count: () => this.choices.values.length,
      selected: () => (this.flag('multiple') ? marked() : this.present),
    };
  }

  private *move(step: () => void): Steps {
    const { index } = this;
    this.typeAhead.reset();
    if (index >= 0) step();
    yield* this.goTo(this.scroller.index, index);
  }

  private *goTo(index: number, before: number): Steps {
    if (index === before || index >= this.labels.length) return;
    if (this.link) yield* this.choose(this.choices.values[index]!);
    else yield* this.place(index);
    yield* this.fire('onSelChange');
  }

  private *place(index: number): Steps {
    const { values, rows } = this.choices;
    if (index < 0 || index >= values.length) return;
    this.scroller.index = index;
    if (this.link) yield* super.assign(values[index]!);
    else if (rows) yield* rows.rowset.navigate(() => rows.recnos[index]!);
  }
}

/** Returns the styles in which a list or a tree is drawn. */
export function listStyles(hasFocus: boolean, hasCurrent = true): ListStyles {
  return {
    line: 'normal',
    current: !hasCurrent ? 'normal' : hasFocus ? 'selected' : 'field',
    arrows: 'heading',
  };
}
