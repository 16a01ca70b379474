// This file decides when a program stops, and how it goes on. What the user sees meanwhile is left to a `DebugHost`.
import { attempt, UserError } from '../../base/user-error.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { Interrupted, placeText, type Place, type ProgramError } from '../errors.ts';
import { STATEMENTS_A_TURN, type Machine } from '../machine.ts';
import type { DebugHook } from '../runtime/debug-hook.ts';
import type { Frame } from '../runtime/frame.ts';
import type { Routine } from '../source/program-file.ts';
import { awaited, Halt, isRunningNow, type Steps } from '../steps.ts';
import { isTrue, type Datum } from '../values/datum.ts';
import { isSameLine, type Breakpoints } from './breakpoints.ts';
import { compileWatch } from './watch.ts';

/** A line that the user has asked to edit, with the reason for its error if it had one. */
export interface LineToFix {
  readonly path: string;
  readonly number: number;
  readonly reason?: string;
}

/**
 * Says how a stopped program goes on: by a step, to a breakpoint or a given line, without the debugger (`leave`), or
 * not at all.
 */
export type Resumption =
  | 'into' | 'over' | 'out' | 'run' | 'leave' | 'cancel' | 'quit'
  | { readonly runTo: Omit<Place, 'text'> }
  | { readonly fix: LineToFix }; // prettier-ignore

/** Says how the user has left the dot prompt of a suspended program. */
export type SuspensionEnd = 'resume' | 'debug' | 'cancel' | 'quit';

/** What the user may do about an error. */
export type ErrorChoice = 'cancel' | 'suspend' | 'ignore' | 'fix' | 'debug';

/** The screens that a debugger shows while its program stands still. */
export interface DebugHost {
  /** True if a person is there, to whom an error or SET STEP ON may put a question that no macro expects. */
  readonly isAttended: boolean;
  /** Shows the debugger's window. `note` says why the program has stopped, unless that was a step. */
  showStop(note: string): Promise<Resumption>;
  showSuspended(note: string): Promise<SuspensionEnd>;
  /** Gives undefined for an error that is not the programmer's concern, such as a value that a form refuses. */
  askAboutError(failure: ProgramError): Promise<ErrorChoice | undefined>;
  /** Gives the error to throw for one that the user has seen and cancelled. */
  cancelled(failure: ProgramError): ProgramError;
  /** Is called when a run is over. `fix` is the line that the user has asked to edit. */
  endRun(fix: LineToFix | undefined): Promise<void>;
}

/** The trace keeps this many lines. */
export const TRACE_LINES = 1000;

/** Stops and steps the program of one machine. */
export class Debugger implements DebugHook {
  isOn = false;
  /** True while the program stands still. The code that is run meanwhile is never stopped. */
  isStanding = false;
  private traced: Place[] = [];
  /** Tells whether a step ends before the frame's line. */
  private isThere: (frame: Frame) => boolean = () => false;
  /** If this is set, the program stops before its very next statement. */
  private pending:
    { readonly way: 'debug' | 'suspend'; readonly note: string; readonly wasOn: boolean } | undefined;
  /** Tells of a stop that had to be left out. It is shown at the next one. */
  private missed: string | undefined;
  private linesLeft = STATEMENTS_A_TURN;
  /** An error passes through every call on its way out, and is offered only at the first. */
  private offered: ProgramError | undefined;
  private fix: LineToFix | undefined;
  private readonly conditions = new Map<Routine, Map<string, () => Datum>>();

  constructor(
    readonly machine: Machine,
    readonly breakpoints: Breakpoints,
    readonly host: DebugHost,
  ) {}

  /** The lines that have run while the debugger was on, the oldest first. */
  get trace(): readonly Place[] {
    return this.traced.slice(-TRACE_LINES);
  }

  /** Has the program stop before its next statement. */
  stopNext(note = '', way: 'debug' | 'suspend' = 'debug'): void {
    this.pending = { way, note, wasOn: this.isOn };
    this.turnOn();
  }

  /** Has the program stop when it comes to a line, or to a breakpoint before that. */
  stopAt(place: Omit<Place, 'text'>): void {
    this.isThere = ({ line }) => isSameLine(line!, place);
    this.turnOn();
  }

  /** Lets the program run on without the debugger. */
  turnOff(): void {
    [this.isOn, this.pending, this.isThere] = [false, undefined, () => false];
  }

  *beforeLine(frame: Frame, turn: () => Steps): Steps {
    if (--this.linesLeft < 0) yield* this.heedKeyboard(turn);
    const line = frame.line!;
    if (this.isStanding || line.path === undefined) return;
    // The statements of one line, such as those that a Clipper command expands to, make one step.
    const before = frame.routine.lines[frame.current - 1];
    const isFurther = before?.number === line.number && before.path === line.path;
    if (isFurther && !this.pending) return;
    const note = this.pending?.note ?? this.breakpointNote(frame) ?? (this.isThere(frame) ? '' : undefined);
    if (note !== undefined && this.canStand) yield* this.stand(this.pending?.way ?? 'debug', note);
    else if (note)
      this.missed = `${placeText(line)} ran for a filter, an order or the like, where a program cannot stop.`;
    if (this.traced.push(line) > 2 * TRACE_LINES) this.traced = this.traced.slice(-TRACE_LINES);
  }

