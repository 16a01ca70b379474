// Lists every key of a report or label file. The reader, the designer and its help all go by this table.
import { LABEL_SHEETS, PAPERS } from './paper.ts';

/** Describes one key of a design file. */
export interface DesignKey {
  readonly title: string;
  readonly help: string;
  /** The kind of value that the key takes, or a list of the words that it may be. */
  readonly takes: 'text' | 'expression' | 'total' | 'area' | 'flag' | 'number' | readonly string[];
}

const key = (title: string, takes: DesignKey['takes'], help: string): DesignKey => ({ title, takes, help });
const BAND = 'Left|middle|right, with {title}, {query}, {date}, {page} and {pages}';
const ROWS = {
  condition: key(
    'Only rows where',
    'expression',
    'A condition on top of the query. It can use values that are asked for',
  ),
  order: key('Order', 'expression', 'In place of the order of the rows on screen'),
  paper: key('Paper', Object.keys(PAPERS), 'The size of the sheet, if not that of the paper setting'),
};

/** The keys of each section. In all sections but `report` and `label`, the first key is required. */
export const DESIGN_KEYS = {
  report: {
    title: key('Title', 'text', "With none, the query's description is the title"),
    header: key('Page header', 'text', BAND),
    footer: key('Page footer', 'text', BAND),
    layout: key('Layout', ['table', 'form'], 'A line for each row, or a line for each field'),
    summary: key('Summary only', 'flag', 'Leave the rows out, and show each group with its totals'),
    children: key(
      'Child rows',
      'area',
      "A related table. Columns that read it show all of each parent's records",
    ),
    ...ROWS,
  },
  label: {
    sheet: key(
      'Sheet',
      [...Object.keys(LABEL_SHEETS), 'custom'],
      "Avery's number. The sizes below override its own",
    ),
    start: key('Start at label', 'number', 'For a sheet that is partly used. Labels count across, then down'),
    across: key('Labels across', 'number', 'How many there are in a row'),
    down: key('Labels down', 'number', 'How many rows there are'),
    width: key('Width', 'number', 'Of one label, in millimetres'),
    height: key('Height', 'number', 'From the top of one label to the top of the next, in millimetres'),
    gap: key('Gap', 'number', 'Between labels in a row, in millimetres'),
    left: key('Left margin', 'number', 'In millimetres. With none, the labels are centred'),
    top: key('Top margin', 'number', 'In millimetres. With none, the labels are centred'),
    ...ROWS,
  },
  column: {
    expression: key('Value', 'expression', 'A field of any work area, or an expression'),
    heading: key('Heading', 'text', "With none, the field's name"),
    picture: key('Picture', 'text', 'Such as 999,999.99 or @!'),
    width: key('Width', 'number', 'Longer text is wrapped. A longer number widens the column'),
    once: key('Leave out repeats', 'flag', 'Show a value only where it differs from the one above'),
  },
  group: {
    key: key('Group by', 'expression', 'Rows with the same value stand together, in its order'),
    header: key('Header', 'expression', 'What stands above the group, if not its value'),
    footer: key('Footer', 'expression', 'What stands before its totals, if not its value'),
    newpage: key('New page', 'flag', 'Start each group on a page of its own'),
    descending: key('Highest first', 'flag', 'Turn the order of the groups round'),
  },
  total: { expression: key('Total', 'total', 'Worked out for each group, and for all rows') },
  line: { expression: key('Value', 'expression', 'A line of the label. A blank one is closed up') },
  question: {
    name: key('Name', 'text', 'Expressions write it m->NAME, and titles {NAME}'),
    type: key('Type', ['C', 'N', 'D', 'T', 'L'], 'Text, a number, a date, a date-time or a logical'),
  },
} as const satisfies Record<string, Record<string, DesignKey>>;

/** The name of a section of a design file. */
export type SectionName = keyof typeof DESIGN_KEYS;
/** The kind of a design, which is also the name of its file's first section. */
export type DesignKind = 'report' | 'label';

/** The sections that may follow the first in each kind of design. */
export const PARTS: Readonly<Record<DesignKind, readonly SectionName[]>> = {
  report: ['column', 'group', 'total', 'question'],
  label: ['line', 'question'],
};
