// These are dBASE IV's commands for printing page by page, which FoxPro 2 has too.
import { UserError } from '../../base/user-error.ts';
import { BORDER, edgesOf } from '../clauses/appearance.ts';
import { commandTable, withoutClauses } from '../command.ts';
import { runCommand } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';

/** No printer is wider than this many columns. */
const WIDEST = 255;

function ejectsAt({ page }: Machine, end: 'BEFORE' | 'AFTER'): boolean {
  return [end, 'BOTH'].includes(String(page.value('_PEJECT')).toUpperCase());
}

/** A page is ejected before a job only if something is on it, so that no job starts with a blank sheet. */
function startCopy(machine: Machine): void {
  const { page, output } = machine;
  output.printCodes(String(page.value('_PSCODE')));
  if (ejectsAt(machine, 'BEFORE') && (output.printer.row > 0 || output.printer.column > 0))
    output.printer.eject();
  page.setNumber('_PLINENO', 0);
  page.setNumber('_PAGENO', page.job!.pageNumber);
}

function startJob(machine: Machine): void {
  const { page, calls, output } = machine;
  page.start();
  if (page.number('_PBPAGE') > page.number('_PAGENO'))
    throw new UserError(
      'Printing that starts at a later page is not supported. Set _PBPAGE to 1.',
      'unsupported',
    );
  if (page.number('_PLOFFSET') > 0) output.printer.margin = Math.min(page.number('_PLOFFSET'), WIDEST);
  page.job = {
    start: calls.frame.next,
    pageNumber: page.number('_PAGENO'),
    copiesLeft: page.number('_PCOPIES') - 1,
  };
  startCopy(machine);
}

function* endJob(machine: Machine): Steps {
  const { page, calls, output } = machine;
  const { job } = page;
  if (!job) throw new UserError('This ENDPRINTJOB belongs to no PRINTJOB. Check the lines above it.');
  // The further lines of a wrapped value are printed when its line ends, which must be within the job.
  if (page.overflows.some(({ lines }) => lines.length > 0)) yield* page.feed();
  page.finishColumns();
  if (ejectsAt(machine, 'AFTER')) page.eject();
  output.printCodes(String(page.value('_PECODE')));
  if (job.copiesLeft-- <= 0) return void (page.job = undefined);
  calls.frame.next = job.start;
  startCopy(machine);
}

function readOnPage(reader: Reader, machine: Machine): Statement {
  const { page } = machine;
  if (reader.isDone) return () => void (page.handler = undefined);
  reader.expect('AT');
  reader.expect('LINE');
  const [line, command] = [reader.formula(), reader.rest()];
  return function* () {
    page.start();
    page.handler =
      command === '' ? undefined : { line: yield* line.asWhole(), run: () => runCommand(machine, command) };
  };
}

function readDefineBox(reader: Reader, { page }: Machine): Statement {
  const AT = (): ReturnType<typeof FORMULA> => (reader.expect('LINE'), reader.formula());
  const clauses = reader.clauses({
    ...BORDER,
    SINGLE: FLAG,
    FROM: FORMULA,
    TO: FORMULA,
    HEIGHT: FORMULA,
    AT,
  });
  const { FROM, TO, HEIGHT } = clauses;
  if (!FROM || !TO || !HEIGHT) throw reader.missing('FROM, TO or HEIGHT');
  return function* () {
    page.start();
    page.boxes.push({
      left: yield* FROM.asWhole(),
      right: Math.min(yield* TO.asWhole(), WIDEST),
      height: yield* HEIGHT.asWhole(),
      edges: yield* edgesOf(clauses),
      line: clauses.AT ? Math.min(0, page.number('_PLINENO') - (yield* clauses.AT.asWhole())) : 0,
    });
  };
}

/** The commands for print jobs and their pages. */
export const PRINT_JOBS = commandTable({
  PRINTJOB: {
    help: 'Starts a print job, which heeds _PEJECT, _PCOPIES, _PLOFFSET, _PSCODE and _PECODE',
    example: ['PRINTJOB; ? "a"; ? "b"; ?? _PLINENO; ENDPRINTJOB', 'a b 2'],
    read: withoutClauses(startJob),
  },
  ENDPRINTJOB: {
    help: 'Ends it, or goes back for the next copy',
    example: ['_PCOPIES = 2; PRINTJOB; ? "copy"; ENDPRINTJOB', 'copy copy'],
    read: withoutClauses(endJob),
  },
  'ON PAGE': {
    usage: '[AT LINE number command]',
    help: 'Runs the command when ? reaches that line of the page',
    example: ['ON PAGE AT LINE 2 ?? "foot "\n? "a"; ? "b"', 'a foot b'],
    read: readOnPage,
  },
  'EJECT PAGE': {
    help: 'Goes on to the next page, by way of the command of ON PAGE',
    example: ['ON PAGE AT LINE 3 ?? "foot"\nEJECT PAGE; ? _PAGENO', 'foot 2'],
    read: withoutClauses(({ page }) => (page.start(), page.ejectPage())),
  },
  'DEFINE BOX': {
    usage: 'FROM column TO column HEIGHT lines [AT LINE number] [DOUBLE]',
    help: 'Draws a box around the lines that ? prints next',
    example: ['DEFINE BOX FROM 0 TO 2 HEIGHT 3; ? "a" AT 1; ?; ?', '┌─┐ │a│ └─┘'],
    read: readDefineBox,
  },
});
