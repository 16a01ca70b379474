import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { NATURAL_ORDER } from '../../engine/plans/order.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { confirmPrinter } from '../../language/clauses/destination.ts';
import { answersTo, designNamed } from '../../language/commands/report-commands.ts';
import type { Machine } from '../../language/machine.ts';
import { asRowset } from '../../language/rowsets/rowset.ts';
import { awaited, type Steps } from '../../language/steps.ts';
import { asText } from '../../language/values/datum.ts';
import { BuiltInMethod, Instance, type Members } from '../../language/values/instance.ts';
import { KeyedList } from '../../language/values/list.ts';
import type { Design } from '../../reports/design.ts';
import { printedPages, sendToPrinter, whyNoPrinter } from '../../reports/output/send-pages.ts';
import { openDesignTables, runReport, type Report, type ReportRequest } from '../../reports/run-report.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { pageMoves } from '../../widgets/moves.ts';
import { PageView } from '../../widgets/page-view.ts';
import { rowsetLike } from '../area-rows.ts';
import { Control, type Host, type Shape } from '../control.ts';
import type { KeyActions } from '../part.ts';
import { shownLine } from '../report-lines.ts';

const TO_PRINTER = 1;

/** Lays out a report. The design's related tables are open only for that time. */
function* layOutFor(machine: Machine, area: WorkArea, request: ReportRequest<Design>): Steps<Report> {
  const { workspace } = machine;
  const { relations, current, areas } = { ...workspace, areas: [...workspace.areas] };
  try {
    openDesignTables(workspace, area, request.design);
    return yield* runReport(workspace, area, request);
  } finally {
    for (const one of [...workspace.areas]) if (!areas.includes(one)) workspace.close(one);
    Object.assign(workspace, { relations, current });
  }
}

/** Is the report that a viewer shows, as programs see it through the viewer's `ref`. */
class ShownReport extends Instance {
  page = 0;

  constructor(
    private readonly machine: Machine,
    readonly report: Report,
  ) {
    super('REPORT');
    const printer = new Instance('PRINTER').put({
      choosePrinter: new BuiltInMethod(() => confirmPrinter(machine)),
    });
    this.put({ startPage: 1, endPage: -1, output: 3, title: report.title, printer });
  }

  turnTo(page: number): void {
    this.page = Math.max(0, Math.min(page, this.report.count - 1));
    this.put({ startPage: this.page + 1 });
  }

  protected override members(): Members {
    return {
      ...super.members(),
      reportPage: { get: () => this.page + 1 },
      isLastPage: () => this.page >= this.report.count - 1,
      render: () =>
        this.number('output') === TO_PRINTER ? this.print() : this.turnTo(this.number('startPage') - 1),
    };
  }

  private *print(): Steps {
    const { workspace } = this.machine;
    if (whyNoPrinter(workspace)) throw new UserError(whyNoPrinter(workspace));
    const parts = yield* yield* awaited(() => printedPages(workspace, this.report));
    yield* awaited(() => sendToPrinter(workspace, parts));
  }
}

/**
 * Implements REPORTVIEWER, which shows one of dbfdesk's report designs for the rows of a rowset or of the selected
 * work area.
 */
export class ReportViewer extends Control {
  override readonly takesFocus = true;
  private readonly params = new KeyedList();
  private shown: ShownReport | undefined;
  private readonly view = new PageView();
  private isDue = false;

  constructor(baseClassName: string, host: Host) {
    super(baseClassName, host);
    this.put({ params: this.params });
  }

  readonly usualSize = { width: 60, height: 12 };

  shape(): Shape {
    return { least: { width: Math.min(Math.floor(this.box.width), 20), height: 4 } };
  }

  draw(canvas: Canvas, area: Rectangle): void {
    const { shown } = this;
    const title = shown ? `Page ${grouped(shown.page + 1)} of ${grouped(shown.report.count)}` : 'No report';
    const inside = canvas.box(area, 'frame', title);
    this.view.draw(canvas, inside, this.hasFocus);
  }

  /** A design that is named before the form opens is run only now, since its rowset may have been set later. */
  override *refresh(): Steps {
    if (this.isDue) yield* this.run();
    const page = this.shown?.report.page(this.shown.page).map(shownLine) ?? [];
    // Runs of blank lines, which fill up a printed page, are cut to one to save scrolling.
    const lines = page.filter(({ text }, index) => text !== '' || Boolean(page[index - 1]?.text));
    if (lines.map(({ text }) => text).join() !== this.view.lines.map(({ text }) => text).join())
      this.view.scroller.moveTo(0);
    this.view.lines = lines;
  }

  override actions(): KeyActions {
    const { shown } = this;
    if (!shown) return {};
    return {
      ...this.view.sideMoves(this.area.width - 2),
      // Home and End go up and down here, so the scroller's handlers replace those of the sideways moves.
      ...this.view.scroller.handlers(),
      ...pageMoves((by) => ({ run: () => this.turn(shown, by), hint: by === 1 ? 'Next page' : undefined })),
    };
  }

  protected override members(): Members {
    return {
      ...super.members(),
      filename: { get: () => this.properties.get('FILENAME'), set: (name) => this.name(asText(name)) },
      ref: { get: () => this.shown },
      reExecute: () => this.run(),
    };
  }

  private *name(filename: string): Steps {
    this.put({ filename }).isDue = true;
    if (this.host.isOpen) yield* this.run();
  }

  private *turn(shown: ShownReport, by: number): Steps {
    const { page } = shown;
    shown.turnTo(page + by);
    if (shown.page !== page && shown.page === shown.report.count - 1) yield* this.fire('onLastPage');
  }

  private *run(): Steps {
    const { machine } = this.host;
    const name = this.text('filename').trim();
    [this.isDue, this.shown] = [false, undefined];
    if (name === '') return;
    const design = designNamed(machine, name, /\.(lab|label|lbl)$/i.test(name) ? 'label' : 'report');
    const given = this.get('ROWSET') ?? this.host.get('ROWSET');
    const rowset = given ? asRowset(given) : rowsetLike(machine, machine.areas.here);
    const params = new Map([...this.params.entries].map(([key, value]) => [key.toUpperCase(), value]));
    const variables = answersTo(
      design,
      (question) => params.get(question) ?? machine.calls.variable(question),
    );
    const conditions = [...params].flatMap(([key, value]) =>
      variables.has(key) || asText(value).trim() === '' ? [] : asText(value),
    );
    const request = {
      design,
      filters: [],
      conditions: conditions.map((sql) => rowset.condition(sql)),
      order: NATURAL_ORDER,
      variables,
      among: yield* rowset.recnos(),
      about: conditions.join('; '),
    };
    this.shown = new ShownReport(machine, yield* layOutFor(machine, rowset.own.pointer.area, request)).put({
      reportViewer: this,
    });
  }
}
