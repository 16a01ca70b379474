// A Get object edits one variable or field. READ works only through its messages, so a program can supply its own READ.
import { attempt, UserError } from '../../../base/user-error.ts';
import type { Tagged } from '../../../query/operands.ts';
import { parsePicture } from '../../../query/values/picture.ts';
import { upper } from '../../../query/values/text.ts';
import { MaskedEntry } from '../../console/masked-entry.ts';
import { runNow } from '../../steps.ts';
import { asTagged, asText, asWhole, datumOf, type Datum, type Plain } from '../../values/datum.ts';
import type { Holder } from '../../values/evaluable.ts';
import { Instance, type Members } from '../../values/instance.ts';
import { colorList, colorsIn } from '../colors.ts';
import type { Runtime } from '../runtime.ts';
import { letterOf, transformed } from '../values.ts';

/** The object that @ GET and GETNEW make. */
export class Get extends Instance {
  /** The text that is being typed. It is set only while the object has the focus. */
  entry: MaskedEntry | undefined;
  /** The place that @ GET named, which tells whether it is a field. */
  holder: Holder | undefined;
  /** The value that the editing started from. */
  seen: Datum = null;
  range: readonly (Tagged | undefined)[] = [];

  constructor(private readonly runtime: Runtime) {
    super('GET');
    const colors = colorList(runtime).split(',');
    this.declare('block cargo name picture postBlock preBlock reader subscript original message caption');
    this.put({
      row: 0,
      col: 0,
      exitState: 0,
      typeOut: false,
      rejected: false,
      minus: false,
      colorSpec: `${colors[4]},${colors[1]}`,
    });
  }

  get variable(): Datum {
    return runNow(this.runtime.invoke(this.get('BLOCK')));
  }

  set variable(value: Datum) {
    runNow(this.runtime.invoke(this.get('BLOCK'), value));
  }

  get hasBadDate(): boolean {
    return attempt(() => this.entry?.value) instanceof UserError;
  }

  display(): void {
    const { output, settings } = this.runtime.machine;
    const { entry } = this;
    const [row, column, picture] = [this.number('row'), this.number('col'), this.text('picture')];
    const [unselected, selected] = colorsIn(this.text('colorSpec'));
    const value = entry ? null : this.variable;
    const text = entry
      ? entry.isChanged
        ? entry.text
        : entry.shown
      : value?.type === 'N'
        ? transformed(value, picture, settings)
        : value
          ? this.entryFor(value).shown
          : '';
    const width = Math.min(parsePicture(picture).limit, output.screen.whole.right + 1 - column);
    const hidden = Math.max(0, (entry?.caret ?? 0) - width + 1);
    output.drawn().sayAt(row, column, text.slice(hidden, hidden + width), (entry && selected) ?? unselected);
    if (entry) output.screen.moveTo(row, column + entry.caret - hidden);
  }

  setFocus(): void {
    this.put({ original: this.variable, typeOut: false });
    this.restart();
  }

  killFocus(): void {
    this.entry = undefined;
    this.display();
  }

  /** Starts the editing again from the variable's present value. */
  restart(): void {
    this.seen = this.variable;
    this.entry = this.entryFor(this.seen);
    this.entry.isInserting = this.runtime.options.get('INSERT')?.value === true;
    this.display();
  }

