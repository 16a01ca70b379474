import { counted, grouped } from '../../base/wording.ts';
import { shownLine, SIDE_STEP } from '../../forms/report-lines.ts';
import type { ReportRequest } from '../../reports/run-report.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Help, Layer } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { drawPage, overhangOf } from '../../widgets/page-view.ts';
import type { Desk } from '../desk/desk.ts';
import { MenuWindow } from '../session/menu-window.ts';
import { OpenReport } from './open-report.ts';
import { layOut } from './report-run.ts';
import { VIEWER_MENU } from './viewer-actions.ts';

const HELP =
  'PgUp and PgDn turn the pages, and the arrow keys scroll. Enter on a total shows its rows. A first letter from the top line acts at once.';

class ViewerWindow extends MenuWindow<OpenReport> implements Layer {
  readonly screen = 'report';
  readonly landmark = 'Page';

  constructor(shown: OpenReport) {
    super(shown.desk.session, VIEWER_MENU, shown);
  }

  handlers(): Handlers {
    const shown = this.host;
    const turn = (by: number, hint?: string): Handler => ({
      run: () => shown.turnTo(shown.page + by),
      hint,
    });
    const side = (by: number): Handler => ({
      run: () => (shown.left = Math.max(0, Math.min(shown.left + by, this.overhang))),
    });
    return {
      ...this.menuHandlers({
        'report.quit': 'Back',
        ...(shown.line?.rows && { 'report.rows': 'Its rows' }),
      }),
      'move.up': { run: () => shown.move(-1) },
      'move.down': { run: () => shown.move(1) },
      'move.pageup': turn(-1),
      'move.pagedown': turn(1, shown.report.count > 1 ? 'Next page' : undefined),
      'move.top': turn(-Infinity),
      'move.bottom': turn(Infinity),
      'move.left': side(-SIDE_STEP),
      'move.right': side(SIDE_STEP),
      'move.start': side(-Infinity),
      'move.end': side(Infinity),
    };
  }

  status(): readonly string[] {
    const { page, report } = this.host;
    return [`Page ${grouped(page + 1)} of ${grouped(report.count)}`, counted(report.recnos.length, 'row')];
  }

  help(): Help {
    return { title: 'The report viewer', text: HELP };
  }

  draw(canvas: Canvas): void {
    const { lines, scroller, left } = this.host;
    drawMenuLine(canvas, this.entries, 'VIEW');
    const area = canvas.box({ x: 0, y: 1, width: canvas.width, height: canvas.height - 2 }, 'frame');
    drawPage(canvas, area, lines.map(shownLine), scroller, left);
  }

  private get overhang(): number {
    const { lines, desk } = this.host;
    return overhangOf(lines.map(shownLine), desk.session.size.width - 2);
  }
}

/** Lays out a report, and shows it until the user leaves the viewer. */
export async function showReport(desk: Desk, request: ReportRequest): Promise<void> {
  const shown = new OpenReport(desk, request, await layOut(desk, request));
  shown.show = (inner) => showReport(desk, inner);
  await desk.session.show<void>((close) => new ViewerWindow(Object.assign(shown, { close })));
}
