// These commands open dbfdesk's own screens, and print its reports.
import { basename, dirname } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { NATURAL_ORDER } from '../../engine/plans/order.ts';
import type { Variables } from '../../query/scope.ts';
import { PRECEDENCE } from '../../query/syntax/tree.ts';
import type { DesignKind } from '../../reports/design-keys.ts';
import {
  designText,
  EXTENSIONS,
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
import { ignoredWords, readColors } from '../clauses/appearance.ts';
import { DESTINATION, sentTo } from '../clauses/destination.ts';
import { goToRecord, RANGE, recordsIn } from '../clauses/walker.ts';
import { commandTable, type Command } from '../command.ts';
import type { BrowseRequest } from '../console/stage.ts';
import { optionalText, type Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, FORMULAS, NAMED, type Read, type Reader } from '../reader.ts';
import { awaited } from '../steps.ts';
import { asTagged, type Datum } from '../values/datum.ts';
import { orByFormat } from './record-editing.ts';

/** These clauses of BROWSE only changed how the old window looked, so they are ignored. */
const APPEARANCE = {
  ...ignoredWords(
    'NOMENU NOCLEAR NOFOLLOW NOINIT NOWAIT NORMAL NOLGRID NORGRID NOOPTIMIZE COMPRESS LAST SAVE',
  ),
  ...Object.fromEntries('LOCK WIDTH FREEZE TITLE'.split(' ').map((word) => [word, FORMULA])),
  WINDOW: NAMED,
  IN: (reader: Reader) => (reader.word('WINDOW'), reader.named()),
  COLOR: readColors,
  FONT: FORMULAS,
};

/**
 * Reads a column of BROWSE FIELDS. FoxPro's options such as :H are skipped. Those that guard a column (:B, :R, :V
 * and :W) cannot be honoured, so they make the whole window read-only.
 */
function readColumn(reader: Reader): { text: string; isReadOnly: boolean } {
  reader.match(/^\w+\s*=(?!=)/);
  const { text } = reader.formula(PRECEDENCE['=']);
  let isReadOnly = false;
  for (let option; (option = reader.match(/^:\s*(\d+|[BEFHPRVW]\b)/i));) {
    isReadOnly ||= /[BRVW]/i.test(option);
    if (reader.sign('=')) reader.formula();
    if (/B/i.test(option) && reader.sign(',')) reader.formula();
  }
  return { text, isReadOnly };
}

function browsing(kind: BrowseRequest['kind']): Command['read'] {
  return (reader, machine) => {
    const own = {
      FIELDS: () => reader.list(readColumn),
      FOR: FORMULA,
      NOEDIT: FLAG,
      NOMODIFY: FLAG,
      NOAPPEND: FLAG,
      NODELETE: FLAG,
      RECORD: FORMULA,
      operand: FORMULA,
    };
    const {
      FIELDS: named,
      FOR,
      NOEDIT,
      NOMODIFY,
      NOAPPEND,
      NODELETE,
      RECORD,
      operand = RECORD,
    } = reader.clauses({ ...APPEARANCE, ...own }) as Read<typeof own>;
    return function* () {
      const pointer = machine.areas.here;
      const { isReadOnly } = pointer;
      const FIELDS = named ?? machine.fieldsList.shown;
      if (operand) goToRecord(pointer, yield* operand.asWhole());
      if (kind === 'append') pointer.checkWritable();
      const edit = isReadOnly || Boolean(NOEDIT ?? NOMODIFY ?? FIELDS?.some((column) => column.isReadOnly));
      const forbids = {
        edit,
        append: isReadOnly || Boolean(NOAPPEND),
        delete: isReadOnly || Boolean(NODELETE),
      };
      const request = { kind, columns: FIELDS?.map(({ text }) => text), condition: FOR?.text, forbids };
      yield* machine.user.onScreens(kind.toUpperCase(), (screens) => screens.browse(request));
    };
  };
}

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
 * Reads a report or label design. The name may have an old program's extension, as long as a design of ours has
 * that name too.
 */
export function designNamed({ folders, areas, workspace }: Machine, name: string, kind: DesignKind): Design {
  const beside = areas.current ? [dirname(areas.current.table.path)] : [];
  const own = name.replace(/\.(frm|frx|lbl|lbx|rep|lab)$/i, '');
  const path = folders.find(own, [EXTENSIONS[kind]], beside);
  const old = path ? undefined : folders.find(own, ['.frm', '.frx', '.lbl', '.lbx', '.rep']);
  if (old)
    throw new UserError(
      `${basename(old)} is in its old program's format, which is not read. Design it again with Print, New, as ${stemOf(old)}.`,
    );
  return readDesign(workspace, path ?? folders.existing(own, [EXTENSIONS[kind]], 'report', beside));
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

function reporting(kind: DesignKind): Command['read'] {
  return (reader, machine) => {
    const name = reader.named();
    // After a DO QQUERY that was left with no query, FOR &qquery has nothing after it.
    const FOR = (): Formula | undefined =>
      reader.isDone || /^(TO|PREV\w*|NOEJ\w*|HEAD\w*|PLAIN)\b/i.test(reader.ahead)
        ? undefined
        : reader.formula();
    const { TO, HEADING, PREVIEW, SUMMARY, ...range } = reader.clauses({ ...REPORT, FOR });
    return function* () {
      const { workspace, areas, output } = machine;
      const pointer = areas.here;
      const design = withHead(designNamed(machine, yield* name(), kind), {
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
      yield* sentTo(machine, { TO }, function* () {
        if (!TO) output.print('\n');
        yield* writeText(report, (text) => output.print(String(text)), workspace.onWarning);
      });
    };
  };
}

/** The commands that browse and edit on screen, and print reports and labels. */
export const SCREENS = commandTable({
  BROWSE: {
    usage: '[FIELDS value, ...] [FOR condition] [NOEDIT] [NOAPPEND] [NODELETE]',
    help: 'Shows the table in the browse window, until Esc or Ctrl+W',
    example: ['BROWSE FIELDS ITEM; ? ITEM', 'Tank', '{Down}{Down}{Esc}'],
    read: browsing('browse'),
  },
  EDIT: {
    synonyms: ['CHANGE'],
    usage: '[number] [FOR condition] [NOEDIT]',
    help: 'Shows a record in the form',
    example: ['EDIT 2; ? RECNO(), ITEM', '2 Rope', 'Rope{Ctrl+W}'],
    read: orByFormat('edit', browsing('edit')),
  },
  APPEND: {
    help: 'Adds records in the form',
    example: ['APPEND; GO BOTTOM; @ 5, 0 SAY ITEM', 'Record 4 is added. Rope', 'Rope{Ctrl+W}'],
    read: orByFormat('append', browsing('append')),
  },
  'REPORT FORM': {
    synonyms: ['REPORT FORMAT'],
    usage: 'design [rows] [HEADING text] [SUMMARY] [PREVIEW | output]',
    help: 'Prints a .report design. A file may end in .pdf or .html',
    example: ['REPORT FORM stock FOR QTY > 2 TO FILE r; ? LIKE("*Fins*Tank*", FILETOSTR("r.txt"))', '.T.'],
    read: reporting('report'),
  },
  'LABEL FORM': {
    usage: 'design [rows] [PREVIEW | output]',
    help: 'Prints a .label design',
    example: ['LABEL FORM stock FOR BIN = "A" TO FILE l; ? GETWORDNUM(FILETOSTR("l.txt"), 2)', 'Tank'],
    read: reporting('label'),
  },
});
