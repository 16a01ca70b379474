// Turns the records of a .frx or .lbx file into bands, groups and variables.
import { basename } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import type { PaperName } from '../paper.ts';
import { dosGrid, windowsGrid, type BandGrid, type Placed } from './band-grid.ts';
import { checkedLabels } from './dbase-files.ts';
import { OBJECT_TYPES, type DesignRecord, type DesignRecords } from './design-records.ts';
import {
  damaged,
  type Band,
  type BandObject,
  type BandReport,
  type Calculation,
  type LineLabels,
  type Place,
  type Reset,
} from './old-design.ts';
import { environmentIn } from './saved-environment.ts';

/** The values of a band's OBJCODE. */
const BANDS = {
  title: 0,
  pageHeader: 1,
  columnHeader: 2,
  groupHeader: 3,
  detail: 4,
  groupFooter: 5,
  columnFooter: 6,
  pageFooter: 7,
  summary: 8,
  detailHeader: 9,
  detailFooter: 10,
};
/** RESETTOTAL numbers the detail bands from this value. */
const FIRST_DETAIL_RESET = 80;
/** The aggregates by their number in TOTALTYPE. */
const AGGREGATES = [undefined, 'CNT', 'SUM', 'AVG', 'MIN', 'MAX', 'STD', 'VAR'];
/** The characters of a box for DOS, by its OBJCODE: single, double and panel. Any other box has its own character. */
const BOXES: Readonly<Record<number, string>> = { 4: '─│┌┐└┘', 5: '═║╔╗╚╝', 6: '██████' };
const DRAWN: readonly number[] = [OBJECT_TYPES.text, OBJECT_TYPES.line, OBJECT_TYPES.box, OBJECT_TYPES.field];

/** DOS numbers the report 0, the page 1, and the groups from 3. Windows has 1, 2, then 3 for a column, and groups from 6. */
function resetOf(code: number, isForDos: boolean): Reset {
  if (code >= FIRST_DETAIL_RESET) return `detail ${code - FIRST_DETAIL_RESET}`;
  const asForWindows = isForDos ? (code < 3 ? code + 1 : code + 3) : code;
  return asForWindows >= 6
    ? asForWindows - 6
    : asForWindows === 2
      ? 'page'
      : asForWindows === 3
        ? 'column'
        : 'report';
}

function calculationOf(record: DesignRecord, isForDos: boolean): Calculation {
  return {
    expression: record.text('EXPR'),
    aggregate: AGGREGATES[record.number('TOTALTYPE')],
    reset: resetOf(record.number('RESETTOTAL'), isForDos),
  };
}

function repeatsAfter(record: DesignRecord, isForDos: boolean): Reset[] | undefined {
  if (isForDos) return record.isOn('NOREPEAT') ? [resetOf(record.number('RESETRPT'), true)] : undefined;
  if (!record.isOn('SUPVALCHNG') || record.isOn('SUPALWAYS')) return undefined;
  return [record.number('SUPRPCOL') === 3 ? 'column' : 'report', resetOf(record.number('SUPGROUP'), false)];
}

function alignmentOf(record: DesignRecord, isForDos: boolean): Place['align'] {
  const codes = (/^@(\S*)/.exec(record.quoted('PICTURE'))?.[1] ?? '').toUpperCase();
  const [style, offset] = isForDos ? [record.text('STYLE'), 0] : ['', record.number('OFFSET')];
  if (codes.includes('J') || style.includes('J') || offset === 1) return 'right';
  return codes.includes('I') || style.includes('C') || offset === 2 ? 'center' : undefined;
}

