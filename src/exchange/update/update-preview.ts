// This file turns what an update would do into rows, one for each value that changes and one for each record that is added.
import { BLANK, fullName, type Field, type RecordBytes } from '../../data/field.ts';
import { ResultTable } from '../../data/result-table.ts';
import { hasChanged } from '../../data/writing/records.ts';
import { NULL_TEXT } from '../../engine/changes/record-texts.ts';
import type { Validator } from '../../engine/changes/validator.ts';
import { fieldColumn, shownCell } from '../../engine/rows/columns.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import type { Rules } from '../../query/rules.ts';
import type { UpdateRequest } from './update-request.ts';

/** These are the names of the preview's columns for scripts, which are those of "dbfdesk diff". */
export const PREVIEW_NAMES = ['change', 'key', 'recno', 'field', 'old', 'new'] as const;

const MEMORY_BYTES = 4 * 1024 * 1024;

/** Gathers the rows of a preview, up to `most` of them. The caller closes `rows`. */
export class UpdatePreview {
  readonly rows: ResultTable;

  constructor(
    private readonly request: UpdateRequest,
    private readonly rules: Rules,
    names: readonly string[],
    private readonly most = Infinity,
  ) {
    const columns = names.map((name, index) =>
      PREVIEW_NAMES[index] === 'recno'
        ? { name, type: 'N' as const, decimals: 0 }
        : { name, type: 'C' as const, usualLength: 12 },
    );
    this.rows = new ResultTable(columns, request.table.encoding, MEMORY_BYTES);
  }

  /** Starts the rows afresh, and gives the validator that adds to them. */
  readonly watch = (keyText: (record: RecordBytes) => string): Validator => {
    const { table, matches, key } = this.request;
    const { cursor, current } = recordScope(table);
    const rules = { ...this.rules, century: true };
    const fields = matches
      .map(({ field }) => field)
      .filter((field) => !key.some((one) => one.field === field));
    const columns = new Map(fields.map((field) => [field, fieldColumn(current, field)]));
    const textOf = (record: RecordBytes, field: Field): string => {
      const column = columns.get(field)!;
      cursor.standOn(record);
      return column.expression.value() === null ? NULL_TEXT : shownCell(column.cell(), column, rules);
    };
    this.rows.close();
    const see = (old: RecordBytes | undefined, fresh: RecordBytes): void => {
      if (this.rows.recordCount >= this.most) return;
      if (!old) {
        const values = fields.map((field) => textOf(fresh, field)).filter(Boolean);
        return this.add(['added', keyText(fresh), BLANK, '', '', values.join(' | ')]);
      }
      for (const field of fields.filter((one) => hasChanged(one, old, fresh)))
        this.add([
          'changed',
          keyText(fresh),
          fresh.recno,
          fullName(field),
          textOf(old, field),
          textOf(fresh, field),
        ]);
    };
    return { see };
  };

  private add(row: readonly (string | number | typeof BLANK)[]): void {
    if (this.rows.recordCount >= this.most) return;
    row.forEach((value, index) => this.rows.set(index, value));
    this.rows.addRow();
  }
}
