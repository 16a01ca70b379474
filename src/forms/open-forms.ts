// This file has the loop that takes keys for a program's forms.
import { PlacedError, UserError } from '../base/user-error.ts';
import { fullName } from '../data/field.ts';
import { RefusedValue } from '../engine/changes/assignment.ts';
import { placeText, ProgramError } from '../language/errors.ts';
import type { Machine, Windows } from '../language/machine.ts';
import { awaited, Halt, type Steps } from '../language/steps.ts';
import { Instance } from '../language/values/instance.ts';
import { reasonOf } from '../query/expression-error.ts';
import { everyControlOn, stepsOf } from './control.ts';
import { LinkedControl } from './controls/linked-control.ts';
import { closeAsking } from './form-keys.ts';
import type { FormScreen, FormStage } from './form-screen.ts';
import type { Form, FormStack } from './form.ts';
import { FormsWindow, type FormsState, type Work } from './forms-window.ts';
import type { FormMenu } from './menu.ts';
import { nameOfPart, Refusal, removeFrom, type KeyActions } from './part.ts';

/** Holds the forms that a program has open, and runs their events as steps of that program. */
export class OpenForms implements Windows, FormStack, FormsState {
  readonly forms: Form[] = [];
  readonly clipboard = { text: '' };
  /** This is the menu of the whole application. */
  frameMenu: FormMenu | undefined;
  private readonly window = new FormsWindow(this);
  /** This removes the picture of the forms that stays on screen while the program is busy or shows a message box. */
  private hideBackdrop: (() => void) | undefined;
  /** This is the form that last got onGotFocus. */
  private active: Form | undefined;

  private stage: FormStage | undefined;
  private readonly fireTimer: Work = () => this.machine.timers.fireNext();

  /** `findScreen` throws if there is no terminal. */
  constructor(
    readonly machine: Machine,
    private readonly findStage: () => FormStage,
  ) {}

  get screen(): FormScreen {
    return (this.stage ??= this.findStage()).screen;
  }

  get menu(): FormMenu | undefined {
    const top = this.forms.at(-1);
    const menu = top?.menu ?? (top?.isModal ? undefined : this.frameMenu);
    return menu?.items.length ? menu : undefined;
  }

  get title(): string {
    return frameOfApplication(this.machine)?.text('text') ?? '';
  }

  actions(): KeyActions {
    const { forms, menu } = this;
    const top = forms.at(-1);
    const offer = function* (): Steps {
      if (top) yield* top.commit();
      yield* menu!.offer();
    };
    const others = top?.isModal ? [] : forms.slice(0, -1);
    return {
      ...(menu && { 'menu.open': { run: offer, hint: 'Menu' } }),
      ...(others.length > 0 && { 'window.next': { run: () => this.raise(others[0]!), hint: 'Next form' } }),
      ...(menu &&
        !top && {
          'dialog.accept': { run: offer },
          'move.right': { run: offer },
          'dialog.cancel': { run: () => this.offerToLeave(), hint: 'Leave' },
        }),
    };
  }

  *raise(form: Form): Steps {
    const top = this.forms.at(-1);
    this.show();
    if (top && top !== form) yield* top.commit();
    removeFrom(this.forms, form);
    this.forms.push(form);
  }

  /**
   * Takes a form off the stack. Its tables are closed, so that they do not block a pack. They open again if they are
   * used.
   */
  remove(form: Form): void {
    removeFrom(this.forms, form);
    if (this.active === form) this.active = undefined;
    const shared = this.forms.flatMap(({ rowsets }) => rowsets);
    for (const rowset of form.rowsets.filter((one) => !shared.includes(one))) {
      if (!rowset.isModified) rowset.abandonTyping();
      rowset.own.close();
    }
    if (this.forms.length === 0 && !this.frameMenu) this.hideBackdrop?.();
  }

  serve(): Steps {
    return this.serveWhile(() => this.forms.length > 0 || this.menu !== undefined);
  }

  serveModal(form: Form): Steps {
    return this.serveWhile(() => form.isOpen);
  }

  *closeAll(): Steps {
    for (const form of this.forms.toReversed())
      if (!(yield* closeAsking(form))) throw new Refusal(`"${form.text('text')}" is still open.`);
  }

  removeAll(): void {
    for (const form of [...this.forms]) {
      form.isOpen = false;
      for (const rowset of form.rowsets) rowset.abandonTyping();
      this.remove(form);
    }
    this.frameMenu = undefined;
    this.hideBackdrop?.();
  }

  private show(): void {
    this.hideBackdrop?.();
    this.hideBackdrop = this.screen.showBackdrop(this.window);
    this.machine.windows = this;
  }

