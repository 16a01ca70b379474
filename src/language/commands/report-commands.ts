// These commands print reports and labels, of our own designs and of the old products'.
import { basename, dirname } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { NATURAL_ORDER } from '../../engine/plans/order.ts';
import type { Variables } from '../../query/scope.ts';
import type { DesignKind } from '../../reports/design-keys.ts';
import {
  designText,
  EXTENSIONS,
  isOldDesign,
  OLD_EXTENSIONS,
  parseDesign,
  partsOf,
  readDesign,
  type Design,
} from '../../reports/design.ts';
import {
  printedPages,
  savingPages,
  sendToPrinter,
  whyNoPrinter,
  writeText,
} from '../../reports/output/send-pages.ts';
import { openDesignTables, runReport } from '../../reports/run-report.ts';
import { ignoredWords } from '../clauses/appearance.ts';
import { DESTINATION, sentTo } from '../clauses/destination.ts';
import { RANGE, recordsIn } from '../clauses/walker.ts';
import { commandTable, type Command, type ListedCommand } from '../command.ts';
import { optionalText, type Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, NAMED, type Read } from '../reader.ts';
import { awaited, type Steps } from '../steps.ts';
import { asTagged, type Datum } from '../values/datum.ts';

/** Answers a design's questions with the values of the same names. Throws if one is missing or of another type. */
export function answersTo({ questions }: Design, valueOf: (name: string) => Datum | undefined): Variables {
  return new Map(
    questions.map(({ name, type }) => {
      const value = valueOf(name);
      if (value?.type === type) return [name, asTagged(value)];
      throw new UserError(
        `The design asks for ${name}. Store ${TYPE_NAMES[type]} in a variable of that name first.`,
      );
    }),
  );
}

/**
 * Finds the file of a report or of labels, or throws. A design of ours wins over an old one of the same name, even if the
 * name has the old one's extension.
 */
export function findDesignFile({ folders, areas, dialect }: Machine, name: string, kind: DesignKind): string {
  const beside = areas.current ? [dirname(areas.current.table.path)] : [];
  const own = name.replace(/\.(frm|frx|lbl|lbx|rep|lab)$/i, '');
  const [ofDbase, ofFoxPro, generated] = OLD_EXTENSIONS[kind];
  const old = dialect.prefersFoxProDesigns ? [ofFoxPro, ofDbase, generated] : [ofDbase, ofFoxPro, generated];
  const ofOldProduct = (): string | undefined => {
    const path = folders.find(name, old, beside);
    return path !== undefined && isOldDesign(path) ? path : undefined;
  };
  const path = folders.find(own, [EXTENSIONS[kind]], beside) ?? ofOldProduct();
  const unread = path ? undefined : folders.find(own, ['.rep', '.lab']);
  if (unread)
    throw new UserError(
      `${basename(unread)} is in its old program's format, which is not read. Design it again with Print, New, as ${stemOf(unread)}.`,
      'unsupported',
    );
  return path ?? folders.existing(own, [EXTENSIONS[kind], ...old], 'report', beside);
}

/** Reads one of our own designs by its name, as a form's report viewer needs. */
export function designNamed(machine: Machine, name: string, kind: DesignKind): Design {
  const path = findDesignFile(machine, name, kind);
  if (!isOldDesign(path)) return readDesign(machine.workspace, path);
  throw new UserError(
    `${basename(path)} is in its old program's format, which a form cannot show. Use REPORT FORM with PREVIEW, or convert it with Print, Edit.`,
    'unsupported',
  );
}

const REPORT = {
  ...RANGE,
  ...DESTINATION,
  HEADING: FORMULA,
  PREVIEW: FLAG,
  PLAIN: FLAG,
  NOEJECT: FLAG,
  SUMMARY: FLAG,
  SAMPLE: FLAG,
  ENVIRONMENT: FLAG,
  OFF: FLAG,
  ...ignoredWords('ASCII NOWAIT NODIALOG PDSETUP'),
  ...ignoredWords('WINDOW', NAMED),
  ...ignoredWords('IN', (reader) => reader.word('SCREEN') ?? (reader.word('WINDOW'), reader.named())),
};

function withHead(design: Design, values: Readonly<Record<string, string | undefined>>): Design {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  if (given.length === 0) return design;
  const [head, ...parts] = partsOf(design);
  const text = designText(
    [{ ...head!, values: { ...head!.values, ...Object.fromEntries(given) } }, ...parts],
    design.relations,
  );
  return parseDesign(design.head.path, text, design.kind);
}

