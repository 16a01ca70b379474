// This file has the designer's pages for its tables and for the joins between them.
import { stemOf } from '../../../base/files/find-file.ts';
import { UserError } from '../../../base/user-error.ts';
import { TYPE_NAMES } from '../../../base/value.ts';
import { withoutRepeats } from '../../../data/build-fields.ts';
import { fullName } from '../../../data/field.ts';
import { isSameFile } from '../../../engine/connection.ts';
import { conditionOf, deleteLine, linesOf } from '../../../query/conditions/lines.ts';
import { parse } from '../../../query/syntax/parser.ts';
import {
  isSameSql,
  namesOf,
  tableSql,
  withColumns,
  type Design,
  type DesignTable,
  type TableName,
} from '../../../sql/design/design.ts';
import { SQL_NOTATION } from '../../../sql/design/sql-notation.ts';
import { plainSql, sqlField } from '../../../sql/writing/sql-spelling.ts';
import type { Item } from '../../../widgets/list-popup.ts';
import { fitted } from '../../../widgets/text-width.ts';
import { folderLinks } from '../../../workspace/links/folder-links.ts';
import { linkedTables } from '../../../workspace/links/follow-link.ts';
import { describeLink } from '../../../workspace/links/table-link.ts';
import { tableNames } from '../table-names.ts';
import { askSql, chooseSql } from './choose-sql.ts';
import type { DesignDraft } from './design-draft.ts';
import { ListPage, type PageRow } from './design-page.ts';
import { aliasOf } from './design-tables.ts';

const SIGNS = Object.entries({
  '=': 'matches',
  '<>': 'does not match',
  '<': 'is before',
  '<=': 'is before or matches',
  '>': 'is after',
  '>=': 'is after or matches',
}).map(([sign, label]) => ({ label, detail: sign, aliases: [sign], value: sign }));

/** Asks for a field of an earlier table, a comparison, and a field of `table`. Gives the test as SQL. */
async function choosePair(
  draft: DesignDraft,
  earlier: readonly TableName[],
  table: TableName,
): Promise<string | undefined> {
  const builder = draft.builder(earlier);
  const left = await chooseSql(builder, { title: `Match ${aliasOf(table)} with` });
  const help = 'Tables are nearly always joined where two fields match.';
  const sign =
    left && (await draft.desk.session.pickFrom(left, SIGNS, { help, placement: builder.placement }));
  if (!left || !sign) return undefined;
  const { type } = await draft.sideOf(left);
  const current = `${aliasOf(table)}.${namesOf(left)[0]?.name}`;
  const right = await chooseSql(draft.builder([table]), { title: `${left} ${sign}`, types: [type], current });
  return right && `${left} ${sign} ${right}`;
}

/** Asks for one more table, the linked ones first, and gives it with the test that ties it to the others. */
export async function chooseFurtherTable(
  draft: DesignDraft,
  others: readonly TableName[],
): Promise<{ table: TableName; on: string | undefined } | undefined> {
  const { desk, tables, sql } = draft;
  const { session, workspace } = desk;
  const links =
    others.length > 0 ? await session.wait('Looking for links', folderLinks(workspace, sql.folder)) : [];
  const paths = others.map((one) => tables.tableOf(one)?.path ?? '');
  const linked = others.flatMap((from, index) =>
    linkedTables(links, paths[index]!).map((to) => ({ from, to })),
  );
  type Choice = { readonly name: string } & Partial<(typeof linked)[number]>;
  const items: Item<Choice>[] = [
    ...linked
      .filter(
        ({ from, to }) =>
          !paths.some((path) => isSameFile(path, to.path)) ||
          isSameFile(to.path, paths[others.indexOf(from)]!),
      )
      .map((way) => ({
        label: stemOf(way.to.path).toLowerCase(),
        detail: describeLink(way.to.link),
        note: `This link is ${way.to.link.reason}.`,
        value: { name: stemOf(way.to.path).toLowerCase(), ...way },
      })),
    ...tableNames(workspace, sql.folder).map((name) => ({
      label: name,
      detail: others.length > 0 ? 'by fields that you pick next' : undefined,
      value: { name },
    })),
  ];
  const choice = await session.pickFrom<Choice>('Add which table?', items, {
    help: 'A table that is linked to those in the design is joined by that link. You can also type the name of a CSV file or a workbook.',
    placement: draft.builder().placement,
    fallback: (typed) => ({ label: typed, detail: 'as typed', value: { name: typed.trim() } }),
  });
  if (!choice) return undefined;
  const { name, from, to } = choice;
  const alias = withoutRepeats([...others.map(aliasOf), aliasOf({ name })])
    .at(-1)!
    .toLowerCase();
  const table = { name, alias: alias === name.toLowerCase() ? undefined : alias };
  await draft.open(table);
  const keyIn = (one: TableName, key: string): string => plainSql(parse(key), tables.scopeOf([one]));
  if (from && to) return { table, on: `${keyIn(table, to.on)} = ${keyIn(from, to.key)}` };
  const on = others.length > 0 ? await choosePair(draft, others, table) : undefined;
  return others.length > 0 && on === undefined ? undefined : { table, on };
}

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

