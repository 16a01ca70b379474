// Under SET FORMAT, EDIT and APPEND show each record through the program's own format file.
import { stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Get } from '../console/entries.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { TRUE, type Datum } from '../values/datum.ts';
import type { Evaluable, Holder } from '../values/evaluable.ts';
import { drawGets } from './draw-gets.ts';
import { readGets } from './read.ts';

/** Says where the user went from a record: on, back, out with the changes, or out without them. */
export type Departure = 'next' | 'previous' | 'save' | 'abandon';

/** The departures by READKEY()'s number. Any other number leads to the next record. */
const DEPARTURES: Readonly<Record<number, Departure>> = {
  4: 'previous',
  6: 'previous',
  12: 'abandon',
  14: 'save',
};
const ENTER = 13;
const READ = {
  keepsGets: false,
  isCycle: false,
  seconds: Infinity,
  first: 0,
  valid: undefined,
  show: undefined,
};

/** Tells whether no GET has a VALID or a WHEN, which would read the fields of the record itself. */
function canWaitInMemory(gets: readonly Get[]): boolean {
  return gets.every(({ valid, when }) => !valid && !when);
}

/** Stops the trial drawing of a format that turns out to have READs of its own. */
class HasPages extends Error {}

/** Shows the records of the selected area through the open format file, one at a time. */
export class FormatEditor {
  private readonly pointer: Pointer;
  private readonly format: () => Steps<unknown>;
  /** The values of the last new record, which SET CARRY copies into the next. */
  private carried = new Map<string, Datum>();

  constructor(private readonly machine: Machine) {
    this.pointer = machine.areas.here;
    this.format = machine.entries.format!;
  }

  /** Lets the user change the current record. Esc puts back the fields that were changed. */
  *edit(isReadOnly = false): Steps<Departure> {
    const before = new Map<Holder, Datum>();
    const departure = yield* this.read(yield* this.draw(false), (holder) => ({
      ...holder,
      set(value) {
        if (isReadOnly) throw new UserError('This record can be looked at, but not changed.');
        if (holder.source && !before.has(holder)) before.set(holder, holder.get());
        return holder.set(value);
      },
    }));
    if (departure === 'abandon') for (const [holder, value] of before) yield* store(holder, value);
    this.pointer.commit();
    return departure;
  }

  /** Adds records until the user leaves, or passes over one without typing anything. */
  *append(): Steps {
    const { pointer } = this;
    pointer.checkWritable();
    for (let last = pointer.recordNumber, goesOn = true; goesOn;) {
      pointer.goTo(0);
      const gets = yield* this.drawIfOnePage();
      const { departure, isAdded } = yield* gets ? this.appendOne(gets) : this.appendByPages();
      pointer.commit();
      if (isAdded) last = pointer.recordNumber;
      goesOn = isAdded && departure === 'next';
      if (!goesOn) pointer.goTo(last);
    }
  }

  /**
   * Lets the user fill in one record, which `addBlank` makes and moves to. As in APPEND, a record that is given up leaves
   * no trace, unless the format needs it to be there from the start.
   */
  *insert(addBlank: () => Steps): Steps {
    const { pointer } = this;
    const last = pointer.recordNumber;
    pointer.goTo(0);
    const gets = yield* this.drawIfOnePage();
    if (!gets || !canWaitInMemory(gets)) {
      yield* addBlank();
      if ((yield* this.edit()) === 'abandon') pointer.mark(true);
      return;
    }
    const typed = new Map<string, { holder: Holder; value: Datum }>();
    const draftOf = (holder: Holder): Holder => ({
      ...holder,
      get: () => (typed.has(holder.name) ? typed.get(holder.name)!.value : holder.get()),
      set: (value) => void typed.set(holder.name, { holder, value }),
    });
    const departure = yield* this.read(gets, (holder) =>
      holder.source?.pointer === pointer ? draftOf(holder) : holder,
    );
    if (departure === 'abandon') return pointer.goTo(last);
    yield* addBlank();
    for (const { holder, value } of typed.values()) yield* store(holder, value);
    pointer.commit();
  }