function objectOf(
  { record, ...cells }: Placed,
  grid: BandGrid,
  isForDos: boolean,
  closesUp: boolean,
): BandObject {
  const place: Place = {
    ...cells,
    printWhen: record.text('SUPEXPR'),
    floats: record.isOn('FLOAT') || (!isForDos && record.isOn('BOTTOM')),
    dropsBlankLine: isForDos ? closesUp : record.isOn('NOREPEAT'),
    align: alignmentOf(record, isForDos),
    isBold: !isForDos && (record.number('FONTSTYLE') & 1) === 1,
  };
  if (record.type === OBJECT_TYPES.text)
    return { ...place, kind: 'text', lines: record.quoted('EXPR').split(/\r\n?|\n/) };
  if (record.type === OBJECT_TYPES.field)
    return {
      ...place,
      ...calculationOf(record, isForDos),
      kind: 'field',
      picture: record.quoted('PICTURE'),
      capacity: grid.capacityOf(record),
      stretches: record.isOn('STRETCH'),
      repeatsAfter: repeatsAfter(record, isForDos),
    };
  if (!isForDos) return { ...place, kind: 'rule' };
  const own = (record.text('BOXCHAR') || ' ').charAt(0).repeat(6);
  return { ...place, kind: 'box', characters: BOXES[record.number('OBJCODE')] ?? own };
}

/** No object names its band. VPOS runs down all the bands, so their heights tell which one an object is in. */
function bandsOf(
  { records, isForDos }: DesignRecords,
  head: DesignRecord,
  grid: BandGrid,
): Map<DesignRecord, Band> {
  const bands = new Map<DesignRecord, Band>();
  const drawn = records.filter(({ type }) => DRAWN.includes(type));
  // An object may start a little way up in the bar above its band.
  const slack = isForDos ? 0.5 : grid.barSize / 4;
  let top = 0;
  for (const record of records.filter(({ type }) => type === OBJECT_TYPES.band)) {
    const size = record.number('HEIGHT');
    const next = top + size + grid.barSize;
    const inBand = drawn.filter(
      (one) => one.number('VPOS') >= top - slack && one.number('VPOS') < next - slack,
    );
    const isDetail = record.number('OBJCODE') === BANDS.detail;
    const { placed, lineCount } = grid.place(size > 0 ? inBand : [], top, size, isDetail);
    bands.set(record, {
      size,
      lineCount,
      objects: placed.map((one) => objectOf(one, grid, isForDos, isDetail && head.isOn('NOREPEAT'))),
      startsPage: record.isOn('PAGEBREAK'),
      onEntry: record.text('TAG'),
      onExit: record.text('TAG2'),
    });
    top = next;
  }
  return bands;
}

function omissionsIn(records: readonly DesignRecord[]): string[] {
  const pictures = records.filter(({ type }) => type === OBJECT_TYPES.picture).length;
  const hasCode = (record: DesignRecord): boolean =>
    record.type === OBJECT_TYPES.dataEnvironment &&
    /^\s*[^\s*]/m.test(record.text('TAG').replace(/^(PROCEDURE|ENDPROC).*/gm, ''));
  return [
    pictures > 0 && counted(pictures, 'picture'),
    records.some(hasCode) && 'the code of its data environment',
    records.some(
      (record) =>
        record.type === OBJECT_TYPES.band && (record.isOn('SWAPHEADER') || record.isOn('SWAPFOOTER')),
    ) && "the swapping of a group's header or footer for the page's",
  ].filter((omission) => omission !== false);
}