function joinWords(join: DesignTable['join'], alias: string): string {
  return {
    inner: 'Only rows that match',
    left: `Also rows with no match in ${alias}`,
    right: `Also ${alias} rows with no match`,
    full: 'Also rows with no match, from both sides',
  }[join];
}

/** Is the page that says how each table's rows are paired with those of the tables before it. */
export class JoinsPage extends ListPage {
  readonly title = 'Joins';
  readonly about = 'Enter on a table says whether rows with no match are kept. A adds a pair.';

  async add(): Promise<void> {
    const { tables } = this.draft.design;
    if (tables.length < 2) throw new UserError('A join needs two tables. Add another on the page Tables.');
    const index = tables.slice(1).flatMap((table, at) => this.rowsOf(table, at + 1).map(() => at + 1))[
      this.scroller.index
    ]!;
    const table = tables[index]!;
    if (table.using) throw new UserError('This table is joined by USING. Delete that line first.');
    const pair = await choosePair(this.draft, tables.slice(0, index), table);
    if (pair) this.store(index, { on: [...table.on, pair] });
  }

  protected rows(): PageRow[] {
    return this.draft.design.tables.flatMap((table, index) => (index === 0 ? [] : this.rowsOf(table, index)));
  }

  private store(index: number, parts: Partial<DesignTable>): void {
    const { tables } = this.draft.design;
    this.draft.change({ tables: tables.with(index, { ...tables[index]!, ...parts }) });
  }

  private rowsOf(table: DesignTable, index: number): PageRow[] {
    const { draft } = this;
    const { on, using, join } = table;
    const pairRow = (text: string, at: number): PageRow => ({
      text: `    ${at === 0 ? 'where' : '  and'} ${text}`,
      name: text,
      change: async () => {
        const isPair = /^[\w."]+ *[<=>]+ *[\w."]+$/.test(text);
        const pair = await (isPair
          ? choosePair(draft, draft.design.tables.slice(0, index), table)
          : askSql(draft.builder(), 'The test as SQL', text));
        if (pair)
          this.store(index, {
            on: on.with(at, /\bOR\b/i.test(pair) && !pair.startsWith('(') ? `(${pair})` : pair),
          });
      },
      remove: () => this.store(index, { on: on.toSpliced(at, 1) }),
    });
    const kind = (): Promise<void> => this.changeKind(table, index);
    const others = using
      ? [
          {
            text: `    where both have the same ${using.join(', ')}`,
            change: kind,
            remove: () => this.store(index, { using: undefined }),
          },
        ]
      : on.length === 0
        ? [
            {
              text: '    Every row is paired with every other. Press A to pick the fields to match.',
              change: () => this.add(),
            },
          ]
        : on.map(pairRow);
    return [
      { text: `${aliasOf(table)}: ${joinWords(join, aliasOf(table))}`, name: aliasOf(table), change: kind },
      ...others,
    ];
  }

  private async changeKind(table: DesignTable, index: number): Promise<void> {
    const { desk, placement } = this.draft.builder();
    const items = (['inner', 'left', 'right', 'full'] as const).map((join) => ({
      label: joinWords(join, aliasOf(table)),
      detail: `${join.toUpperCase()} JOIN`,
      aliases: [join],
      value: join,
    }));
    const help = "A row that is kept without a match has blanks in the other side's columns.";
    const join = await desk.session.pickFrom('Which rows are kept?', items, {
      help,
      placement,
      current: table.join,
    });
    if (join) this.store(index, { join });
  }
}
