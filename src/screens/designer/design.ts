import type { TableFamily } from '../../data/structure/families.ts';
import type { FieldDesign } from '../../data/structure/field-design.ts';
import { Scroller } from '../../widgets/scroller.ts';
import type { Desk } from '../desk/desk.ts';

/** Holds a table's fields while they are in the designer. */
export class Design {
  readonly scroller = new Scroller(() => this.fields.length);
  close: () => void = () => undefined;
  private readonly start: readonly FieldDesign[];

  /** `save` resolves to false when the user backs out. */
  constructor(
    readonly desk: Desk,
    readonly title: string,
    readonly family: TableFamily,
    public fields: readonly FieldDesign[],
    readonly save: (fields: readonly FieldDesign[]) => Promise<boolean>,
  ) {
    this.start = fields;
  }

  get hasChanges(): boolean {
    return (
      this.fields.length !== this.start.length ||
      this.fields.some((field, index) => field !== this.start[index])
    );
  }

  get current(): FieldDesign {
    return this.fields[this.scroller.index]!;
  }

  set current(field: FieldDesign) {
    this.fields = this.fields.with(this.scroller.index, field);
  }
}
