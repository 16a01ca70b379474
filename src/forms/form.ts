import { aliasOfFile } from '../engine/connection.ts';
import { call, runCommand } from '../language/interpreter.ts';
import type { Machine } from '../language/machine.ts';
import type { LiveRows } from '../language/rowsets/live-rows.ts';
import { Rowset } from '../language/rowsets/rowset.ts';
import type { Steps } from '../language/steps.ts';
import { asText, type Plain } from '../language/values/datum.ts';
import { asInstance, boxed, type Accessor, type Members } from '../language/values/instance.ts';
import { List } from '../language/values/list.ts';
import { textLiteral } from '../query/syntax/print-tree.ts';
import { Canvas, type Point } from '../widgets/canvas.ts';
import { printable } from '../widgets/text-width.ts';
import { arrangementOf, drawControls } from './arrangement.ts';
import { ClassicRecord } from './classic-record.ts';
import { controlsOn, everyControlOn, stepsOf, type Control, type Host } from './control.ts';
import { RadioButton } from './controls/buttons.ts';
import { drag } from './drag.ts';
import type { FormScreen } from './form-screen.ts';
import type { FormMenu } from './menu.ts';
import { captionText, Part } from './part.ts';

/** Describes what a form needs of the stack of open forms. */
export interface FormStack {
  readonly machine: Machine;
  /** Reading this throws if there is no terminal. */
  readonly screen: FormScreen;
  readonly clipboard: { text: string };
  /** The last form is on top. */
  readonly forms: readonly Form[];
  /** Puts the form on top of the others. */
  raise(form: Form): Steps;
  remove(form: Form): void;
  /** Takes keys for as long as the form is open. */
  serveModal(form: Form): Steps;
}

/** Implements FORM and SUBFORM: a window of controls, with its focus and the rows that it edits. */
export class Form extends Part implements Host {
  override readonly isForm = true;
  readonly controls: Control[] = [];
  readonly record: ClassicRecord;
  isOpen = false;
  isModal = false;
  isPrinting = false;
  focus: Control | undefined;
  menu: FormMenu | undefined;
  /** This is the point of the form that shows in the top left corner of its frame. */
  scroll: Point = { x: 0, y: 0 };
  /**
   * This is where the focus was when the form was last drawn. The form scrolls to the focus only when that has
   * moved.
   */
  drawnFocus: string | undefined;
  /** This is the record that the form was on after the last event. A change of it fires onNavigate. */
  lastRecno: string | undefined;
  private isClosing = false;

  constructor(
    private readonly stack: FormStack,
    baseClassName = 'FORM',
  ) {
    super(baseClassName);
    this.record = new ClassicRecord(stack.machine);
  }

  get machine(): Machine {
    return this.stack.machine;
  }

  get screen(): FormScreen {
    return this.stack.screen;
  }

  get clipboard(): { text: string } {
    return this.stack.clipboard;
  }

  readonly usualSize = { width: 40, height: 1 };

  get page(): number {
    return this.number('pageNo');
  }

  get rowset(): Rowset | undefined {
    const rowset = this.get('ROWSET');
    return rowset instanceof Rowset && rowset.isOpen ? rowset : undefined;
  }

  /** Returns the open rowsets of the form and its controls, each master before its details. */
  get rowsets(): Rowset[] {
    const depthOf = ({ master }: LiveRows): number => (master ? 1 + depthOf(master) : 0);
    const all = [this.rowset, ...everyControlOn(this).map(({ rowset }) => rowset)];
    return [...new Set(all.filter((one): one is Rowset => one?.isOpen === true))].sort(
      (a, b) => depthOf(a) - depthOf(b),
    );
  }

  get hasUnsaved(): boolean {
    return this.record.hasUnsaved || this.rowsets.some(({ isModified }) => isModified);
  }

  /** Returns the controls that can take the focus, in the order of the Tab key. */
  get reachable(): Control[] {
    return controlsOn(this).filter((control) => control.takesFocus && control.isEnabled);
  }

