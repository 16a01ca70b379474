// Builds the XML parts of a workbook, other than its one sheet.
import { escapedMarkup } from './markup.ts';

/** The declaration that starts every part. */
export const XML_START = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
/** The XML namespace of sheets and workbooks. */
export const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
/** The name of the sheet's part in the zip file. */
export const SHEET_PART = 'xl/worksheets/sheet1.xml';
/**
 * The numbers of the cell styles. Style 0 is for plain cells, and each column has a style of its own after the
 * headings'.
 */
export const STYLE = { heading: 1, firstColumn: 2 };

const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const LINKS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const FIRST_OWN_FORMAT = 164;
const LONGEST_SHEET_NAME = 31;

function links(...targets: [kind: string, part: string][]): string {
  const lines = targets.map(
    ([kind, part], index) => `<Relationship Id="rId${index + 1}" Type="${LINKS}/${kind}" Target="${part}"/>`,
  );
  return `<Relationships xmlns="${PACKAGE}/relationships">${lines.join('')}</Relationships>`;
}

function styles(formats: readonly string[]): string {
  const codes = formats.map(
    (format, index) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + index}" formatCode="${format}"/>`,
  );
  const own = formats.map(
    (_, index) =>
      `<xf numFmtId="${FIRST_OWN_FORMAT + index}" fontId="0" fillId="0" borderId="0" applyNumberFormat="1"/>`,
  );
  const font = (more: string): string => `<font>${more}<sz val="11"/><name val="Calibri"/></font>`;
  return `<styleSheet xmlns="${MAIN}"><numFmts count="${codes.length}">${codes.join('')}</numFmts>
<fonts count="2">${font('')}${font('<b/>')}</fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="${own.length + STYLE.firstColumn}"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" applyFont="1"/>${own.join('')}</cellXfs></styleSheet>`;
}

/** Gives the text of each part by its name. `formats` has a number format for each column. */
export function workbookParts(title: string, formats: readonly string[]): Record<string, string> {
  const name =
    [...title.replace(/[\\/?*[\]:'\p{Cc}]/gu, '_')].slice(0, LONGEST_SHEET_NAME).join('') || 'Sheet1';
  const override = (part: string, kind: string): string =>
    `<Override PartName="/${part}" ContentType="${CONTENT}.${kind}+xml"/>`;
  return {
    '[Content_Types].xml': `<Types xmlns="${PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${override('xl/workbook.xml', 'sheet.main')}${override(SHEET_PART, 'worksheet')}${override('xl/styles.xml', 'styles')}</Types>`,
    '_rels/.rels': links(['officeDocument', 'xl/workbook.xml']),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}"><bookViews><workbookView/></bookViews>
<sheets><sheet name="${escapedMarkup(name)}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': links(['worksheet', 'worksheets/sheet1.xml'], ['styles', 'styles.xml']),
    'xl/styles.xml': styles(formats),
  };
}
