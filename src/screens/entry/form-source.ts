// This file writes the generated form as a .wfm file, for the user to start from.
import { UNKNOWN_TYPE } from '../../data/field-types/text.ts';
import { fullName, type Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../../engine/connection.ts';
import { recordValidatorOf } from '../../engine/constraints/table-constraints.ts';
import { captionsOf } from '../../engine/field-names.ts';
import { sqlText } from '../../query/sql/sql-tokens.ts';
import { textLiteral } from '../../query/syntax/print-tree.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { typedWidthOf } from './field-entry.ts';

const [FIRST_COLUMN, WIDEST_FIELD, MEMO_ROWS] = [1, 50, 4];

function block(
  name: string,
  kind: string,
  properties: Readonly<Record<string, string | number | undefined>>,
): string {
  const lines = Object.entries(properties).flatMap(([key, value]) =>
    value === undefined ? [] : `      ${key} = ${value}\n`,
  );
  return `   this.${name} = new ${kind}(this)\n   with (this.${name})\n${lines.join('')}   endwith\n`;
}

function widthFor(field: Field, picture: string | undefined): number {
  return Math.min(WIDEST_FIELD, Math.max(typedWidthOf(field, field.length), picture?.length ?? 0));
}

/** Returns the source of a form with a control for each field. Fields that hold bytes are left out. */
export function formSource(table: Table, alias: string, connection: Connection): string {
  const validator = recordValidatorOf(connection, table);
  const fields = table.fields.filter(({ kind }) => !kind.isBinary && kind !== UNKNOWN_TYPE);
  const captions = captionsOf(table);
  const titleOf = (field: Field): string => captions.get(field) ?? fullName(field);
  const left = FIRST_COLUMN + 2 + Math.max(0, ...fields.map((field) => widthOf(titleOf(field))));
  const name = `${alias.replace(/\W/g, '_').replace(/^\d/, '_$&')}Form`;
  let top = 1;
  const controls = fields.flatMap((field, index) => {
    const { kind } = field;
    const template = validator.templates.get(field);
    const id = /^\w+$/.test(field.name) ? field.name : index + 1;
    const height = kind.isMemo ? MEMO_ROWS : 1;
    const place = { top: (top += height) - height };
    return [
      block(`LABEL_${id}`, 'TEXTLABEL', { text: textLiteral(titleOf(field)), left: FIRST_COLUMN, ...place }),
      block(`FIELD_${id}`, kind.isMemo ? 'EDITOR' : kind.valueType === 'L' ? 'CHECKBOX' : 'ENTRYFIELD', {
        dataLink: `form.QUERY1.rowset.fields[${textLiteral(field.longName ?? field.label)}]`,
        left,
        ...place,
        width: widthFor(field, template?.places),
        height,
        picture: template && textLiteral(template.picture),
        required: validator.required.has(field) ? 'true' : undefined,
        enabled: field.counter && 'false',
      }),
    ];
  });
  const width = left + 1 + Math.max(0, ...fields.map((field) => widthFor(field, undefined)));
  return [
    `** END HEADER -- do not remove this line\nparameter bModal\nlocal f\nf = new ${name}()\nif (bModal)\n   f.readModal()\nelse\n   f.open()\nendif\n`,
    `class ${name} of FORM\n   with (this)\n      text = ${textLiteral(alias)}\n      width = ${width}\n      height = ${top + 1}\n   endwith\n`,
    block('QUERY1', 'QUERY', {
      sql: textLiteral(`select * from ${sqlText(table.fileName)}`),
      active: 'true',
    }),
    ...controls,
    '   this.rowset = this.QUERY1.rowset\nendclass\n',
  ].join('\n');
}
