// Carries out REPORT FORM and LABEL FORM for a design of an old product. It is loaded when one is first printed.
import { basename } from 'node:path';
import { GrowingList } from '../../base/growing-list.ts';
import { stepless } from '../../base/job.ts';
import { NATURAL_ORDER } from '../../engine/plans/order.ts';
import type { LineLabels, OldDesign } from '../../reports/old/old-design.ts';
import { safeText, type Printout } from '../../reports/old/printout.ts';
import { readOldDesign } from '../../reports/old/read-old-design.ts';
import { printedPages, savingPages, sendToPrinter, whyNoPrinter } from '../../reports/output/send-pages.ts';
import type { OldLayout } from '../../reports/run-report.ts';
import { sentTo, type DESTINATION } from '../clauses/destination.ts';
import { Walker, type Range } from '../clauses/walker.ts';
import { nextKey } from '../input/keyboard.ts';
import type { Machine } from '../machine.ts';
import type { Read } from '../reader.ts';
import { awaited, type Steps } from '../steps.ts';
import { openEnvironment, thenClosing } from './environment.ts';
import { labelRow } from './line-labels.ts';
import { printDesign } from './print-design.ts';
import type { LayoutClauses, ReportRows } from './report-run.ts';

/** All that a REPORT FORM or a LABEL FORM says after the design's name. */
export interface FormClauses extends LayoutClauses, Read<typeof DESTINATION> {
  readonly range: Range;
  readonly isPreview: boolean;
  readonly hasSamples: boolean;
  readonly opensEnvironment: boolean;
}

/** Writes a printout as text. A form feed is sent only to end a page that has something on it. */
function* writePages(printout: Printout, write: (text: string) => void, hasFormFeeds: boolean): Steps {
  for (let index = 0; index < printout.pageCount; index++) {
    write(`${index > 0 && hasFormFeeds ? '\f' : ''}${printout.textOf(index).join('\n')}\n`);
    yield 0;
  }
}

/** Says whether the command's text is seen on the screen. With no printer, what is sent to one is shown anyway. */
function isEchoed({ output, workspace }: Machine, { TO, NOCONSOLE }: FormClauses): boolean {
  return !NOCONSOLE && (TO !== 'printer' || output.printFile !== undefined || !whyNoPrinter(workspace));
}

function echo({ output, switches }: Machine, text: string, { TO }: FormClauses): void {
  const isPrinting = switches.get('PRINTER')!;
  // Under SET PRINT ON, text that has its own way to the printer must not reach it twice.
  if (TO === 'printer') switches.set('PRINTER', false);
  output.print(text.split('\n').map(safeText).join('\n'));
  switches.set('PRINTER', isPrinting);
}

function* send(machine: Machine, design: OldDesign, printout: Printout, clauses: FormClauses): Steps {
  const { workspace, output, folders } = machine;
  const { TO, skipsEject } = clauses;
  const file = typeof TO === 'object' ? yield* TO.file() : '';
  if (/\.(pdf|html?)$/i.test(file))
    return yield* yield* awaited(() => savingPages(workspace, printout.pages(), folders.pathOf(file)));
  if (TO === 'printer' && printout.sheet && !output.printFile && !whyNoPrinter(workspace)) {
    if (printout.pageCount === 0) return;
    const parts = yield* yield* awaited(() => printedPages(workspace, printout.pages()));
    return yield* awaited(() => sendToPrinter(workspace, parts));
  }
  if (isEchoed(machine, clauses)) {
    echo(machine, '\n', clauses);
    yield* writePages(printout, (text) => echo(machine, text, clauses), false);
  }
  if (!TO) return;
  const isToPrinter = TO === 'printer';
  // dBASE and Clipper send form feeds to a printer alone, and FoxPro to a file as well.
  const hasFormFeeds = printout.hasFormFeeds && (isToPrinter || design.kind !== 'columns');
  yield* sentTo(machine, clauses, function* () {
    const { printer } = output;
    if (isToPrinter && hasFormFeeds && printout.ejectsBefore && !skipsEject && printer.row > 0)
      printer.eject();
    else if (design.kind === 'columns' || (isToPrinter && printer.column > 0)) output.print('\n');
    yield* writePages(printout, (text) => output.print(text), hasFormFeeds);
    if (isToPrinter && hasFormFeeds && printout.ejectsAfter) printer.eject();
  });
}

/** Prints rows of asterisks, for lining up the labels in the printer, until the user wants no more. */
function* printSamples(machine: Machine, design: LineLabels, clauses: FormClauses): Steps {
  const { output } = machine;
  const sample = design.lines.map(() => '*'.repeat(design.width));
  const text = `${labelRow(design, Array<string[]>(design.across).fill(sample)).join('\n')}\n`;
  for (let answer = 'Y'; /[YSJO]/i.test(answer);) {
    if (isEchoed(machine, clauses)) echo(machine, `\n${text}`, clauses);
    if (clauses.TO === 'printer') yield* sentTo(machine, clauses, () => stepless(() => output.print(text)));
    echo(machine, '\nDo you want more samples? (Y/N)', { ...clauses, TO: 'printer' });
    answer = machine.stage.pipedLine?.().charAt(0) ?? (yield* nextKey(machine, Infinity))?.text ?? '';
  }
}

function* printForm(machine: Machine, design: OldDesign, clauses: FormClauses): Steps {
  const pointer = machine.areas.here;
  let recnos = new GrowingList();
  const rows: ReportRows = function* () {
    const walker = yield* Walker.begin(machine, clauses.range, 'all');
    recnos = new GrowingList();
    let isFirst = true;
    return function* () {
      // A function of the report may have selected another area, and left it so.
      machine.areas.select(pointer.number);
      const isFound = (isFirst || walker.advance()) && (yield* walker.find());
      isFirst = false;
      if (isFound && clauses.isPreview) recnos.push(pointer.recordNumber);
      return isFound;
    };
  };
  if (clauses.hasSamples && design.kind === 'labels') yield* printSamples(machine, design, clauses);
  else if (clauses.hasSamples)
    machine.workspace.warn(
      `${basename(design.path)} is printed without samples, which only labels of fixed lines have.`,
    );
  const printout = yield* printDesign(machine, design, rows, clauses);
  if (!clauses.isPreview) return yield* send(machine, design, printout, clauses);
  const report = { ...printout.pages(), recnos: recnos.filled };
  const layout: OldLayout = {
    kind: 'old',
    questions: [],
    hasFixedRows: true,
    layOut: () => stepless(() => report),
  };
  const request = { design: layout, filters: [], order: NATURAL_ORDER, variables: new Map() };
  yield* machine.user.onScreens('PREVIEW', (screens) => screens.showReport(request));
}

/** Reads an old design and prints it as the clauses say. */
export function* runOldForm(machine: Machine, path: string, clauses: FormClauses): Steps {
  const design = readOldDesign(machine.workspace, path);
  const environment = 'environment' in design ? design.environment : undefined;
  function* inEnvironment(): Steps {
    if (environment?.isAutomatic || (environment && clauses.opensEnvironment))
      yield* openEnvironment(machine, path, environment);
    yield* printForm(machine, design, clauses);
  }
  yield* environment?.isAutomatic && environment.tables.length > 0
    ? thenClosing(machine, inEnvironment)
    : inEnvironment();
}