  assign(): void {
    if (this.entry?.isChanged && !this.hasBadDate) {
      const { value } = this.entry;
      const { template } = parsePicture(this.text('picture'));
      this.variable =
        value.type === 'N' && template !== ''
          ? { ...value, columns: template.replace(/[^9#$*.]/g, '').length }
          : value;
    }
    this.seen = this.variable;
  }

  undo(): void {
    if (this.entry && this.variable?.value !== this.get('ORIGINAL')?.value)
      this.variable = this.get('ORIGINAL') ?? null;
    if (this.entry) this.restart();
  }

  /** Types a character, and notes whether it was refused or has filled the last place. */
  typeIn(character: string): void {
    const isTaken = this.entry?.type(character) ?? false;
    this.put({ rejected: !isTaken, typeOut: isTaken && this.entry!.isFull });
    this.display();
  }

  protected override members(): Members {
    const editing =
      (edit: (entry: MaskedEntry, argument?: Datum) => unknown) =>
      (argument?: Datum): Plain => {
        this.put({ typeOut: this.entry !== undefined && edit(this.entry, argument) === false });
        this.display();
        return this;
      };
    const acting =
      (act: (argument?: Datum) => unknown) =>
      (argument?: Datum): Plain => (act(argument), this);
    const typing = (isInserting: boolean): Members[string] =>
      acting((text) => {
        if (this.entry) this.entry.isInserting = isInserting;
        this.typeIn(asText(text).charAt(0));
      });
    return {
      ...super.members(),
      buffer: {
        get: () =>
          this.entry && this.seen?.type === 'N'
            ? transformed(this.entry.value, this.text('picture'), this.runtime.machine.settings)
            : this.entry?.text,
        set: (text) => {
          this.entry?.clear();
          for (const character of asText(text)) this.entry?.type(character);
        },
      },
      changed: {
        get: () => this.entry?.isChanged ?? false,
        set: (state) => void (this.entry && (this.entry.isChanged = state?.value === true)),
      },
      clear: {
        get: () => this.entry?.clearsFirst ?? false,
        set: (state) => void (this.entry && (this.entry.clearsFirst = state?.value === true)),
      },
      pos: {
        get: () => (this.entry ? this.entry.caret + 1 : 0),
        set: (place) => void (this.entry && (this.entry.caret = Math.max(0, asWhole(place) - 1))),
      },
      decPos: { get: () => (this.entry?.shown.indexOf('.') ?? -1) + 1 },
      hasFocus: { get: () => this.entry !== undefined },
      badDate: { get: () => this.hasBadDate },
      type: { get: () => letterOf(this.variable) },
      varGet: () => this.variable,
      varPut: (value = null) => (this.variable = value),
      unTransform: () => (this.hasBadDate ? { type: 'D', value: 0 } : this.entry?.value),
      display: acting(() => this.display()),
      colorDisp: acting((colors) => this.put({ colorSpec: colors }).display()),
      setFocus: acting(() => this.setFocus()),
      killFocus: acting(() => this.killFocus()),
      assign: acting(() => this.assign()),
      undo: acting(() => this.undo()),
      reset: acting(() => this.entry && this.restart()),
      updateBuffer: acting(() => (this.entry ? this.restart() : this.display())),
      insert: typing(true),
      overStrike: typing(false),
      toDecPos: editing((entry) => void entry.type('.')),
      left: editing((entry) => entry.move(-1)),
      right: editing((entry) => entry.move(1)),
      wordLeft: editing((entry) => moveByWord(entry, -1)),
      wordRight: editing((entry) => moveByWord(entry, 1)),
      home: editing((entry) => entry.moveToEdge(-1)),
      end: editing((entry) => entry.moveToEdge(1)),
      backspace: editing((entry) => entry.backspace()),
      delLeft: editing((entry) => entry.backspace()),
      delete: editing((entry) => entry.delete()),
      delRight: editing((entry) => entry.delete()),
      delEnd: editing((entry) => [...entry.text].forEach(() => entry.delete())),
      delWordRight: editing((entry) =>
        [.../^\S* */.exec(entry.text.slice(entry.caret))![0]].forEach(() => entry.delete()),
      ),
    };
  }

  /** Under @E a number is typed and shown with a decimal comma. */
  private entryFor(value: Datum): MaskedEntry {
    const { settings } = this.runtime.machine;
    const picture = this.text('picture');
    const { functions } = parsePicture(picture);
    const isEuropean = functions.includes('E');
    const start = value?.type === 'C' && functions.includes('!') ? datumOf(upper(asText(value))) : value;
    return new MaskedEntry(
      asTagged(start ?? datumOf('')),
      picture,
      isEuropean ? { ...settings, point: ',', date: 'british' } : settings,
    );
  }
}

function moveByWord(entry: MaskedEntry, direction: number): void {
  while (entry.move(direction) && !/^ \S/.test(entry.text.slice(entry.caret - 1)));
}