function* printOld(machine: Machine, path: string, clauses: Read<typeof REPORT>): Steps {
  const { runOldForm } = yield* awaited(() => import('../reports/old-form-command.ts'));
  yield* runOldForm(machine, path, {
    range: clauses,
    TO: clauses.TO,
    NOCONSOLE: clauses.NOCONSOLE ?? clauses.OFF,
    heading: yield* optionalText(clauses.HEADING),
    isPlain: clauses.PLAIN,
    isSummary: clauses.SUMMARY,
    skipsEject: clauses.NOEJECT,
    isPreview: Boolean(clauses.PREVIEW),
    hasSamples: Boolean(clauses.SAMPLE),
    opensEnvironment: Boolean(clauses.ENVIRONMENT),
  });
}

function reporting(kind: DesignKind): Command['read'] {
  return (reader, machine) => {
    const name = reader.named();
    // After a DO QQUERY that was left with no query, FOR &qquery has nothing after it.
    const FOR = (): Formula | undefined =>
      reader.isDone || /^(TO|PREV\w*|NOEJ\w*|HEAD\w*|PLAIN|NOCO\w*)\b/i.test(reader.ahead)
        ? undefined
        : reader.formula();
    const clauses = reader.clauses({ ...REPORT, FOR });
    const { TO, HEADING, PREVIEW, SUMMARY, ...range } = clauses;
    return function* () {
      const { workspace, areas, output } = machine;
      const path = findDesignFile(machine, yield* name(), kind);
      if (isOldDesign(path)) return yield* printOld(machine, path, clauses);
      const pointer = areas.here;
      const design = withHead(readDesign(workspace, path), {
        title: yield* optionalText(HEADING),
        summary: SUMMARY && 'on',
      });
      const variables = answersTo(design, (question) => machine.calls.variable(question));
      openDesignTables(workspace, pointer.area, design);
      areas.adoptTables();
      const request = {
        design,
        filters: [],
        order: NATURAL_ORDER,
        variables,
        among: yield* recordsIn(machine, range),
        about: range.FOR?.text ?? pointer.area.filter?.query.condition,
      };
      if (PREVIEW) return yield* machine.user.onScreens('PREVIEW', (screens) => screens.showReport(request));
      const report = yield* runReport(workspace, pointer.area, request);
      const file = typeof TO === 'object' ? yield* TO.file() : '';
      if (/\.(pdf|html?)$/i.test(file))
        return yield* yield* awaited(() => savingPages(workspace, report, machine.folders.pathOf(file)));
      if (TO === 'printer' && !output.printFile && !whyNoPrinter(workspace)) {
        const parts = yield* yield* awaited(() => printedPages(workspace, report));
        return yield* awaited(() => sendToPrinter(workspace, parts));
      }
      yield* sentTo(machine, { TO, NOCONSOLE: clauses.NOCONSOLE }, function* () {
        if (!TO) output.print('\n');
        yield* writeText(report, (text) => output.print(String(text)), workspace.onWarning);
      });
    };
  };
}

/** The commands for reports and labels, under the heading that HELP and the reference use. */
export const REPORT_COMMANDS: Readonly<Record<string, readonly ListedCommand[]>> = {
  'Screens and reports': commandTable({
    'REPORT FORM': {
      synonyms: ['REPORT FORMAT'],
      usage:
        'design [rows] [HEADING text] [PLAIN] [SUMMARY] [NOEJECT] [NOCONSOLE] [ENVIRONMENT] [PREVIEW | output]',
      help: 'Prints a .report, .frm or .frx design. A file may end in .pdf or .html',
      example: ['REPORT FORM stock FOR QTY > 2 TO FILE r; ? LIKE("*Fins*Tank*", FILETOSTR("r.txt"))', '.T.'],
      read: reporting('report'),
    },
    'LABEL FORM': {
      synonyms: ['LABEL FORMAT'],
      usage: 'design [rows] [SAMPLE] [NOCONSOLE] [ENVIRONMENT] [PREVIEW | output]',
      help: 'Prints a .label, .lbl or .lbx design',
      example: ['LABEL FORM stock FOR BIN = "A" TO FILE l; ? GETWORDNUM(FILETOSTR("l.txt"), 2)', 'Tank'],
      read: reporting('label'),
    },
  }),
};
