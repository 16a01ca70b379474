import { counted, grouped } from '../../base/wording.ts';
import { shownLine, SIDE_STEP } from '../../forms/report-lines.ts';
import type { ReportRequest } from '../../reports/run-report.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Help, Layer } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { drawPage, overhangOf } from '../../widgets/page-view.ts';
import type { Desk } from '../desk/desk.ts';
import { LetterMenu } from '../session/letter-menu.ts';
import { Reading } from './reading.ts';
import { layOut } from './report-run.ts';
import { VIEWER_MENU } from './viewer-actions.ts';

const HELP =
  'PgUp and PgDn turn the pages, and the arrow keys scroll. Enter on a total shows its rows. A first letter from the top line acts at once.';

class ViewerWindow implements Layer {
  readonly screen = 'report';
  readonly isFull = true;
  readonly landmark = 'Page';
  private readonly menu: LetterMenu<Reading>;

  constructor(private readonly reading: Reading) {
    this.menu = new LetterMenu(reading.desk.session, VIEWER_MENU, reading);
  }

  type(letter: string): void {
    this.menu.type(letter);
  }

  handlers(): Handlers {
    const { reading } = this;
    const turn = (by: number, hint?: string): Handler => ({
      run: () => reading.turnTo(reading.page + by),
      hint,
    });
    const side = (by: number): Handler => ({
      run: () => (reading.left = Math.max(0, Math.min(reading.left + by, this.overhang))),
    });
    return {
      ...this.menu.handlers({
        'report.quit': 'Back',
        ...(reading.line?.rows && { 'report.rows': 'Its rows' }),
      }),
      'move.up': { run: () => reading.move(-1) },
      'move.down': { run: () => reading.move(1) },
      'move.pageup': turn(-1),
      'move.pagedown': turn(1, reading.report.count > 1 ? 'Next page' : undefined),
      'move.top': turn(-Infinity),
      'move.bottom': turn(Infinity),
      'move.left': side(-SIDE_STEP),
      'move.right': side(SIDE_STEP),
      'move.start': side(-Infinity),
      'move.end': side(Infinity),
    };
  }

  status(): readonly string[] {
    const { page, report } = this.reading;
    return [`Page ${grouped(page + 1)} of ${grouped(report.count)}`, counted(report.recnos.length, 'row')];
  }

  help(): Help {
    return { title: 'The report viewer', text: HELP };
  }

  draw(canvas: Canvas): void {
    const { lines, scroller, left } = this.reading;
    drawMenuLine(canvas, this.menu.entries, 'VIEW');
    const area = canvas.box({ x: 0, y: 1, width: canvas.width, height: canvas.height - 2 }, 'frame');
    drawPage(canvas, area, lines.map(shownLine), scroller, left);
  }

  private get overhang(): number {
    const { lines, desk } = this.reading;
    return overhangOf(lines.map(shownLine), desk.session.size.width - 2);
  }
}

export async function showReport(desk: Desk, request: ReportRequest): Promise<void> {
  const reading = new Reading(desk, request, await layOut(desk, request));
  reading.show = (inner) => showReport(desk, inner);
  await desk.session.show<void>((close) => new ViewerWindow(Object.assign(reading, { close })));
}
