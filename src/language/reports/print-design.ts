// Prints any old design into a printout, for a program's command and for dbfdesk's own.
import { basename } from 'node:path';
import { listed } from '../../base/wording.ts';
import type { BandReport, GeneratedReport, OldDesign } from '../../reports/old/old-design.ts';
import { Printout } from '../../reports/old/printout.ts';
import { call } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { datumOf } from '../values/datum.ts';
import { boxed } from '../values/instance.ts';
import { bandsIn } from './band-figures.ts';
import { printBands } from './band-report.ts';
import { printColumns } from './column-report.ts';
import { printLabels } from './line-labels.ts';
import { positionsOf, restorePositions } from './positions.ts';
import { ReportRun, type LayoutClauses, type ReportRows } from './report-run.ts';

/** A generated program finds its records by FOUND() and CONTINUE, as if the command had been a LOCATE. */
function* printGenerated({ path }: GeneratedReport, { machine, rows, clauses, printout }: ReportRun): Steps {
  const { areas, output, loader } = machine;
  const pointer = areas.here;
  const next = yield* rows();
  const locate = function* (): Steps {
    pointer.isFound = yield* next();
  };
  const { skipsEject, isPlain, isSummary, heading = '' } = clauses;
  const args = /\.lbg$/i.test(path)
    ? [false]
    : [Boolean(skipsEject), Boolean(isPlain), Boolean(isSummary), heading, ''];
  const { diverted } = output;
  let line = '';
  const write = (text: string): void => {
    for (const part of text.split(/([\n\f])/)) {
      if (part === '\n' || (part === '\f' && line !== '')) printout.add(line);
      line = part === '\n' || part === '\f' ? '' : line + part;
      if (part === '\f') printout.endPage();
    }
  };
  areas.continuations.set(pointer, locate);
  yield* locate();
  output.diverted = { write, column: () => line.length };
  try {
    yield* call(machine, loader.sources.read(path).entry, boxed(args));
  } finally {
    output.diverted = diverted;
  }
  write('\f');
}

function countsPages(design: BandReport): boolean {
  const expressions = bandsIn(design).flatMap(({ objects }) =>
    objects.flatMap((object) => [object.printWhen, object.kind === 'field' ? object.expression : '']),
  );
  return [...expressions, ...design.variables.map(({ expression }) => expression)].some((text) =>
    /_PAGETOTAL/i.test(text),
  );
}

/** Prints a design for some records of the selected area, and gives its pages. */
export function* printDesign(
  machine: Machine,
  design: OldDesign,
  rows: ReportRows,
  clauses: LayoutClauses,
): Steps<Printout> {
  const { path } = design;
  function* pass(): Steps<Printout> {
    const run = new ReportRun(machine, path, rows, clauses, new Printout(path, machine.settings.paper));
    if (design.kind === 'columns') yield* printColumns(design, run);
    else if (design.kind === 'labels') yield* printLabels(design, run);
    else if (design.kind === 'bands') yield* printBands(design, run);
    else yield* printGenerated(design, run);
    run.printout.endPage();
    return run.printout;
  }
  if (design.kind !== 'bands') return yield* pass();
  if (design.omissions.length > 0)
    machine.workspace.warn(`${basename(path)} is printed without ${listed(design.omissions, 'and')}.`);
  const { skipsThrough, here } = machine.areas;
  const skipped = skipsThrough.get(here);
  // A band with a target alias goes through the children itself, so SET SKIP must not go through them as well.
  if (design.details.some(({ target }) => target !== '')) skipsThrough.delete(here);
  try {
    // As in Visual FoxPro, a report that shows the number of its pages is run once beforehand to count them.
    if (countsPages(design)) {
      const start = positionsOf(machine, machine.areas.here);
      machine.calls.memory.provide('_PAGETOTAL', datumOf(0));
      machine.calls.memory.provide('_PAGETOTAL', datumOf((yield* pass()).pageCount));
      restorePositions(start);
    }
    return yield* pass();
  } finally {
    if (skipped) skipsThrough.set(here, skipped);
  }
}
