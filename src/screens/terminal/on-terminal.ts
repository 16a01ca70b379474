// This file runs a session on a real terminal, and restores the terminal however the session ends.
import { setTimeout as pause } from 'node:timers/promises';
import type { ReadStream } from 'node:tty';
import { terminalVariables } from '../../base/environment.ts';
import { Display, type Output } from '../../widgets/display.ts';
import { decodeKeys, STATUS_REPORT } from '../../widgets/key-decoder.ts';
import { LinePace } from '../../widgets/line-pace.ts';
import { rescueQuery } from '../../workspace/files/rescued-queries.ts';
import type { Desk } from '../desk/desk.ts';
import { EditorWindow } from '../editor/editor-window.ts';
import { appearanceOf } from './appearance.ts';
import { tableWatcher } from './watch-tables.ts';

/** Holds the two streams of a terminal. */
export interface Terminal {
  readonly input: ReadStream;
  readonly output: Output;
}

const BRACKETED_PASTE = { on: '\x1b[?2004h', off: '\x1b[?2004l' };
const ENDING_SIGNALS = ['SIGTERM', 'SIGHUP', 'SIGINT', 'SIGQUIT'] as const;
/** Frames are at least this many milliseconds apart, so that counting does not flood a slow line. */
const FRAME_GAP = 30;
/** The tables are checked for changes by other programs at this interval, in milliseconds. */
const WATCH_GAP = 1000;
/** Leaving waits this many milliseconds at most for the terminal to catch up. */
const LAST_WAIT = 2000;

class TerminalRun {
  private readonly display: Display;
  private readonly pace: LinePace;
  private frame: NodeJS.Timeout | undefined;
  private lastFrame = -Infinity;
  private isHeld = true;
  private isDropped = false;

  constructor(
    private readonly desk: Desk,
    private readonly terminal: Terminal,
  ) {
    this.display = new Display(terminal.output);
    this.pace = new LinePace((text) => terminal.output.write(text), this.requestFrame);
  }

  async run(): Promise<boolean> {
    const { desk, terminal, display } = this;
    const { session, workspace } = desk;
    const watchTables = tableWatcher(desk);
    const watch = (): void => {
      watchTables();
      if (!session.isBusy && !session.isDriven) session.top?.watch?.();
    };
    const watching = setInterval(desk.options.isUnattended ? () => undefined : watch, WATCH_GAP);
    const stopKeys = decodeKeys(terminal.input, workspace.settings.escapedelay, (input) =>
      input === STATUS_REPORT ? this.pace.answered() : session.send(input),
    );
    this.listen();
    this.takeTerminal();
    await new Promise<void>((resolve) => {
      session.onChange = () => (session.isEnded ? resolve() : this.requestFrame());
      session.onChange();
    });
    clearInterval(watching);
    await this.caughtUp();
    stopKeys();
    process.off('exit', this.close);
    this.close();
    display.close();
    // A terminal that was opened by name would keep the program waiting for one more key.
    terminal.input.pause().unref();
    return this.isDropped;
  }

  private listen(): void {
    const { desk, display } = this;
    const { input, output } = this.terminal;
    const drop = (): void => {
      this.isDropped = true;
      desk.session.end();
    };
    // A dropped connection is often only an end of input, with no signal.
    input.on('end', drop).on('error', drop);
    output.on('error', drop);
    for (const signal of ENDING_SIGNALS) process.on(signal, drop);
    process.on('SIGTSTP', this.askToSuspend).on('exit', this.close);
    display.onResize(this.requestFrame);
    desk.session.terminalHandlers = {
      'desk.redraw': { run: () => display.forget() },
      ...(desk.workspace.access.allows('startProcesses') && {
        'desk.suspend': { run: () => desk.session.start(() => this.suspend()) },
      }),
    };
  }

  /** A request to suspend waits in the queue like a key, so the program never stops while it holds a lock. */
  private readonly askToSuspend = (): void => this.desk.session.send({ action: 'desk.suspend' });

  private readonly requestFrame = (): void => {
    const delay = Math.max(0, this.lastFrame + FRAME_GAP - performance.now());
    this.frame ??= setTimeout(() => this.draw(), delay);
  };

  /** Draws a frame, unless the terminal is behind. The next frame then shows all that has happened. */
  private draw(): void {
    const { session, workspace, options } = this.desk;
    [this.frame, this.lastFrame] = [undefined, performance.now()];
    if (this.isHeld || this.pace.isBackedUp) return;
    if (this.terminal.output.writableLength > 0) return this.requestFrame();
    // A macro that is watched keeps the size at which it would run unwatched.
    if (!options.isUnattended || this.desk.macros) session.size = this.display.size;
    this.pace.sent(
      this.display.show(session.drawDriven(), appearanceOf(workspace.settings, terminalVariables())),
    );
  }

  private async caughtUp(): Promise<void> {
    this.isHeld = true;
    if (!this.isDropped) await Promise.race([this.pace.quiet(), pause(LAST_WAIT, undefined, { ref: false })]);
  }

  private takeTerminal(): void {
    this.terminal.input.setRawMode(true).resume();
    this.terminal.output.write(BRACKETED_PASTE.on);
    this.display.enter();
    this.isHeld = false;
  }

  /** Restores the terminal. After a dropped connection there is none left to restore, and the errors go to `drop`. */
  private giveTerminal(): void {
    const { input, output } = this.terminal;
    if (!output.destroyed) output.write(BRACKETED_PASTE.off);
    this.display.leave();
    if (input.isRaw && !input.destroyed) input.setRawMode(false);
  }

  private async suspend(): Promise<void> {
    await this.caughtUp();
    this.giveTerminal();
    process.off('SIGTSTP', this.askToSuspend);
    // The whole group stops, as on Ctrl+Z in any program. With no shell to come back from, the system ignores this.
    process.kill(0, 'SIGTSTP');
    process.on('SIGTSTP', this.askToSuspend);
    this.takeTerminal();
    // The window may have been resized meanwhile.
    process.kill(process.pid, 'SIGWINCH');
  }

  /** Restores the terminal, and rescues what is unsaved in the editors. It also runs after a crash. */
  private readonly close = (): void => {
    const { session, workspace, options, sheet } = this.desk;
    clearTimeout(this.frame);
    this.giveTerminal();
    if (options.isUnattended || !workspace.access.allows('saveOwnFiles')) return;
    for (const layer of session.layers) layer.rescue?.();
    const query = session.layers.find((layer) => layer instanceof EditorWindow)?.host.draft.unsavedQuery;
    if (query && sheet && !sheet.area.isResult) rescueQuery(workspace.access, sheet.area.table.path, query);
  };
}

/**
 * Runs a desk on a terminal until its session ends. Resolves to true if the connection dropped or a signal stopped
 * the program.
 */
export function runOnTerminal(desk: Desk, terminal: Terminal): Promise<boolean> {
  return new TerminalRun(desk, terminal).run();
}
