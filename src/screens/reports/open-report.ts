import type { Job } from '../../base/job.ts';
import { shownLine } from '../../forms/report-lines.ts';
import { lineText, type Line } from '../../reports/pages.ts';
import type { Report, ReportRequest } from '../../reports/run-report.ts';
import { PageView } from '../../widgets/page-view.ts';
import type { Desk } from '../desk/desk.ts';

/** Holds a report that is in the viewer, and the user's place in it. */
export class OpenReport extends PageView {
  page = 0;

  sought = '';
  private pageLines: readonly Line[] = [];

  close: () => void = () => undefined;
  /** This shows another report over this one. */
  show: (request: ReportRequest) => Promise<void> = () => Promise.resolve();

  constructor(
    readonly desk: Desk,
    public request: ReportRequest,
    public report: Report,
  ) {
    super();
    this.turnTo(0);
  }

  get line(): Line | undefined {
    return this.pageLines[this.scroller.index];
  }

  turnTo(page: number, line = 0): void {
    this.page = Math.max(0, Math.min(page, this.report.count - 1));
    this.pageLines = this.report.page(this.page);
    this.lines = this.pageLines.map(shownLine);
    this.scroller.moveTo(line);
  }

  /** Moves the cursor by lines, going on to the next or the previous page at either end. */
  move(by: number): void {
    const [target, page] = [this.scroller.index + by, this.page + Math.sign(by)];
    const isPastEnd = (target < 0 || target >= this.lines.length) && page >= 0 && page < this.report.count;
    if (isPastEnd) this.turnTo(page, by > 0 ? 0 : Infinity);
    else this.scroller.moveTo(target);
  }

  /**
   * Goes to the next line that has the sought text, wrapping round after the last page. Returns false if there is
   * none.
   */
  *find(): Job<boolean> {
    const { count, page } = this.report;
    const sought = this.sought.toLowerCase();
    for (let turn = 0; turn <= count; turn++) {
      const index = (this.page + turn) % count;
      const texts = page(index).map((line) => lineText(line).toLowerCase());
      const line = texts.findIndex(
        (text, at) => (turn > 0 || at > this.scroller.index) && text.includes(sought),
      );
      if (line >= 0) {
        const at = texts[line]!.indexOf(sought);
        this.turnTo(index, line);
        this.left = at + sought.length < this.desk.session.size.width - 2 ? 0 : at;
        return true;
      }
      yield turn / count;
    }
    return false;
  }
}