  /** Returns this form and the others that the user can reach from it. A modal form on top hides the rest. */
  get reachableForms(): Form[] {
    return this.isModal ? [this] : [this, ...this.stack.forms.filter((form) => form !== this)];
  }

  drag(source: Control, type: string, name: string): Steps<boolean> {
    return drag(this, source, type, name);
  }

  /** Stores what is being typed, or throws the reason why not. */
  *commit(isLeaving = false): Steps {
    yield* stepsOf(this.focus?.commit?.(isLeaving));
  }

  /** Moves the focus to a control. Returns false if the control cannot take it, or its `when` forbids that. */
  *focusOn(control: Control): Steps<boolean> {
    const before = this.focus;
    if (!this.isOpen) this.focus = control;
    if (control === this.focus) return true;
    if (!control.takesFocus || !control.isEnabled) return false;
    yield* this.commit();
    if (this.focus !== before || !(yield* control.allows('when', false))) return false;
    this.focus = control;
    if (before) yield* before.fire('onLostFocus');
    if (this.focus === control) yield* control.fire('onGotFocus');
    return true;
  }

  /** Moves the focus to the next control that accepts it. A group of radio buttons counts as one control. */
  *moveFocus(direction: number): Steps {
    const before = this.focus;
    yield* this.commit(this.reachable.includes(before!));
    if (this.focus !== before) return;
    const all = direction > 0 ? this.reachable : this.reachable.reverse();
    const at = all.indexOf(before!);
    for (const control of [...all.slice(at + 1), ...all.slice(0, Math.max(0, at))])
      if (isTabStop(control, before) && ((yield* this.focusOn(control)) || this.focus !== before)) return;
  }

  /**
   * Makes sure that a reachable control has the focus. It runs after every event, since one may hide or disable a
   * control.
   */
  *findFocus(): Steps {
    const { focus, reachable } = this;
    if (focus && reachable.includes(focus)) return;
    yield* this.commit();
    const all = everyControlOn(this);
    const isLater = (control: Control): boolean =>
      all.indexOf(control) > all.indexOf(focus!) && controlsOn(this).includes(focus!);
    this.focus = undefined;
    for (const control of reachable.sort((a, b) => Number(isLater(b)) - Number(isLater(a))))
      if (isTabStop(control, undefined) && (yield* this.focusOn(control))) return;
  }

  *open(isModal: boolean): Steps {
    if (this.isOpen) return yield* this.stack.raise(this);
    const wanted = this.focus;
    [this.isOpen, this.isModal, this.focus] = [true, isModal, undefined];
    try {
      yield* this.stack.raise(this);
      yield* this.fire('onOpen');
      for (const control of everyControlOn(this)) if (this.isOpen) yield* control.fire('onOpen');
      if (wanted && !this.focus) yield* this.focusOn(wanted);
    } catch (error) {
      this.leaveScreen();
      throw error;
    }
  }

  /** Saves the current rows. Returns false if an event forbids that. */
  *save(): Steps<boolean> {
    yield* this.commit();
    if (this.record.isChanged) yield* this.fire('saveRecord');
    for (const rowset of this.rowsets) if (!(yield* rowset.save())) return false;
    return true;
  }

  *abandon(): Steps<boolean> {
    this.focus?.revert();
    if (this.record.isChanged || this.record.isAppending) yield* this.fire('abandonRecord');
    for (const rowset of this.rowsets.reverse()) if (!(yield* rowset.abandon())) return false;
    return true;
  }

