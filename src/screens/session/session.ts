// What follows an action is written as a flow, an async function that awaits its popups. Input waits in a queue while
// any flow is between popups, so keys typed ahead always reach the popup that they were meant for.
import type { Job } from '../../base/job.ts';
import { messageOf, UserError } from '../../base/user-error.ts';
import { Canvas, type Size } from '../../widgets/canvas.ts';
import { keyInput, keyNamed, type Input } from '../../widgets/keys.ts';
import type { Handlers, Layer } from '../../widgets/layer.ts';
import { Dialogs } from './dialogs.ts';
import {
  drawBottomLine,
  drawLayers,
  drawNotices,
  drawProgress,
  hintsFor,
  isTooSmall,
  tooSmallFrame,
} from './draw-frame.ts';
import type { Keymap } from './keymap.ts';
import { Task, type RunningTask } from './task.ts';

/** Ends a flow whose long step the user has stopped. */
export class Stopped extends Error {}

interface Wait {
  readonly title: string;
  readonly task: RunningTask;
  readonly stop: () => void;
  isShown: boolean;
}

/** Describes a macro that has taken over the keyboard. */
export interface Driver {
  /** This receives the user's keys in place of the screens. */
  readonly onInput: (input: Input) => void;
  /** This supplies text to show in place of the bottom line. */
  readonly line?: (() => { readonly status: string; readonly hints: readonly string[] }) | undefined;
}

/** Is told what each input means: an action or some text. It must call `take` to let the input through. */
export type InputListener = (layer: Layer, meaning: Input, take: () => void) => void;

/** Takes input, runs flows, and keeps the stack of layers. It needs no terminal, so macros drive the same object. */
export class Session extends Dialogs {
  readonly layers: Layer[] = [];
  /** This returns the actions that work on every layer. */
  everywhere: () => Handlers = () => ({});
  /** These actions need a terminal. They are added when the session is put on one. */
  terminalHandlers: Handlers = {};
  onChange: () => void = () => undefined;
  onError: (error: unknown) => void = () => undefined;
  /** This is offered a key that is bound to no action. It returns false if it has no use for the key either. */
  onSpareKey: (key: string) => boolean = () => false;
  listener: InputListener | undefined;
  isEnded = false;

  private driver: Driver | undefined;
  private queue: Input[] = [];
  private busyFlows = 0;
  private waiting: Wait | undefined;
  private tasks: RunningTask[] = [];
  private notices: { readonly text: string; isSeen: boolean }[] = [];
  private whenIdle: (() => void)[] = [];
  private laidOut: Layer | undefined;
  private refusal: string | undefined;
  private isPumping = false;

  constructor(
    public keymap: Keymap,
    public size: Size,
  ) {
    super();
  }

  get top(): Layer | undefined {
    return this.layers.at(-1);
  }

  /** Is true while a flow is between popups. */
  get isBusy(): boolean {
    return this.busyFlows > 0;
  }

  /** Returns the error on screen, or the reason why the last input could not be taken. */
  get problem(): string | undefined {
    return this.top?.problem ?? this.refusal;
  }

  get isDriven(): boolean {
    return this.driver !== undefined;
  }

  /** Returns the long step that input is waiting for, if any. */
  get longStep(): Pick<Wait, 'title' | 'task' | 'stop'> | undefined {
    return this.waiting;
  }

  isStopKey({ key }: Input): boolean {
    return key !== undefined && this.keymap.actionsFor('everywhere', key).includes('dialog.cancel');
  }

  /** Takes input from the user. */
  send(input: Input): void {
    if (this.driver) this.driver.onInput(input);
    else if (this.isStopKey(input) && this.waiting?.isShown) this.waiting.stop();
    else this.feed(input);
  }

  /** Takes input from a driver. */
  feed(input: Input): void {
    this.queue.push(input);
    this.pump();
  }

