import { counted, grouped } from '../../base/wording.ts';
import type { ReportRequest } from '../../reports/run-report.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Layer } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { pageMoves } from '../../widgets/moves.ts';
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
  readonly help = { title: 'The report viewer', text: HELP };

  handlers(): Handlers {
    const shown = this.host;
    const turn = (by: number): Handler => ({
      run: () => shown.turnTo(shown.page + by),
      hint: by === 1 && shown.report.count > 1 ? 'Next page' : undefined,
    });
    return {
      ...this.menuHandlers({
        'report.quit': 'Back',
        ...(shown.line?.rows && { 'report.rows': 'Its rows' }),
      }),
      'move.up': { run: () => shown.move(-1) },
      'move.down': { run: () => shown.move(1) },
      ...pageMoves(turn),
      ...shown.sideMoves(shown.desk.session.size.width - 2),
    };
  }

  status(): readonly string[] {
    const { page, report } = this.host;
    return [`Page ${grouped(page + 1)} of ${grouped(report.count)}`, counted(report.recnos.length, 'row')];
  }

  draw(canvas: Canvas): void {
    drawMenuLine(canvas, this.entries, 'VIEW');
    const area = canvas.box({ x: 0, y: 1, width: canvas.width, height: canvas.height - 2 }, 'frame');
    this.host.draw(canvas, area);
  }
}

/** Lays out a report, and shows it until the user leaves the viewer. */
export async function showReport(desk: Desk, request: ReportRequest): Promise<void> {
  const shown = new OpenReport(desk, request, await layOut(desk, request));
  shown.show = (inner) => showReport(desk, inner);
  await desk.session.show<void>(
    (close) => new ViewerWindow(desk.session, VIEWER_MENU, Object.assign(shown, { close })),
  );
}
