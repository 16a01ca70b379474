import { finish } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { LimitError } from '../../query/limits.ts';
import type { Machine } from '../machine.ts';
import { runNow, type Steps } from '../steps.ts';
import { asText, isTrue, type Datum, type Plain } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';
import { KeyedList } from '../values/list.ts';
import { executeSql, openSelect, parseObjectSql, type ObjectSql, type OpenedSelect } from './open-select.ts';
import { bareValue, isSameDatum, type Lookup, type RowField } from './row-field.ts';
import { asRowset, Rowset } from './rowset.ts';

const MOST_CHOICES = 100_000;

/** Gives a function that lists the values of some fields, for each row. They are read again only when the table or the rows have changed. */
export function valuesOfRows(
  rowset: Rowset,
  fields: () => readonly RowField[],
): () => readonly { recno: number; values: Datum[] }[] {
  let known: { stamp: readonly unknown[]; rows: { recno: number; values: Datum[] }[] } | undefined;
  const stamp = (): unknown[] => [rowset.own.pointer, rowset.own.pointer.version, rowset.rows];
  return () => {
    if (known && stamp().every((part, index) => part === known!.stamp[index])) return known.rows;
    const recnos = finish(rowset.recnos());
    if (recnos.length > MOST_CHOICES)
      throw new LimitError(
        `${rowset.own.table.fileName} has more rows than the ${grouped(MOST_CHOICES)} that a list can offer. Narrow its query, or use a grid.`,
      );
    const rows = Array.from(recnos, (recno) => ({
      recno,
      values: rowset.peek(recno, () => fields().map(({ shown }) => shown)),
    }));
    known = { stamp: stamp(), rows };
    return rows;
  };
}

function lookupIn(rowset: Rowset): Lookup {
  const rows = valuesOfRows(rowset, () => rowset.fields.items.slice(0, 2));
  let known:
    { rows: object; choices: ReturnType<Lookup['choices']>; labels: Map<unknown, Datum> } | undefined;
  const read = (): NonNullable<typeof known> => {
    if (known?.rows === rows()) return known;
    const choices = rows().map(({ values: [key = null, label = key] }) => ({ key, label }));
    const labels = new Map(choices.toReversed().map(({ key, label }) => [bareValue(key), label]));
    return (known = { rows: rows(), choices, labels });
  };
  return {
    choices: () => read().choices,
    labelOf: (key) => read().labels.get(bareValue(key)),
    rowsetAt(key) {
      runNow(rowset.navigate(() => rows().find(({ values }) => isSameDatum(values[0]!, key))?.recno ?? 0));
      return rowset;
    },
  };
}

/** An SQL statement, and while it is active, its rows. */
export class Query extends Instance {
  readonly rowset: Rowset;
  private readonly params = new KeyedList();
  private readonly paths = new Map<string, string>();

  constructor(private readonly machine: Machine) {
    super('QUERY');
    this.rowset = new Rowset(machine, (source) => this.lookupOf(source)).put({ parent: this });
    this.put({ rowset: this.rowset, params: this.params, sql: '', requestLive: true });
    this.declare('database session masterSource canOpen onOpen canClose onClose');
  }

  *activate(isActive: boolean): Steps {
    const { rowset } = this;
    if (isActive === rowset.isOpen || !(yield* this.allows(isActive ? 'canOpen' : 'canClose'))) return;
    if (isActive) yield* this.open();
    else if (yield* rowset.saveWithDetails()) this.close();
    else throw new UserError('The row in hand could not be saved, so the query stays active.');
    yield* this.fire(isActive ? 'onOpen' : 'onClose');
  }

  protected override members(): Members {
    return {
      ...super.members(),
      active: { get: () => this.rowset.isOpen, set: (value) => this.activate(isTrue(value)) },
      sql: { get: () => this.properties.get('SQL'), set: (sql) => this.setSql(sql) },
      requery: () => this.requery(),
      execute: () => this.execute(),
      prepare: () => undefined,
      unprepare: () => undefined,
      release: () => this.activate(false),
    };
  }

  private *open(): Steps {
    const { rowset } = this;
    this.paths.clear();
    const sql = this.sqlNow();
    try {
      this.show(yield* openSelect(sql, undefined));
      if (this.master) {
        rowset.setMaster(this.master);
        rowset.follow = () => this.show(finish(openSelect(sql, rowset.own)));
      }
      yield* rowset.requery(() => undefined);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Makes a query active or runs it again. Any other statement is run for what it changes. */
  private *execute(): Steps<Plain> {
    if (this.rowset.isOpen) return yield* this.fire('requery');
    this.paths.clear();
    const sql = this.sqlNow();
    const givesRows = sql.statements.length === 1 && sql.statements[0]!.kind === 'query';
    yield* givesRows ? this.activate(true) : executeSql(sql);
    return givesRows ? undefined : true;
  }

  /** The row is saved first, so that the query sees it. */
  private *requery(): Steps {
    const { rowset } = this;
    const { own } = rowset;
    yield* rowset.saveBeforeRequery();
    const opened = yield* openSelect(this.sqlNow(), own);
    yield* rowset.requery(() => this.show(opened));
  }

  private close(): void {
    this.rowset.abandonTyping();
    this.rowset.setMaster(undefined);
    this.rowset.close();
  }

  private *setSql(sql: Datum): Steps {
    const wasActive = this.rowset.isOpen;
    yield* this.activate(false);
    this.put({ sql: asText(sql) });
    if (wasActive) yield* this.activate(true);
  }

  private get master(): Rowset | undefined {
    const source = this.get('MASTERSOURCE');
    return source ? asRowset(source) : undefined;
  }

  private sqlNow(): ObjectSql {
    const { machine } = this;
    const parameter = (name: string): Datum => this.parameter(name);
    return {
      machine,
      ...parseObjectSql(machine, this.text('sql')),
      database: this.get('DATABASE'),
      parameter,
      paths: this.paths,
    };
  }

  private show({ own, select }: OpenedSelect): void {
    const { rowset } = this;
    own.isPinned = () =>
      rowset.isOpen && rowset.own === own && (rowset.isChanging || own.pointer.locks.holds(rowset.recno));
    rowset.open(own, select);
  }

  private parameter(name: string): Datum {
    const field = this.master?.fields.named(name);
    const given = [...this.params.entries].findLast(([key]) => key.toUpperCase() === name.toUpperCase());
    if (field) return this.master!.recno > 0 ? field.stored : null;
    if (given) return given[1];
    throw new UserError(
      `The parameter ${name} has no value. Set params["${name}"] before the query is made active.`,
    );
  }

  private lookupOf(source: Datum): Lookup | undefined {
    if (source?.type !== 'C') return source ? lookupIn(asRowset(source)) : undefined;
    if (asText(source).trim() === '') return undefined;
    const query = new Query(this.machine).put({ sql: source, database: this.get('DATABASE') });
    runNow(query.activate(true));
    return lookupIn(query.rowset);
  }
}
