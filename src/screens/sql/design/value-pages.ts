// This file has the designer's pages that list values: the columns, the groups and the order.
import {
  isSameSql,
  isSummary,
  valueOfKey,
  withColumns,
  type DesignColumn,
  type DesignKey,
} from '../../../sql/design/design.ts';
import type { Item } from '../../../widgets/list-popup.ts';
import { fitted } from '../../../widgets/text-width.ts';
import { askSql, chooseSql, chooseSummary, summaryHeading, summaryItem } from './choose-sql.ts';
import { ListPage, mover, type PageRow } from './design-page.ts';

const VALUE_WIDTH = 44;
const MOST_ROWS = 1_000_000_000;

/** Gives the columns that are more than a field, as entries for the top of the field popup. */
export function calculatedItems(columns: readonly DesignColumn[]): Item<string>[] {
  return columns
    .filter(({ text }) => /[ (]/.test(text))
    .map(({ text, name }) => ({ label: text, detail: name, value: text }));
}

/** Is the page of the result's columns. */
export class ColumnsPage extends ListPage {
  readonly title = 'Columns';
  readonly about = "These are the result's columns. A adds a field, or a summary such as a total.";

  async add(): Promise<void> {
    const { columns } = this.draft.design;
    const builder = this.draft.builder();
    const text = await chooseSql(builder, { title: 'Column', more: [summaryItem(builder)] });
    if (text === undefined) return;
    this.store([
      ...columns,
      {
        text,
        name: summaryHeading(
          text,
          columns.map(({ name }) => name),
        ),
      },
    ]);
    this.scroller.moveTo(columns.length);
  }

  protected rows(): PageRow[] {
    const { columns, isDistinct } = this.draft.design;
    const rows = columns.map((column, index): PageRow => ({
      text:
        column.name === undefined ? column.text : `${fitted(column.text, VALUE_WIDTH)} headed ${column.name}`,
      name: column.text,
      change: async () => {
        const changed = await this.changed(column);
        if (changed) this.store(columns.with(index, changed));
      },
      remove: () => this.store(columns.toSpliced(index, 1)),
      move: mover(columns, index, (moved) => this.store(moved)),
    }));
    const distinct = {
      text: `[${isDistinct ? 'x' : ' '}] Show rows that are alike only once`,
      name: 'DISTINCT',
      change: () => this.draft.change({ isDistinct: !isDistinct }),
    };
    return [
      ...(rows.length > 0 ? rows : [{ text: 'All fields of all tables', change: () => this.add() }]),
      distinct,
    ];
  }

  private store(columns: readonly DesignColumn[]): void {
    this.draft.change(withColumns(this.draft.design, columns));
  }

  private async changed(column: DesignColumn): Promise<DesignColumn | undefined> {
    const builder = this.draft.builder();
    const { desk, placement } = builder;
    const withText = (text: string | undefined): DesignColumn | undefined =>
      text === undefined ? undefined : { ...column, text };
    const heading = async (): Promise<DesignColumn | undefined> => {
      const prompt = {
        title: 'Heading',
        proposed: column.name,
        placement,
        help: 'Leave it empty for the usual heading.',
      };
      return desk.session.ask(prompt, (typed) => ({ ...column, name: typed.trim() || undefined }));
    };
    const summary = async (): Promise<DesignColumn | undefined> =>
      withText(
        await chooseSummary(
          builder,
          isSummary(column.text) ? undefined : await this.draft.sideOf(column.text),
        ),
      );
    const isStar = column.text.endsWith('*');
    const items: Item<() => Promise<DesignColumn | undefined>>[] = [
      ...(isStar
        ? []
        : [
            { label: 'Heading', detail: 'Give the column a name', value: heading },
            { label: 'Summary', detail: 'Show its total, or the like, for each group', value: summary },
          ]),
      {
        label: 'Field',
        detail: 'Pick another field',
        value: async () => withText(await chooseSql(builder, { title: 'Column', current: column.text })),
      },
      {
        label: 'Text',
        detail: 'Type it as SQL',
        value: async () => withText(await askSql(builder, 'The column as SQL', column.text)),
      },
    ];
    return (await desk.session.pickFrom(column.text, items, { help: 'Pick what to change.', placement }))?.();
  }
}

/** Is the page of the values by which rows are grouped. */
export class GroupsPage extends ListPage {
  readonly title = 'Groups';
  readonly about = 'Rows that are alike in all of these become one row of the result.';

  async add(): Promise<void> {
    const { design } = this.draft;
    const text = await this.choose();
    if (text === undefined) return;
    const isShown = design.columns.some((column) => isSameSql(column.text, text));
    const columns =
      design.columns.length === 0
        ? [{ text }, { text: 'COUNT(*)' }]
        : isShown
          ? design.columns
          : [{ text }, ...design.columns];
    this.draft.change(withColumns({ ...design, groupBy: [...design.groupBy, text] }, columns));
    this.scroller.moveTo(Infinity);
  }

  protected rows(): PageRow[] {
    const { groupBy } = this.draft.design;
    const store = (list: readonly string[]): void => this.draft.change({ groupBy: list });
    /** A column that shows a key must follow it, or the statement could not run. */
    const replace = (index: number, texts: readonly string[]): void => {
      const { design } = this.draft;
      const columns = design.columns.flatMap((column) =>
        isSameSql(column.text, groupBy[index]!) ? texts.map((text) => ({ text })) : column,
      );
      this.draft.change(withColumns({ ...design, groupBy: groupBy.toSpliced(index, 1, ...texts) }, columns));
    };
    return groupBy.map((text, index) => ({
      text,
      change: async () => {
        const other = await this.choose(text);
        if (other !== undefined) replace(index, [other]);
      },
      remove: () => replace(index, []),
      move: mover(groupBy, index, store),
    }));
  }

  private choose(current?: string): Promise<string | undefined> {
    return chooseSql(this.draft.builder(), { title: 'Group by', current });
  }
}

/** Is the page of the order of the rows, and of how many are kept. */
export class SortingPage extends ListPage {
  readonly title = 'Sorting';
  readonly about = 'A adds a value to sort by. Enter switches between lowest and highest first.';

  async add(): Promise<void> {
    const { columns, orderBy } = this.draft.design;
    const builder = this.draft.builder();
    const text = await chooseSql(builder, { title: 'Sort by', first: calculatedItems(columns) });
    const items = [
      { label: 'Lowest first', value: false },
      { label: 'Highest first', value: true },
    ];
    const options = { help: 'Blank values come last in either order.', placement: builder.placement };
    const isDescending =
      text === undefined ? undefined : await builder.desk.session.pickFrom(text, items, options);
    if (text === undefined || isDescending === undefined) return;
    this.store([...orderBy, { text, isDescending, nulls: isDescending ? 'last' : undefined }]);
    this.scroller.moveTo(orderBy.length);
  }

  protected rows(): PageRow[] {
    const { orderBy, limit } = this.draft.design;
    const rows = orderBy.map((key, index): PageRow => ({
      text: `${fitted(valueOfKey(this.draft.design, key.text), VALUE_WIDTH)} ${key.isDescending ? 'highest' : 'lowest'} first`,
      name: key.text,
      change: () =>
        this.store(
          orderBy.with(index, {
            ...key,
            isDescending: !key.isDescending,
            nulls: key.isDescending ? undefined : 'last',
          }),
        ),
      remove: () => this.store(orderBy.toSpliced(index, 1)),
      move: mover(orderBy, index, (moved) => this.store(moved)),
    }));
    const kept = {
      text: limit ? `Keep the first ${limit} rows` : 'Keep all the rows',
      name: 'LIMIT',
      change: () => this.askLimit(),
      remove: () => this.draft.change({ limit: '' }),
    };
    return [...rows, kept];
  }

  private store(orderBy: readonly DesignKey[]): void {
    this.draft.change({ orderBy });
  }

  private async askLimit(): Promise<void> {
    const { desk, placement } = this.draft.builder();
    const prompt = {
      title: 'How many rows to keep',
      proposed: this.draft.design.limit,
      placement,
      help: 'Delete, on this line, keeps all the rows again.',
    };
    const count = await desk.session.askWholeNumber(prompt, 1, MOST_ROWS);
    if (count !== undefined) this.draft.change({ limit: String(count) });
  }
}
