// FoxPro keeps a report or a label design as a table, with one record for each object.
import { basename } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import type { Value } from '../../base/value.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Table } from '../../data/table.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { damaged, sizeWithin } from './old-design.ts';

/** The values of the field OBJTYPE. */
export const OBJECT_TYPES = {
  report: 1,
  workArea: 2,
  index: 3,
  relation: 4,
  text: 5,
  line: 6,
  box: 7,
  field: 8,
  band: 9,
  picture: 17,
  variable: 18,
  labelLine: 19,
  dataEnvironment: 25,
  dataObject: 26,
  labels: 30,
} as const;

/** The header holds the number of records at this offset. */
const STATED_COUNT_AT = 4;
const MOST_RECORDS = 20_000;
/** The fields that are read. The others hold colours, or the binary settings of a printer. */
const FIELDS = new Set(
  `PLATFORM OBJTYPE OBJCODE NAME EXPR VPOS HPOS HEIGHT WIDTH STYLE PICTURE ORDER UNIQUE BOXCHAR TAG TAG2 FONTSTYLE
  FONTSIZE FLOAT STRETCH BOTTOM TOP NOREPEAT RESETRPT PAGEBREAK COLBREAK RESETPAGE SWAPHEADER SWAPFOOTER EJECTBEFOR
  EJECTAFTER PLAIN SUMMARY OFFSET TOPMARGIN BOTMARGIN TOTALTYPE RESETTOTAL SUPALWAYS SUPRPCOL SUPGROUP SUPVALCHNG SUPEXPR
  LMARGIN NUMACROSS SPACESBET LINESBET`.split(/\s+/),
);

/** One record of a design. A field that its version of FoxPro lacks is read as blank. */
export class DesignRecord {
  constructor(private readonly values: ReadonlyMap<string, Value>) {}

  get type(): number {
    return this.number('OBJTYPE');
  }

  number(field: string): number {
    const value = this.values.get(field);
    return typeof value === 'number' ? value : 0;
  }

  isOn(field: string): boolean {
    return this.values.get(field) === true;
  }

  /** Gives a text without the blanks and NULs around it. */
  text(field: string): string {
    const value = this.values.get(field);
    return typeof value === 'string' ? value.split('\0', 1)[0]!.trim() : '';
  }

  /** Gives a text that is stored between quotes, without them. */
  quoted(field: string): string {
    return this.text(field).replace(/^(["'])(.*)\1$/s, '$2');
  }

  /** Gives the value in a line of EXPR such as `Alias = "orders"`, or empty text if there is no such line. */
  property(name: string): string {
    const line = this.text('EXPR')
      .split(/[\r\n]+/)
      .find((one) => one.split('=', 1)[0]!.trim().toUpperCase() === name.toUpperCase());
    return (line?.slice(line.indexOf('=') + 1) ?? '')
      .trim()
      .replace(/^(?:"(.*)"|'(.*)'|\[(.*)\])$/, '$1$2$3');
  }
}

/** The records of a design for one platform. */
export interface DesignRecords {
  readonly path: string;
  readonly isForDos: boolean;
  readonly records: readonly DesignRecord[];
}

function recordsOf(path: string, table: Table): DesignRecord[] {
  if (!table.fieldNamed('OBJTYPE') || !table.fieldNamed('EXPR'))
    throw damaged(path, 'it is not a design of FoxPro');
  if (!table.memoFile)
    throw new UserError(
      `${basename(path)} cannot be printed without its memo file ${basename(path).replace(/x$/, 't').replace(/X$/, 'T')}, which is missing or damaged. Put it beside the design.`,
    );
  sizeWithin(path, 'the number of its objects', table.recordCount, 1, MOST_RECORDS);
  if (table.recordCount < table.header.bytes.readUInt32LE(STATED_COUNT_AT))
    throw damaged(path, 'its end is cut off');
  const cursor = new Cursor(table);
  const fields = table.fields.filter(({ name }) => FIELDS.has(name));
  const typeField = table.fieldNamed('OBJTYPE')!;
  const records: DesignRecord[] = [];
  table.onValueFault = ({ recno, field, isNote }) => {
    if (!isNote && table.fieldNamed(field)?.kind.isMemo)
      throw damaged(path, `the memo ${field} of its record ${recno} cannot be read`);
  };
  for (let recno = 1; recno <= table.recordCount; recno++) {
    cursor.goTo(recno);
    if (cursor.isDeleted) continue;
    // These two records keep a printer's settings and compiled code in TAG2.
    const type = typeField.reader.value(cursor);
    const isBinary = (name: string): boolean =>
      type === OBJECT_TYPES.report
        ? name.startsWith('TAG')
        : type === OBJECT_TYPES.dataEnvironment && name === 'TAG2';
    const values = fields
      .filter(({ name }) => !isBinary(name))
      .map(({ name, reader }) => [name, reader.value(cursor)] as const);
    records.push(new DesignRecord(new Map(values)));
  }
  return records;
}

/**
 * Reads a .frx or .lbx file. Of a design that has several platforms, FoxPro 2's is read for DOS, since that is laid out
 * in cells. Visual FoxPro keeps the records for DOS but never changes them, so its design is read for Windows.
 */
export function readDesignRecords({ access, options }: Workspace, path: string): DesignRecords {
  const table = attempt(() => access.openTable(path, { isReadOnly: true, encoding: options.encoding }));
  if (table instanceof UserError)
    throw damaged(path, 'it is not a design of FoxPro 2 or Visual FoxPro, or its start is damaged');
  try {
    const all = recordsOf(path, table);
    const platformOf = (record: DesignRecord): string => record.text('PLATFORM').toUpperCase() || 'DOS';
    const heads = all.filter(({ type }) => type === OBJECT_TYPES.report || type === OBJECT_TYPES.labels);
    const preferred = table.fieldNamed('USER')
      ? ['WINDOWS', 'MAC', 'DOS', 'UNIX']
      : ['DOS', 'UNIX', 'WINDOWS', 'MAC'];
    const platform = preferred.find((name) => heads.some((head) => platformOf(head) === name));
    if (!platform) throw damaged(path, 'the record that describes its page is missing');
    return {
      path,
      isForDos: platform === 'DOS' || platform === 'UNIX',
      // Visual FoxPro leaves the platform of some records blank.
      records: all.filter((record) => [platform, ''].includes(record.text('PLATFORM').toUpperCase())),
    };
  } finally {
    table.close();
  }
}
