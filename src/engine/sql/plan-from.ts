// Turns FROM into a list of tables with the conditions between them, and the columns that they offer.
import { stemOf } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { counted, excerpt, suggestion } from '../../base/wording.ts';
import type { Aliased, FromItem, JoinedTables, Named, Query } from '../../query/sql/query.ts';
import { callTree, chainTree, conjunctsOf, nameTree, trueTree } from '../../query/syntax/build-tree.ts';
import type { Tree } from '../../query/syntax/tree.ts';
import { Binder, type SourceColumn } from './bind-names.ts';
import { aliasesIn } from './bound-trees.ts';
import { joinOf, type Source } from './order-joins.ts';
import { columnsOfResult, type Enclosing, type Planned, type Planning } from './planning.ts';

/** The size that is guessed for the result of a subquery. */
const SUBQUERY_SIZE = 1000;

/** Tables that are joined, in no order yet. The conditions are those of their inner joins. */
export interface Tables {
  readonly sources: readonly Source[];
  readonly conditions: readonly Tree[];
  readonly columns: readonly SourceColumn[];
}

function recnoOf(alias: string): Tree {
  return { kind: 'sql', operator: 'RECNO', parts: [], detail: alias, at: 0, end: 0 };
}

/** Plans the FROM of one SELECT. */
export class FromPlanner {
  /** Counts the uses of an enclosing query's columns. */
  private outerUses = 0;
  private readonly enclosing: Enclosing;

  constructor(
    private readonly planning: Planning,
    { resolve, named }: Enclosing,
  ) {
    const counting: Enclosing['resolve'] = (name) => {
      const tree = resolve(name);
      if (tree) this.outerUses++;
      return tree;
    };
    this.enclosing = { resolve: counting, named };
  }

  plan(item: FromItem): Tables {
    if (item.kind === 'join') return this.join(item);
    this.planning.countTableUse();
    if (item.kind === 'subquery') return this.subquery(item.query, item, this.enclosing);
    const own = this.enclosing.named.get(item.name.toUpperCase());
    const aliased = { alias: item.alias ?? item.name, columnNames: item.columnNames ?? own?.columnNames };
    return own
      ? this.subquery(own.query, aliased, { ...this.enclosing, named: own.named })
      : this.table(item);
  }

  private table(item: Named & Aliased): Tables {
    const { connection, names, areas } = this.planning;
    const table = attempt(() => names.table(item.name));
    if (table instanceof UserError) throw this.planning.error(table.message, item.at);
    const stem = stemOf(item.name.replace(/^.*[\\:!]/, ''));
    const area = connection.newArea(this.planning.newAlias(item.alias ?? stem), table);
    areas.push(area);
    // PostgreSQL hides a table's name behind its alias, and the xBase programs do not.
    const isNameHidden = item.alias !== undefined && names.dialect.blanks === 'null';
    const tables = [item.alias ?? stem, ...(isNameHidden ? [] : [stem, item.name])].map((name) =>
      name.toUpperCase(),
    );
    const fields = table.fields.map(({ name, label, longName }) => ({
      name: longName ?? label,
      tables,
      names: [name, label, longName ?? name].map((one) => one.toUpperCase()),
      tree: nameTree(name, area.alias),
    }));
    const input = {
      kind: 'scan',
      area: area.id,
      deleted: names.dialect.columnNames === 'xbase' ? 'hidden' : undefined,
    } as const;
    return {
      sources: [{ alias: area.alias, input, size: table.recordCount, isCorrelated: false }],
      conditions: [],
      columns: [
        ...this.renamed(fields, item),
        { name: 'RECNO', tables, names: [], tree: recnoOf(area.alias), isRecno: true },
      ],
    };
  }

  private subquery(query: Query, aliased: Aliased, enclosing: Enclosing): Tables {
    const { planning, outerUses } = this;
    const { input, columns } = planning.stored(
      [planning.planQuery(planning, query, enclosing)],
      aliased.alias,
    );
    const tables = aliased.alias === undefined ? [] : [aliased.alias.toUpperCase()];
    return {
      sources: [{ alias: input.alias, input, size: SUBQUERY_SIZE, isCorrelated: this.outerUses > outerUses }],
      conditions: [],
      columns: this.renamed(
        columns.map((column) => ({ ...column, tables, names: [column.name.toUpperCase()] })),
        aliased,
      ),
    };
  }

  private renamed(columns: readonly SourceColumn[], { columnNames = [] }: Aliased): SourceColumn[] {
    const extra = columnNames[columns.length];
    if (extra)
      throw this.planning.error(
        `There are more names here than the ${counted(columns.length, 'column')}.`,
        extra.at,
      );
    return columns.map((column, index) => {
      const name = columnNames[index]?.name;
      return name === undefined ? column : { ...column, name, names: [name.toUpperCase()] };
    });
  }