  /**
   * The typed values wait in memory, so that a record that is given up leaves no trace. VALID and WHEN read the
   * fields themselves, so with those the record is added at its first entry, and is marked as deleted if it is given up.
   */
  private *appendOne(gets: readonly Get[]): Steps<{ departure: Departure; isAdded: boolean }> {
    const { pointer, machine } = this;
    const isHeld = canWaitInMemory(gets);
    const own = gets.map(({ holder }) => holder).filter(({ source }) => source?.pointer === pointer);
    const values = new Map(machine.switches.get('CARRY') ? this.carried : []);
    let [isTyped, isAdded] = [false, false];
    const add = (): void => {
      pointer.append();
      isAdded = true;
      for (const holder of own) if (values.has(holder.name)) void holder.set(values.get(holder.name)!);
    };
    const draftOf = (holder: Holder): Holder => ({
      ...holder,
      get: () => (!isAdded && values.has(holder.name) ? values.get(holder.name)! : holder.get()),
      set(value) {
        if (!isHeld && !isAdded) add();
        isTyped = true;
        values.set(holder.name, value);
        return isAdded ? holder.set(value) : undefined;
      },
    });
    const first = gets.map((get, index) => (index === 0 ? this.endingIfEmpty(get, () => isTyped) : get));
    const departure = yield* this.read(first, (holder) => (own.includes(holder) ? draftOf(holder) : holder));
    if (departure === 'abandon' && isAdded) pointer.mark(true);
    if (departure === 'abandon') return { departure, isAdded: false };
    if (isTyped && !isAdded) add();
    this.carried = values;
    return { departure, isAdded };
  }

  /** The format's own READs store straight into the record, so it is added first, and marked as deleted if it stays empty. */
  private *appendByPages(): Steps<{ departure: Departure; isAdded: boolean }> {
    const { pointer } = this;
    const content = (): Buffer => {
      const { bytes, at } = pointer.locate();
      return Buffer.from(bytes.subarray(at, at + pointer.table.header.recordLength));
    };
    pointer.append();
    const blank = content();
    const departure = yield* this.edit();
    const isAdded = departure !== 'abandon' && !blank.equals(content());
    if (!isAdded) pointer.mark(true);
    return { departure, isAdded };
  }

  /** As in dBASE III, Enter in the first field of an untouched new record ends APPEND. */
  private endingIfEmpty(get: Get, isTyped: () => boolean): Get {
    const { entries, dialect } = this.machine;
    const now = (): Datum => {
      if (entries.lastKey === ENTER && !isTyped()) entries.isCleared = true;
      return TRUE;
    };
    const valid: Evaluable = {
      now,
      steps: () => stepless(now),
    };
    return dialect.emptyEntryEndsAppend && !get.valid ? { ...get, valid } : get;
  }

  private *drawIfOnePage(): Steps<Get[] | undefined> {
    try {
      return yield* this.draw(true);
    } catch (error) {
      if (error instanceof HasPages) return undefined;
      throw error;
    }
  }

  /** Runs the format file, and gives the GETs of its last page. A READ within it must not draw it again. */
  private *draw(stopsAtRead: boolean): Steps<Get[]> {
    const { entries, output } = this.machine;
    const stop = (): never => {
      throw new HasPages();
    };
    [entries.gets, entries.format] = [[], stopsAtRead ? stop : undefined];
    try {
      output.drawn().clear();
      yield* this.format();
      return entries.gets;
    } finally {
      entries.format = this.format;
    }
  }

  private *read(gets: readonly Get[], through: (holder: Holder) => Holder): Steps<Departure> {
    const { machine } = this;
    const { entries } = machine;
    entries.gets = gets.map((get) => ({ ...get, holder: through(get.holder) }));
    drawGets(machine, entries.gets);
    entries.format = undefined;
    try {
      yield* readGets(machine, READ);
    } finally {
      entries.format = this.format;
    }
    return DEPARTURES[entries.exitCode % 256] ?? 'next';
  }
}
