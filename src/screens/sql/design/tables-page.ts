import { TYPE_NAMES } from '../../../base/value.ts';
import { fullName } from '../../../data/field.ts';
import { conditionOf, deleteLine, linesOf } from '../../../query/conditions/lines.ts';
import {
  isSameSql,
  tableSql,
  withColumns,
  type Design,
  type DesignTable,
} from '../../../sql/design/design.ts';
import { SQL_NOTATION } from '../../../sql/design/sql-notation.ts';
import { sqlField } from '../../../sql/writing/sql-spelling.ts';
import { fitted } from '../../../widgets/text-width.ts';
import { chooseFurtherTable } from './choose-join.ts';
import { ListPage, type PageRow } from './design-page.ts';
import { aliasOf } from './design-tables.ts';
/** Is the page on which tables are added, and their fields are ticked to become columns. */
export class TablesPage extends ListPage {
  readonly title = 'Tables';
  readonly about = 'A adds a table. Enter ticks a field as a column; with none, all are shown.';

  async add(): Promise<void> {
    const { draft } = this;
    const { tables } = draft.design;
    const { table, on } = (await chooseFurtherTable(draft, tables)) ?? {};
    if (!table) return;
    const row = this.rows().length;
    draft.change({ tables: [...tables, { ...table, join: 'inner', on: on ? [on] : [] }] });
    this.scroller.moveTo(row);
  }

  protected rows(): PageRow[] {
    return this.draft.design.tables.flatMap((table) => {
      const fields = this.draft.tables.tableOf(table)?.fields ?? [];
      const names = fields.map((field) => field.longName ?? field.label);
      const heading = {
        text: tableSql(table),
        name: aliasOf(table),
        change: () => this.tick(table, names),
        remove: () => this.removeTable(table),
      };
      return [
        heading,
        ...fields.map((field, index) => ({
          text: `  [${this.columnsOf(table, names[index]!).length > 0 ? 'x' : ' '}] ${fitted(fullName(field), 24)} ${TYPE_NAMES[field.kind.valueType]}`,
          name: `${aliasOf(table)}.${fullName(field)}`,
          change: () => this.tick(table, [names[index]!]),
        })),
      ];
    });
  }

  /** Gives the columns that are this field and nothing more. */
  private columnsOf(table: DesignTable, name: string): Design['columns'] {
    const spellings = [sqlField(aliasOf(table), name), `${aliasOf(table)}.${name}`, name];
    return this.draft.design.columns.filter(({ text }) => spellings.some((one) => isSameSql(one, text)));
  }

  /** Ticks these fields, or clears them if all are ticked. */
  private tick(table: DesignTable, names: readonly string[]): void {
    const { design } = this.draft;
    const missing = names.filter((name) => this.columnsOf(table, name).length === 0);
    const ticked = names.flatMap((name) => this.columnsOf(table, name));
    const columns =
      missing.length > 0
        ? [...design.columns, ...missing.map((name) => ({ text: sqlField(aliasOf(table), name) }))]
        : design.columns.filter((column) => !ticked.includes(column));
    this.draft.change(withColumns(design, columns));
  }

  /** Removes a table, and every part of the design that names it. */
  private async removeTable(table: DesignTable): Promise<void> {
    const { design, desk } = this.draft;
    const alias = aliasOf(table);
    const question = 'The columns, criteria and joins that name it go too.';
    if (!(await desk.session.confirm(`Remove ${alias}?`, question))) return;
    const mention = new RegExp(`(^|[^\\w.])"?${alias.replace(/\W/g, '.')}"?\\.`, 'i');
    const isLast = design.tables.length === 1;
    const stays = (text: string): boolean => !isLast && !mention.test(text);
    const without = (condition: string): string => {
      const lines = linesOf(condition, SQL_NOTATION);
      return conditionOf(
        lines.reduceRight((rest, { text }, index) => (stays(text) ? rest : deleteLine(rest, index)), lines),
        SQL_NOTATION,
      );
    };
    this.draft.change({
      tables: design.tables
        .filter((one) => one !== table)
        .map((one) => ({ ...one, on: one.on.filter(stays) })),
      columns: design.columns.filter(({ text }) => stays(text)),
      where: without(design.where),
      groupBy: design.groupBy.filter(stays),
      having: without(design.having),
      orderBy: design.orderBy.filter(({ text }) => stays(text)),
    });
  }
}
