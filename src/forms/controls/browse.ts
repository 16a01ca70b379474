import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Order } from '../../engine/plans/order.ts';
import type { RowField } from '../../language/rowsets/row-field.ts';
import type { Steps } from '../../language/steps.ts';
import { datumOf } from '../../language/values/datum.ts';
import type { Accessor, Members } from '../../language/values/instance.ts';
import { rowsetLike } from '../area-rows.ts';
import { RowGrid } from './row-grid.ts';

/** Implements BROWSE, the older grid, which shows a work area and moves its record pointer. */
export class Browse extends RowGrid {
  private shown:
    { readonly pointer: Pointer; readonly filter: unknown; readonly order: Order; recno: number } | undefined;

  override *refresh(): Steps {
    const { areas } = this.host.machine;
    const alias = this.text('alias').trim();
    const pointer =
      alias === ''
        ? (areas.open.find((one) => one === this.shown?.pointer) ?? areas.current)
        : areas.named(alias.toUpperCase());
    if (pointer) yield* this.keepUpWith(pointer);
    else this.rows = this.shown = undefined;
    yield* super.refresh();
  }

  protected override shownFields(): RowField[] {
    const { rowset } = this;
    const names = this.text('fields')
      .split(',')
      .map((one) => one.replace(/\\.*|.*->/g, '').trim())
      .filter(Boolean);
    return rowset && names.length > 0
      ? names.map((name) => rowset.fields.element([datumOf(name)]))
      : super.shownFields();
  }

  protected override members(): Members {
    const meaning = (name: string): Accessor => ({
      get: () => this.flag(name),
      set: (value) => void this.put({ [name]: value }),
    });
    return { ...super.members(), modify: meaning('allowEditing'), append: meaning('allowAddRows') };
  }

  /** Keeps the grid and the work area on the same record. Whichever has moved leads the other. */
  private *keepUpWith(pointer: Pointer): Steps {
    const { filter, order } = pointer.area;
    if (this.shown?.pointer !== pointer || this.shown.filter !== filter || this.shown.order !== order) {
      if (this.rowset) yield* this.rowset.saveWithDetails();
      this.rows = rowsetLike(this.host.machine, pointer);
      this.rows.parent!.put({ requestLive: !pointer.isReadOnly });
      this.shown = { pointer, filter, order, recno: -1 };
    }
    const [rowset, shown, { recno }] = [this.rows!, this.shown, pointer.locate()];
    if (recno !== shown.recno) yield* rowset.navigate(() => (rowset.hasRow(recno) ? recno : 0));
    else if (rowset.recno > 0 && rowset.recno !== recno) {
      pointer.goTo(rowset.recno);
      yield* this.fire('onNavigate', pointer.number);
    }
    shown.recno = pointer.locate().recno;
  }
}
