import { heldText } from '../../language/debug/entries.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Help, Layer, Places } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { wrapped } from '../../widgets/text-width.ts';
import { MenuWindow } from '../session/menu-window.ts';
import { askHowToLeave, DEBUGGER_MENU } from './debugger-actions.ts';
import { PAGES } from './pane.ts';
import type { StoppedProgram } from './stopped-program.ts';

const HELP = `The program stands still before the line with the arrow. A first letter from the top line acts at once: S steps over the line, I into what it calls, and R runs on to the next breakpoint. P shows the program's own screen.

A star marks a breakpoint, and a question mark one with a condition.

Tab moves between the source and the pane below it. There, Left and Right turn the pages. Enter opens an entry with a + before it, changes a value, or goes to a line.`;

/** Left and Right scroll the source by this many columns. */
const SIDE_STEP = 16;
/** The pane takes this share of the window's height. */
const PANE_SHARE = 0.4;
const MOST_NOTE_LINES = 3;

/** Shows a stopped program: its source, and under that a pane with its variables and more. */
export class DebuggerWindow extends MenuWindow<StoppedProgram> implements Layer {
  readonly screen = 'debugger';
  readonly landmark = 'DEBUG';
  readonly question = 'The debugger';

  /** `note` says why the program has stopped. */
  constructor(
    stopped: StoppedProgram,
    private readonly note: string,
  ) {
    super(stopped.desk.session, DEBUGGER_MENU, stopped);
  }

  get help(): Help {
    const { isInPane, pane } = this.host;
    const entry = isInPane && pane.row ? `${pane.row.name}: ${pane.row.text}\n\n` : '';
    return { title: 'The debugger', text: entry + HELP };
  }

  handlers(): Handlers {
    const stopped = this.host;
    const { source, pane, isInPane, desk } = stopped;
    const sideways = (by: number): Handler => ({
      run: () => {
        if (isInPane) stopped.showPage(PAGES.at((PAGES.indexOf(pane.page) + by) % PAGES.length)!);
        else source.left = Math.max(0, source.left + by * SIDE_STEP);
      },
    });
    return {
      'window.next': { run: () => (stopped.isInPane = !isInPane), hint: isInPane ? 'Source' : 'Pane' },
      ...this.menuHandlers({ 'debug.over': 'Step', 'debug.into': 'Into', 'debug.run': 'Run' }),
      ...(isInPane ? pane : source).scroller.handlers(),
      'move.left': sideways(-1),
      'move.right': sideways(1),
      'dialog.cancel': { run: () => desk.session.start(() => askHowToLeave(stopped)) },
    };
  }

  places(): Places | undefined {
    const { isInPane, pane } = this.host;
    return isInPane ? pane.scroller.placesNamed(pane.rows.map(({ name }) => name)) : undefined;
  }

  status(): readonly string[] {
    const { routineName, source } = this.host;
    return [routineName, `Line ${source.place.number}`];
  }

  draw(canvas: Canvas): void {
    const { source, pane, debug, isInPane } = this.host;
    const { width } = canvas;
    const text = [this.note, heldText(debug.machine)].filter(Boolean).join('  ');
    const notes = wrapped(text, width - 2, MOST_NOTE_LINES);
    const y = 1 + Math.max(1, notes.length);
    const height = canvas.height - 1 - y;
    const paneHeight = Math.round(height * PANE_SHARE);
    const above = { x: 0, y, width, height: height - paneHeight };
    drawMenuLine(canvas, this.entries, 'DEBUG');
    canvas.writeLines(1, 1, notes, 'heading');
    source.draw(canvas, above, debug.machine.calls.frame.line!, !isInPane);
    pane.draw(canvas, { x: 0, y: y + above.height, width, height: paneHeight }, isInPane);
  }
}
