import type { Rowset } from '../../language/rowsets/rowset.ts';
import type { Steps } from '../../language/steps.ts';
import type { Datum } from '../../language/values/datum.ts';
import type { Members } from '../../language/values/instance.ts';
import { Control, stepsOf } from '../control.ts';
import { linkTo, type DataLink } from '../links.ts';

/** Is the base class of controls with a value, which is either their own or that of their dataLink. */
export abstract class LinkedControl extends Control {
  override readonly takesFocus: boolean = true;
  link: DataLink | undefined;
  protected own: Datum = null;
  /** This is the value as of the last refresh. */
  protected shown: Datum = null;

  override get rowset(): Rowset | undefined {
    return this.link?.rowset;
  }

  /** Returns the stored value, without what is being typed. */
  protected get stored(): Datum {
    return this.link ? this.link.get() : this.own;
  }

  /** Returns the value as programs see it, with what is being typed. */
  protected get present(): Datum {
    return this.stored;
  }

  override refresh(): void | Steps {
    if (this.flag('required')) this.link?.rowField?.put({ required: true });
    this.shown = this.stored;
  }

  /** Makes a change that takes only one key, such as ticking a box, and fires onChange. */
  protected *choose(value: Datum): Steps {
    yield* stepsOf(this.link?.begin());
    yield* this.store(value, this.shown);
    yield* this.fire('onChange');
  }

  protected *store(value: Datum, seen = this.stored): Steps {
    if (this.link) yield* stepsOf(this.link.set(value, seen));
    else this.own = value;
  }

  /**
   * Sets the value from the program. The form designer writes a value beside each link, so one set before the form
   * opens must not reach the table.
   */
  protected *assign(value: Datum): Steps {
    this.revert();
    if (this.link && !this.host.isOpen) this.own = value;
    else yield* this.store(value);
  }

  protected override members(): Members {
    return {
      ...super.members(),
      value: { get: () => this.present, set: (value) => this.assign(value) },
      dataLink: { get: () => this.properties.get('DATALINK'), set: (source) => this.linkTo(source) },
    };
  }

  protected makeLink(source: Datum): Steps<DataLink | undefined> {
    return linkTo(this.host, source);
  }

  private *linkTo(source: Datum): Steps {
    this.link = yield* this.makeLink(source);
    this.put({ dataLink: source }).revert();
  }
}