  /** The side of an outer join that may be missing must be one table, so a join on that side is stored first. */
  private join(item: JoinedTables): Tables {
    const { type } = item;
    const [left, right] = [
      this.side(item.left, type === 'right' || type === 'full'),
      this.side(item.right, type === 'left' || type === 'full'),
    ];
    const { columns, on } = item.using
      ? this.merged(left, right, item)
      : { columns: [...left.columns, ...right.columns], on: [] };
    const written = item.on
      ? conjunctsOf(new Binder(this.planning, columns, this.enclosing).bindRowValue(item.on, 'ON'))
      : [];
    const conditions = [...on, ...written];
    if (type === 'inner')
      return {
        sources: [...left.sources, ...right.sources],
        conditions: [...left.conditions, ...right.conditions, ...conditions],
        columns,
      };
    const outerJoin = (kept: Tables, other: Tables): Tables => ({
      sources: [...kept.sources, { ...other.sources[0]!, on: conditions }],
      conditions: kept.conditions,
      columns,
    });
    if (type !== 'full') return type === 'left' ? outerJoin(left, right) : outerJoin(right, left);
    // A full join is the left join, and then the rows of the right side that have no match.
    const isUnmatched: Tree = {
      kind: 'sql',
      operator: 'IS NULL',
      parts: [recnoOf(left.sources[0]!.alias)],
      at: 0,
      end: 0,
    };
    return this.storedAsOne([
      outerJoin(left, right),
      { ...outerJoin(right, left), conditions: [isUnmatched] },
    ]);
  }

  private side(item: FromItem, mustBeOne: boolean): Tables {
    const tables = this.plan(item);
    return mustBeOne && tables.sources.length > 1 ? this.storedAsOne([tables]) : tables;
  }

  private storedAsOne(parts: readonly Tables[]): Tables {
    const { planning } = this;
    const { columns, sources } = parts[0]!;
    const { input } = planning.stored(
      parts.map((part): Planned => ({ input: joinOf(part.sources, part.conditions, planning), columns })),
      'JOINED',
    );
    const own = new Set(sources.map(({ alias }) => alias));
    const conditions = parts.flatMap((part) => [
      ...part.conditions,
      ...part.sources.flatMap(({ on = [] }) => on),
    ]);
    const readsOuter = [...aliasesIn(chainTree('.AND.', [trueTree(), ...conditions]))].some(
      (alias) => !own.has(alias),
    );
    const isCorrelated = readsOuter || sources.some((source) => source.isCorrelated);
    return {
      sources: [
        { alias: input.alias, input, size: Math.max(...sources.map(({ size }) => size)), isCorrelated },
      ],
      conditions: [],
      columns: columnsOfResult(input.alias, columns),
    };
  }

  /** The columns that USING names come first, and once each. */
  private merged(
    left: Tables,
    right: Tables,
    { using, type }: JoinedTables,
  ): { columns: SourceColumn[]; on: Tree[] } {
    const offered = ({ columns }: Tables): SourceColumn[] =>
      columns.filter(({ isMerged, isRecno }) => !isMerged && !isRecno);
    const find = (side: Tables, { name, at }: Named): SourceColumn => {
      const found = offered(side).filter(({ names }) => names.includes(name.toUpperCase()));
      if (found.length === 1) return found[0]!;
      const advice =
        found.length > 1
          ? ' Use ON.'
          : suggestion(
              name,
              offered(side).map((column) => column.name),
              'Use ON.',
            );
      throw this.planning.error(`Each side of this join must have one column ${excerpt(name)}.${advice}`, at);
    };
    const isShared = ({ name }: SourceColumn): boolean =>
      offered(right).some(({ names }) => names.includes(name.toUpperCase()));
    const names =
      using === 'natural'
        ? offered(left)
            .filter(isShared)
            .map(({ name }) => ({ name, at: 0 }))
        : using!;
    const pairs = names.map((name) => [find(left, name), find(right, name)] as const);
    const treeOf = ([a, b]: (typeof pairs)[number]): Tree =>
      type === 'full' ? callTree('COALESCE', a.tree, b.tree) : type === 'right' ? b.tree : a.tree;
    const others = [...left.columns, ...right.columns].map((column) =>
      pairs.flat().includes(column) ? { ...column, isMerged: true } : column,
    );
    return {
      columns: [...pairs.map((pair) => ({ ...pair[0], tables: [], tree: treeOf(pair) })), ...others],
      on: pairs.map(([a, b], index) => chainTree('=', [a.tree, { ...b.tree, at: names[index]!.at }])),
    };
  }
}
