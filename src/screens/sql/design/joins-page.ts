import { UserError } from '../../../base/user-error.ts';
import type { DesignTable } from '../../../sql/design/design.ts';
import { choosePair } from './choose-join.ts';
import { askSql } from './choose-sql.ts';
import { ListPage, type PageRow } from './design-page.ts';
import { aliasOf } from './design-tables.ts';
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
