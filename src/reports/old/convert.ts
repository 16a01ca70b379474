// Makes one of our own designs out of an old one, and says what it could not carry over.
import { basename } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { counted, excerpt } from '../../base/wording.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { Part } from '../design.ts';
import type { Band, BandReport, ColumnReport, LineLabels, ReportField } from './old-design.ts';
import { readOldDesign } from './read-old-design.ts';

/** The parts of a new design, with a phrase for each thing of the old design that they leave out. */
export interface Conversion {
  readonly parts: Part[];
  readonly omissions: readonly string[];
}

const oneLine = (text: string): string => text.replace(/;?\s*[\r\n]\s*/g, ' ').trim();
const joined = (lines: readonly string[]): string | undefined =>
  oneLine(lines.map((line) => line.trim()).join(' ')) || undefined;
const on = (flag: boolean): string | undefined => (flag ? 'on' : undefined);
const phrases = (...all: (string | false)[]): string[] => all.filter((one) => one !== false);
const totalPart = (expression: string): Part => ({ name: 'total', values: { expression } });
const linePart = (expression: string): Part => ({
  name: 'line',
  values: { expression: oneLine(expression) },
});
const fieldsOf = (band: Band | undefined): ReportField[] =>
  (band?.objects ?? [])
    .filter((object) => object.kind === 'field')
    .sort((a, b) => a.row - b.row || a.x - b.x);

function ofColumns(design: ColumnReport): Conversion {
  const columns = design.columns.filter(({ expression }) => expression !== '');
  const parts: Part[] = [
    { name: 'report', values: { title: joined(design.title), summary: on(design.isSummary) } },
    ...columns.map(({ expression, heading, width, decimals }): Part => {
      const picture =
        decimals > 0 && decimals < width
          ? `${'9'.repeat(width - decimals - 1)}.${'9'.repeat(decimals)}`
          : undefined;
      return {
        name: 'column',
        values: { expression, heading: joined(heading), picture, width: String(width) },
      };
    }),
    ...design.groups.map(({ key }, level): Part => ({
      name: 'group',
      values: { key, newpage: on(level === 0 && design.groupStartsPage) },
    })),
    ...columns
      .filter(({ isTotalled }) => isTotalled)
      .map(({ expression }) => totalPart(`SUM(${expression})`)),
  ];
  const omissions = phrases(
    'the size and margins of the page',
    design.groups.some(({ heading }) => heading.trim() !== '') && "the wording of the groups' headings",
    design.isDoubleSpaced && 'double spacing',
    design.isPlain && 'the plain page',
  );
  return { parts, omissions };
}

function ofLabels({ lines, across }: Pick<LineLabels, 'lines' | 'across'>): Conversion {
  // A comma outside quotes and brackets joins two values with a blank, which our own lines write as a sum.
  const summed = (line: string): string => {
    const items = splitList(line);
    return items.length > 1 ? items.map((item) => `TRIM(TRANSFORM(${item}))`).join(' + " " + ') : line;
  };
  const sheet = across >= 3 ? '5160' : '5162';
  return {
    parts: [{ name: 'label', values: { sheet } }, ...lines.filter(Boolean).map(summed).map(linePart)],
    omissions: [`the size of the labels (Avery ${sheet} is chosen)`],
  };
}

/** Gives the text that stands over a field in the headers, from the lowest line that has any. */
function headingOver(
  { x, width }: ReportField,
  { pageHeader, columnHeader, groups }: BandReport,
): string | undefined {
  const over = [pageHeader, columnHeader, ...groups.map(({ header }) => header)].flatMap((band) =>
    (band?.objects ?? [])
      .flatMap((one) =>
        one.kind === 'text' && one.x < x + width && one.x + one.width > x && one.width < 2 * width + 12
          ? one
          : [],
      )
      .filter(({ lines }) => /[\p{L}\d]/u.test(lines.join('')))
      .sort((a, b) => a.row - b.row),
  );
  return joined(over.at(-1)?.lines ?? []);
}