  /**
   * Closes the form, and returns false if it stays open. Once canClose has agreed, `resolveChanges` deals with
   * unsaved rows, and may refuse too.
   */
  *close(resolveChanges = (): Steps<boolean> => this.save()): Steps<boolean> {
    if (!this.isOpen || this.isClosing) return true;
    this.isClosing = true;
    try {
      yield* this.commit();
      if (!(yield* this.allows('canClose')) || (this.hasUnsaved && !(yield* resolveChanges()))) return false;
    } finally {
      this.isClosing = false;
    }
    this.leaveScreen();
    yield* this.fire('onLostFocus');
    for (const part of [this, ...everyControlOn(this)]) yield* part.fire('onClose');
    return true;
  }

  protected override members(): Members {
    const { record } = this;
    const file = (name: string, use: (file: string) => Steps<unknown>): Accessor => ({
      get: () => this.properties.get(name),
      set: (value) => {
        this.put({ [name]: value });
        return stepsOf(asText(value).trim() === '' ? undefined : use(asText(value)));
      },
    });
    return {
      ...super.members(),
      open: () => this.open(false),
      readModal: () => this.readModal(),
      close: () => this.close(),
      release: () => this.release(),
      setFocus: () => (this.isOpen ? this.stack.raise(this) : undefined),
      refresh: () => undefined,
      activeControl: { get: () => this.focus },
      first: {
        get: () => this.controls[0],
        set: (control) =>
          this.controls[0] !== control
            ? asInstance(control).set('BEFORE', this.controls[0] ?? null)
            : undefined,
      },
      elements: { get: () => new List([...this.controls]) },
      pageCount: () => Math.max(1, ...this.controls.map((control) => control.number('pageNo'))),
      menuFile: file('MENUFILE', (name) =>
        call(this.machine, this.machine.loader.load(name, ['.mnu']).entry, boxed([this])),
      ),
      view: file('VIEW', (name) => this.useView(name)),
      print: () => this.print(),
      beginAppend: () => {
        record.beginAppend();
        return this.fire('onAppend');
      },
      saveRecord: () => record.save(),
      abandonRecord: () => record.abandon(),
      isRecordChanged: () => record.isChanged,
    };
  }

  private *release(): Steps<boolean> {
    yield* this.fire('beforeRelease');
    return yield* this.close();
  }

  private *readModal(): Steps<Plain> {
    yield* this.open(true);
    yield* this.stack.serveModal(this);
    return this.focus;
  }

  /** Prints as a program's other output is printed, so with no printer the text is shown, with a title that says so. */
  private *print(): Steps<boolean> {
    const { output } = this.machine;
    yield* this.commit();
    for (const control of everyControlOn(this)) yield* stepsOf(control.refresh());
    output.printer.print(`${this.printedLines().join('\n').trimEnd()}\n`);
    output.printer.eject();
    yield* output.sendFinished();
    return true;
  }

  /** Returns the lines that print the form: its title, and then its current page at full size, without a frame. */
  private printedLines(): string[] {
    const arrangement = arrangementOf(this, this.box);
    const content = new Canvas(arrangement.size);
    this.isPrinting = true;
    try {
      drawControls(content, { x: 0, y: 0 }, arrangement);
    } finally {
      this.isPrinting = false;
    }
    return [printable(captionText(this, this.machine)), '', ...content.lines()];
  }

  /** Carries out the `view` property, which names a table or a .qbe program that opens tables. */
  private *useView(name: string): Steps {
    const { machine } = this;
    if (/\.qbe$/i.test(name)) return void (yield* call(machine, machine.loader.load(name).entry, []));
    const open = machine.areas.named(aliasOfFile(name));
    if (open) machine.areas.select(open.number);
    else yield* runCommand(machine, `USE (${textLiteral(name)})`);
  }

  private leaveScreen(): void {
    this.isOpen = false;
    this.stack.remove(this);
  }
}

function isTabStop(control: Control, from: Control | undefined): boolean {
  if (!(control instanceof RadioButton)) return control.flag('tabStop');
  const group = control.group.filter(({ isEnabled }) => isEnabled);
  return !group.some((one) => one === from) && control === (group.find(({ isOn }) => isOn) ?? group[0]);
}