  /**
   * Takes the first wanted input out of the queue, for a busy program that looks at the keyboard. The inputs before
   * it are discarded.
   */
  takeQueued(wants: (input: Input) => boolean): Input | undefined {
    return this.queue.splice(0, this.queue.findIndex(wants) + 1).at(-1);
  }

  dropQueued(): void {
    this.queue = [];
  }

  /** Stops the long step or the program that is keeping input waiting. */
  interrupt(): void {
    if (this.waiting) this.waiting.stop();
    else if (this.isBusy) this.queue.push({ key: 'Ctrl+C' });
  }

  /** Hands the keyboard to a driver, with what has been typed ahead. Given undefined, it takes the keyboard back. */
  drive(driver: Driver | undefined): void {
    this.driver = driver;
    for (const input of driver ? this.queue.splice(0) : []) this.send(input);
    this.onChange();
  }

  /**
   * Runs an action that was picked from a menu or a list, and tells the listener of it as if its key had been
   * pressed.
   */
  chosen(action: string, run: () => void): void {
    if (this.listener && this.top) this.listener(this.top, { action }, run);
    else run();
  }

  /** Resolves when every input has been taken and no job is running. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      this.whenIdle.push(resolve);
      this.pump();
    });
  }

  /** Starts a flow. An error ends it with a message. */
  start(flow: () => void | Promise<void>): void {
    this.busyFlows++;
    const run = async (): Promise<void> => flow();
    void run()
      .catch((error: unknown) => (error instanceof Stopped ? this.notify('Stopped.') : this.showError(error)))
      .finally(() => this.flowPaused());
  }

  /** Shows a layer until it calls `done`. Call it only from within a flow. */
  show<T>(make: (done: (result: T) => void) => Layer): Promise<T> {
    return new Promise((resolve) => {
      const layer = make((result) => {
        if (!this.remove(layer)) return;
        this.busyFlows++;
        resolve(result);
      });
      this.layers.push(layer);
      this.flowPaused();
    });
  }

  /** Keeps a picture of a full window on screen while it takes no keys. Returns a function that removes it. */
  showBackdrop(window: Layer): () => void {
    const backdrop: Layer = {
      screen: window.screen,
      isFull: true,
      draw: (canvas) => window.draw(canvas),
      handlers: () => ({}),
      get help() {
        return window.help;
      },
      status: () => window.status?.() ?? [],
    };
    this.layers.push(backdrop);
    return () => this.remove(backdrop);
  }

  /** Takes a layer off the stack. Returns false if it was not there. */
  remove(layer: Layer): boolean {
    const index = this.layers.indexOf(layer);
    if (index >= 0) this.layers.splice(index, 1);
    return index >= 0;
  }

  /** Shows an error. Keys typed ahead are discarded, since they were not meant for what follows an error. */
  showError(error: unknown): Promise<void> {
    this.queue = [];
    this.onError(error);
    const title = error instanceof UserError ? 'Cannot do that' : 'Fault';
    return this.tell({ title, text: messageOf(error), isProblem: true });
  }