function ofBands(design: BandReport): Conversion {
  const { groups, variables, title, pageHeader, summary } = design;
  const ownNames = new Set(['_PAGENO', '_PAGETOTAL', ...variables.map(({ name }) => name)]);
  const isPortable = ({ expression }: ReportField): boolean =>
    expression !== '' &&
    !expression
      .toUpperCase()
      .split(/\W+/)
      .some((word) => ownNames.has(word));
  const inDetail = design.details.flatMap(({ band }) => fieldsOf(band));
  const columns = inDetail.filter((field) => isPortable(field) && !field.aggregate);
  const others = [
    title,
    pageHeader,
    ...groups.flatMap(({ header, footer }) => [header, footer]),
    design.pageFooter,
    summary,
  ].flatMap(fieldsOf);
  const isTotal = (field: ReportField): boolean => field.aggregate !== undefined && isPortable(field);
  const totals = others
    .filter(isTotal)
    .map(({ aggregate, expression }) =>
      aggregate === 'CNT' ? 'COUNT()' : `${aggregate}(${oneLine(expression)})`,
    );
  const lost = [
    ...inDetail.filter((field) => !columns.includes(field)),
    ...others.filter((field) => !isTotal(field)),
  ];
  const omissions = phrases(
    'the places and fonts of its objects, and its lines, boxes and other fixed text',
    ...design.omissions,
    lost.length > 0 &&
      `${counted(lost.length, 'field')} (${excerpt(lost.map(({ expression }) => oneLine(expression)).join(', '), 120)})`,
    variables.length > 0 && `its variables (${excerpt(variables.map(({ name }) => name).join(', '), 80)})`,
    columns.some(({ printWhen }) => printWhen !== '') && 'the conditions for printing its fields',
    design.environment.tables.length > 1 && 'the tables and relations that it opens',
  );
  if (/\.lbx$/i.test(design.path)) {
    const rows = [...new Set(columns.map(({ row }) => row))].map((row) =>
      columns.filter((field) => field.row === row),
    );
    const lines = rows.map((fields) =>
      fields.map(({ expression }) => `TRIM(TRANSFORM(${expression}))`).join(' + " " + '),
    );
    const { parts, omissions: sizes } = ofLabels({ lines, across: design.page.columnCount });
    return { parts, omissions: [...sizes, ...omissions] };
  }
  const titles = [title, pageHeader]
    .flatMap((band) => band?.objects ?? [])
    .flatMap((one) => (one.kind === 'text' && /\p{L}{3}/u.test(one.lines.join('')) ? one : []));
  const [topmost] = titles.filter(({ row }) => row <= 2).sort((a, b) => b.width - a.width);
  const parts: Part[] = [
    {
      name: 'report',
      values: { title: joined(topmost?.lines ?? []), summary: on(design.isSummary || columns.length === 0) },
    },
    ...columns.map((field): Part => ({
      name: 'column',
      values: {
        expression: oneLine(field.expression),
        heading: headingOver(field, design),
        picture: field.picture || undefined,
        once: on(field.repeatsAfter !== undefined),
      },
    })),
    ...groups
      .filter(({ key }) => key !== '')
      .map(({ key, header }): Part => ({
        name: 'group',
        values: { key: oneLine(key), newpage: on(header.startsPage) },
      })),
    ...[...new Set(totals)].map(totalPart),
  ];
  return { parts, omissions };
}

/** Reads an old design and converts it. It throws for one of dBASE IV, which is a program. */
export function converted(workspace: Workspace, path: string): Conversion {
  const design = readOldDesign(workspace, path);
  if (design.kind === 'generated')
    throw new UserError(
      `${basename(design.path)} is a program of dBASE IV, which can be run but not converted. Design it again with Print, New.`,
    );
  return design.kind === 'columns'
    ? ofColumns(design)
    : design.kind === 'labels'
      ? ofLabels(design)
      : ofBands(design);
}

/** Words what a conversion leaves out, as a sentence. */
export function omissionsText({ omissions }: Conversion): string {
  return `The conversion leaves out ${omissions.join('; ')}.`;
}