  /** Runs SUSPEND. */
  *suspend(): Steps {
    if (this.isStanding) throw new UserError('A program is suspended already. RESUME or CANCEL it first.');
    if (!this.canStand)
      throw new UserError('Code that runs for a filter, an order or the like cannot be suspended.');
    yield* this.stand('suspend', '');
  }

  *onError(failure: ProgramError): Steps<'retry' | 'next'> {
    const { machine, host } = this;
    const { path, number } = failure.place;
    const isOffered =
      failure !== this.offered &&
      !(failure.fault instanceof Interrupted) &&
      path !== undefined &&
      !machine.calls.isAtPrompt &&
      !this.isStanding &&
      this.canStand &&
      (this.isOn || machine.application.asksOnError) &&
      host.isAttended;
    if (!isOffered) throw failure;
    this.offered = failure;
    // A batch that cannot be written must not hide the first error, and its own is not to be lost either.
    const refusal = attempt(() => machine.areas.release());
    if (refusal) machine.workspace.onWarning(refusal.message);
    const choice = yield* awaited(() => host.askAboutError(failure));
    machine.areas.refresh();
    if (choice === undefined) throw failure;
    if (choice === 'ignore') return 'next';
    if (choice === 'cancel') throw (this.offered = host.cancelled(failure));
    if (choice === 'fix') this.goOn({ fix: { path, number, reason: failure.reason } });
    else
      this.stopNext(choice === 'debug' ? failure.reason : `${failure.reason} The line runs again.`, choice);
    return 'retry';
  }

  async endRun(): Promise<void> {
    const { fix } = this;
    // SET STEP ON at the dot prompt is meant for the next program.
    if (!this.pending || !this.machine.switches.get('STEP')) this.turnOff();
    [this.traced, this.fix, this.offered, this.missed] = [[], undefined, undefined, undefined];
    this.conditions.clear();
    await this.host.endRun(fix);
  }

  private get canStand(): boolean {
    return !isRunningNow() && this.machine.errors.substitutingDepth === 0;
  }

  private turnOn(): void {
    this.isOn = true;
    this.machine.turns.statementsLeft = 0;
  }

  /** Gives the keyboard its turn. The keys that would end the program lead into the debugger instead. */
  private *heedKeyboard(turn: () => Steps): Steps {
    this.linesLeft = STATEMENTS_A_TURN;
    try {
      yield* turn();
    } catch (error) {
      const isOwn =
        error instanceof Interrupted && error.isEscape && this.machine.errors.handlers.has('ESCAPE');
      if (
        !(error instanceof Interrupted) ||
        isOwn ||
        this.isStanding ||
        !this.canStand ||
        !this.host.isAttended
      )
        throw error;
      this.stopNext('You have interrupted the program.');
    }
  }

  /** Says why a breakpoint stops the program here, or gives undefined if none does. A faulty condition stops it. */
  private breakpointNote({ line, routine }: Frame): string | undefined {
    const breakpoint = this.breakpoints.at(line!);
    if (!breakpoint) return undefined;
    const conditions = [this.breakpoints.condition, breakpoint.condition].filter((one) => one !== undefined);
    for (const condition of conditions) {
      const holds = attempt(() => isTrue(this.compiled(routine, condition)()));
      if (holds instanceof UserError) return `The condition ${condition} fails: ${reasonOf(holds)}`;
      if (!holds) return undefined;
    }
    return conditions.length > 0 ? `Breakpoint, as ${conditions.join(' and ')}` : 'Breakpoint';
  }

  private compiled(routine: Routine, condition: string): () => Datum {
    const known = this.conditions.get(routine) ?? new Map<string, () => Datum>();
    const evaluate = known.get(condition) ?? compileWatch(this.machine, condition);
    this.conditions.set(routine, known.set(condition, evaluate));
    return evaluate;
  }

  /**
   * Stands still until the user says how to go on. Changes are written and their locks freed first, just as at any
   * turn of a busy program, so that a record which a constraint may yet refuse is not judged half changed.
   */
  private *stand(way: 'debug' | 'suspend', reason: string): Steps {
    const { machine, host } = this;
    const note = [reason, this.missed].filter(Boolean).join(' ');
    this.isOn = this.pending?.wasOn ?? this.isOn;
    [this.pending, this.missed] = [undefined, undefined];
    machine.switches.set('STEP', false);
    machine.output.flush();
    machine.areas.release();
    this.isStanding = true;
    try {
      const end = way === 'suspend' ? yield* awaited(() => host.showSuspended(note)) : 'debug';
      if (end !== 'resume') this.goOn(end === 'debug' ? yield* awaited(() => host.showStop(note)) : end);
    } finally {
      this.isStanding = false;
    }
    machine.areas.refresh();
  }

  private goOn(way: Resumption): void {
    const { depth } = this.machine.calls.frame;
    this.turnOff();
    if (way === 'cancel' || way === 'quit') throw new Halt(way);
    if (typeof way === 'object') {
      if ('runTo' in way) return this.stopAt(way.runTo);
      this.fix = way.fix;
      throw new Halt('cancel');
    }
    if (way === 'leave') return;
    const deepest = { into: Infinity, over: depth, out: depth - 1, run: -1 }[way];
    this.isThere = (frame) => frame.depth <= deepest;
    this.turnOn();
  }
}