function bandReportOf(design: DesignRecords, head: DesignRecord, paper: PaperName): BandReport {
  const { path, records, isForDos } = design;
  const grid = isForDos ? dosGrid(path, head) : windowsGrid(path, head, records, paper);
  const bands = bandsOf(design, head, grid);
  const recordsOf = (...codes: number[]): DesignRecord[] =>
    [...bands.keys()].filter((one) => codes.includes(one.number('OBJCODE')));
  const bandOf = (code: number): Band | undefined => bands.get(recordsOf(code)[0]!);
  const inOrder = [...bands.keys()];
  const beside = (record: DesignRecord, step: number, code: number): Band | undefined => {
    const neighbour = inOrder[inOrder.indexOf(record) + step];
    return neighbour?.number('OBJCODE') === code ? bands.get(neighbour) : undefined;
  };
  const details = recordsOf(BANDS.detail).map((record) => ({
    header: beside(record, -1, BANDS.detailHeader),
    band: bands.get(record)!,
    footer: beside(record, 1, BANDS.detailFooter),
    target: isForDos ? '' : record.text('EXPR'),
  }));
  if (details.length === 0) throw damaged(path, 'it has no detail band');
  const isWideTotal = (record: DesignRecord): boolean =>
    record.number('TOTALTYPE') > 0 && record.number('RESETTOTAL') < FIRST_DETAIL_RESET;
  if (details.some(({ target }) => target !== '') && records.some(isWideTotal))
    throw new UserError(
      `${basename(path)} has a detail band with a target alias, and a total that is not kept for one detail band, which is not supported. Design it again with Print, New, and its Child rows.`,
      'unsupported',
    );
  const footers = recordsOf(BANDS.groupFooter).reverse();
  const [summary] = recordsOf(BANDS.summary);
  return {
    kind: 'bands',
    path,
    page: grid.page,
    title: bandOf(BANDS.title),
    pageHeader: bandOf(BANDS.pageHeader),
    columnHeader: bandOf(BANDS.columnHeader),
    groups: recordsOf(BANDS.groupHeader).map((record, level) => ({
      key: record.text('EXPR'),
      header: bands.get(record)!,
      footer: bands.get(footers[level]!),
      startsColumn: record.isOn('COLBREAK'),
      restartsPageNumbers: record.isOn('RESETPAGE'),
      // The field has opposite meanings on the two platforms.
      repeatsHeader: record.isOn('NOREPEAT') !== isForDos,
      leastRoom: record.number(isForDos ? 'OFFSET' : 'WIDTH'),
    })),
    details,
    columnFooter: bandOf(BANDS.columnFooter),
    pageFooter: bandOf(BANDS.pageFooter),
    summary: bandOf(BANDS.summary),
    summaryHas: {
      header: summary?.isOn('EJECTBEFOR') ?? false,
      footer: summary?.isOn('EJECTAFTER') ?? false,
    },
    variables: records
      .filter(({ type }) => type === OBJECT_TYPES.variable)
      .map((record) => ({
        ...calculationOf(record, isForDos),
        name: record
          .text('NAME')
          .toUpperCase()
          .replace(/^M(\.|->)/, ''),
        initial: record.text('TAG') || '0',
        isReleased: record.isOn('UNIQUE'),
      })),
    environment: environmentIn(records),
    isPlain: isForDos && head.isOn('PLAIN'),
    isSummary: isForDos && head.isOn('SUMMARY'),
    ejectsBefore: head.isOn('EJECTBEFOR'),
    ejectsAfter: head.isOn('EJECTAFTER'),
    omissions: omissionsIn(records),
  };
}

/** A .lbx of FoxPro 2 for DOS has one record for the sizes, and one for each line. */
function labelsOf({ path, records }: DesignRecords, head: DesignRecord): LineLabels {
  const lines = records
    .filter(({ type }) => type === OBJECT_TYPES.labelLine)
    .map((line) => line.text('EXPR'));
  return checkedLabels({
    kind: 'labels',
    path,
    lines: Array.from({ length: Math.min(head.number('HEIGHT'), 256) }, (_, index) => lines[index] ?? ''),
    width: head.number('WIDTH'),
    leftMargin: head.number('LMARGIN'),
    across: head.number('NUMACROSS'),
    linesBetween: head.number('LINESBET'),
    blanksBetween: head.number('SPACESBET'),
    environment: environmentIn(records),
  });
}

/** Gives the design that some records describe, or throws if they are damaged. */
export function foxProDesignOf(design: DesignRecords, paper: PaperName): BandReport | LineLabels {
  const head = design.records.find(
    ({ type }) => type === OBJECT_TYPES.report || type === OBJECT_TYPES.labels,
  )!;
  return head.type === OBJECT_TYPES.labels ? labelsOf(design, head) : bandReportOf(design, head, paper);
}