  /** Runs a long step with a progress bar. Esc stops it by throwing `Stopped`. Call it only from within a flow. */
  wait<T>(title: string, job: Job<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const task = new Task(job, { onStep: () => this.onChange(), onDone: resolve, onError: reject });
      const stop = (): void => {
        this.queue = [];
        task.stop();
        reject(new Stopped());
      };
      this.waiting = { title, task, stop, isShown: false };
      task.advance();
    }).finally(() => (this.waiting = undefined));
  }

  /** Runs a job between keys. */
  background<T>(job: Job<T>, onDone: (result: T) => void, onError: (error: unknown) => void): RunningTask {
    const task = new Task(job, { onStep: () => this.pump(), onDone, onError });
    this.tasks = [...this.tasks.filter(({ isRunning }) => isRunning), task];
    task.advance();
    return task;
  }

  /** Shows text until the user has seen it and pressed a key. */
  notify(text: string): void {
    this.notices.push({ text, isSeen: false });
    this.onChange();
  }

  end(): void {
    this.isEnded = true;
    this.queue = [];
    this.waiting?.stop();
    for (const task of this.tasks) task.stop();
    this.onChange();
  }

  handlers(): Handlers {
    return { ...this.top?.handlers(), ...this.terminalHandlers, ...this.everywhere() };
  }

  /** Draws the frame that the user sees. */
  draw(): Canvas {
    const { top, waiting, keymap, notices } = this;
    const canvas = this.layOut();
    if (isTooSmall(this.size)) return tooSmallFrame(this.size);
    drawNotices(canvas, notices);
    for (const notice of notices) notice.isSeen = true;
    if (waiting) {
      waiting.isShown = true;
      drawProgress(canvas, waiting.title, waiting.task);
      drawBottomLine(canvas, [], [`${keymap.keysFor('everywhere', 'dialog.cancel')[0]} Stop`]);
    } else if (!top?.isBare)
      drawBottomLine(canvas, top?.status?.() ?? [], hintsFor(keymap, top, this.everywhere()));
    return canvas;
  }

  /**
   * Draws the frame for a terminal, with the driver's line. A macro's `expect` uses `draw`, and so never sees that
   * line.
   */
  drawDriven(): Canvas {
    const canvas = this.draw();
    const line = this.driver?.line?.();
    if (line) drawBottomLine(canvas, [line.status], line.hints);
    return canvas;
  }

  private layOut(): Canvas {
    this.laidOut = this.top;
    return drawLayers(this.layers, this.size, (message) => (this.refusal = message));
  }

  private flowPaused(): void {
    this.busyFlows--;
    this.pump();
  }

  private pump(): void {
    if (this.isPumping) return;
    this.isPumping = true;
    while (this.busyFlows === 0 && this.queue.length > 0 && !this.isEnded) this.take(this.queue.shift()!);
    this.isPumping = false;
    this.onChange();
    if (this.isEnded || (this.busyFlows === 0 && !this.tasks.some(({ isRunning }) => isRunning))) {
      for (const resolve of this.whenIdle.splice(0)) resolve();
    }
  }

  private take(input: Input): void {
    // Page keys go by the size at which a layer was last drawn.
    if (this.laidOut !== this.top) this.layOut();
    this.notices = this.notices.filter(({ isSeen }) => !isSeen);
    this.refusal = undefined;
    try {
      if (this.top) this.dispatch(this.top, input);
    } catch (error) {
      this.start(() => this.showError(error));
    }
  }

  private dispatch(layer: Layer, { key, text, action }: Input): void {
    const handlers = this.handlers();
    const { listener = (_layer, _meaning, take) => take() } = this;
    const isForTerminal = (action ?? this.keymap.actionsFor('everywhere', key ?? '')[0])?.startsWith('desk.');
    if (layer.takeKey && !isForTerminal)
      return listener(layer, { key, text, action }, () => layer.takeKey!({ key, text, action }));
    const own = key === undefined || isForTerminal ? undefined : layer.ownKey?.(keyNamed(key) ?? key);
    if (own) return listener(layer, { key, text }, own);
    const bound = key === undefined ? [] : this.keymap.actionsFor(layer.screen, keyNamed(key) ?? key);
    const id = (action === undefined ? bound : [action]).find((one) => handlers[one]);
    if (key !== undefined && bound.length === 0 && this.onSpareKey(key)) return;
    const afterAlt = key?.startsWith('Alt+') && bound.length === 0 ? key.slice('Alt+'.length) : undefined;
    if (id !== undefined) listener(layer, { action: id }, handlers[id]!.run);
    // Esc and a quick next key look like Alt and that key.
    else if (afterAlt) this.queue.unshift(keyInput('Esc'), keyInput(afterAlt));
    else if (action !== undefined) this.refusal = `The action ${action} does not work on this screen.`;
    else if (text !== undefined && layer.type && (key !== undefined || layer.takesText))
      listener(layer, { key, text }, () => layer.type?.(text));
    else if (text !== undefined && key === undefined)
      this.notify((this.refusal = 'Nothing on this screen takes text.'));
  }
}