  private *serveWhile(goesOn: () => boolean): Steps {
    const { machine, window } = this;
    while (goesOn()) {
      this.show();
      yield* this.guarded(() => this.passFocus());
      if (!goesOn()) return;
      yield* this.refresh();
      const ahead = machine.entries.typedAhead.shift();
      const work = ahead ? window.workFor(ahead) : yield* this.nextWork();
      if (!ahead && work !== this.fireTimer) window.problem = undefined;
      if (work) yield* this.guarded(work);
    }
  }

  private *nextWork(): Steps<Work | undefined> {
    const { machine } = this;
    const wait = (): Promise<Work> => this.keyOrTimer();
    let work: Work | undefined;
    yield* this.guarded(function* () {
      work = yield* machine.user.wait(wait);
    });
    this.stage!.resume();
    return work;
  }

  /** Shows the forms until a key is pressed or a timer is due. The clock fires no timer under a popup or in a macro. */
  private async keyOrTimer(): Promise<Work> {
    const { window, screen, fireTimer } = this;
    const { timers } = this.machine;
    window.timeOut = timers.isAnyEnabled ? () => window.take?.(fireTimer) : undefined;
    const cancel = timers.whenDue(() => screen.top === window && !screen.isDriven, window.timeOut);
    try {
      return await screen.show<Work>((take) => Object.assign(window, { take }));
    } finally {
      cancel();
      window.timeOut = undefined;
    }
  }

  private *passFocus(): Steps {
    const [before, top] = [this.active, this.forms.at(-1)];
    this.active = top;
    if (before !== top && before) yield* before.fire('onLostFocus');
    if (before !== top && top) yield* top.fire('onGotFocus');
    if (!top?.isOpen) return;
    const { rowset } = top;
    const place = String(rowset ? rowset.recno : this.machine.areas.current?.locate().recno);
    const hasMoved = (top.lastRecno ?? place) !== place;
    top.lastRecno = place;
    if (hasMoved) yield* top.fire('onNavigate', this.machine.areas.selected);
    yield* top.findFocus();
  }

  /**
   * Refreshes every control. An error here would come back at every key, so it is shown on one line and not in a
   * window that must be closed.
   */
  private *refresh(): Steps {
    for (const control of this.forms.flatMap(everyControlOn)) {
      try {
        yield* stepsOf(control.refresh());
      } catch (error) {
        if (!(error instanceof UserError) || this.screen.isEnded) throw error;
        this.window.problem ??=
          error instanceof ProgramError
            ? `${placeText(error.place)}: ${error.reason}`
            : `${nameOfPart(control)}: ${error.message}`;
      }
    }
  }

  /**
   * Runs the work for one key. No error closes the forms, so nothing typed is lost. Nor does QUIT, if a form refuses
   * to close.
   */
  private *guarded(work: Work): Steps {
    const { machine, screen } = this;
    const { tryDepth } = machine.errors;
    machine.errors.tryDepth = 0;
    try {
      yield* stepsOf(work());
    } catch (error) {
      if (screen.isEnded) throw error;
      if (!(error instanceof Halt)) return yield* this.tellOf(error);
      yield* this.guarded(() => this.closeAll());
      if (this.forms.length === 0) throw error;
    } finally {
      machine.errors.tryDepth = tryDepth;
    }
  }

  private *tellOf(error: unknown): Steps {
    const { machine, screen, window } = this;
    const fault = error instanceof ProgramError ? error.fault : error;
    const isOwnKey = fault === error && fault instanceof UserError && !(fault instanceof PlacedError);
    machine.entries.typedAhead = [];
    screen.dropQueued();
    if (fault instanceof RefusedValue) window.problem = this.goToRefused(fault);
    else if (fault instanceof Refusal || isOwnKey) window.problem = reasonOf(fault);
    else yield* awaited(() => screen.showError(error));
    if (error instanceof ProgramError) machine.errors.last = error;
  }

  /** Moves the focus to the field whose value a constraint has refused, and returns the message to show. */
  private goToRefused({ field, reason, table }: RefusedValue): string {
    const form = this.forms.at(-1);
    const control = form?.reachable.find(
      (one) => field && one instanceof LinkedControl && one.link?.field === field,
    );
    if (control && !form!.focus?.isTyping) form!.focus = control;
    return `${field ? fullName(field) : table.fileName}: ${reason}`;
  }

  private *offerToLeave(): Steps {
    if (yield* this.machine.user.wait(() => this.screen.confirm('Leave the program?', 'No form is open.')))
      this.frameMenu = undefined;
  }
}

/** Returns _app.frameWin, the object that stands for the application's main window. */
export function frameOfApplication({ calls }: Machine): Instance | undefined {
  const application = calls.memory.valueOf('_APP');
  const frame = application instanceof Instance ? application.get('FRAMEWIN') : undefined;
  return frame instanceof Instance ? frame : undefined;
}
