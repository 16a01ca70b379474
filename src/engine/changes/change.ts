// The one way in which records are changed, whichever door the change comes through.
import { realpathSync } from 'node:fs';
import { stage, type Job } from '../../base/job.ts';
import { counted } from '../../base/wording.ts';
import { hasOtherConstraints } from '../../data/field-properties.ts';
import { Transaction } from '../../data/journal/transaction.ts';
import { retrying } from '../../data/locks/retry.ts';
import type { Table } from '../../data/table.ts';
import { TableWriter } from '../../data/writing/table-writer.ts';
import { isSameFile, type Connection } from '../connection.ts';
import {
  foreignKeyOf,
  foreignKeysTo,
  isCascading,
  readConstraints,
  type ForeignKey,
} from '../constraints/constraints-file.ts';
import { Family } from '../constraints/foreign-keys.ts';
import { RecordValidator } from '../constraints/record-validator.ts';
import { uniqueKey } from '../constraints/unique-key.ts';
import { indexWatchers } from '../indexes/index-upkeep.ts';
import { warnOfLooseIndexes } from '../indexes/loose-indexes.ts';
import { quietFaults } from '../table-facts.ts';
import { TableChange } from './table-change.ts';
import { UndoStep } from './undo-step.ts';

export interface ChangeOptions {
  /** Works the change out and checks it, but takes no lock and writes nothing. */
  readonly isTrial?: boolean | undefined;
  /** What to call it in the connection's history, if that is kept. */
  readonly title?: string | undefined;
  /** An undo or redo. It brings back records that were there, so only the rules on keys are asked. */
  readonly isReplay?: boolean | undefined;
}

function warningsOn(table: Table): string[] {
  const { containerPath } = table.header;
  const container = containerPath.length > 0 && table.codePage.decode(containerPath, 0, containerPath.length);
  return [
    ...quietFaults(table).map((fault) => `${fault} If it lies elsewhere, it is now out of date.`),
    container && `It belongs to the database ${container}, whose rules and triggers are not enforced here.`,
    hasOtherConstraints(table.header) &&
      'Its header has constraints or integrity rules that are not enforced here.',
  ].flatMap((warning) => (warning ? `${table.fileName}: ${warning}` : []));
}

/** One try at a change: its transaction, and its tables with their rules. */
export class Change {
  readonly transaction: Transaction;
  /** By real path, the first being the one that the user changes. */
  readonly tables = new Map<string, TableChange>();
  step: UndoStep | undefined;
  private readonly readTables = new Map<string, Table>();
  private readonly writers: TableWriter[] = [];
  private readonly ownTables: Table[] = [];
  private readonly families = new Map<string, Family>();

  constructor(
    private readonly connection: Connection,
    private readonly options: ChangeOptions,
  ) {
    const { isTrial, title } = options;
    this.transaction = new Transaction({ isTrial, warn: connection.onWarning });
    this.step = connection.history && title !== undefined && !isTrial ? new UndoStep(title) : undefined;
  }

  /** A table that is open in the connection is used as it is there, in the code page that the user chose. */
  tableAt(path: string): Table {
    const real = realpathSync.native(path);
    const open = (): Table => {
      this.ownTables.push(
        this.connection.access.openTable(path, {
          onWarning: this.connection.warn,
          isReadOnly: this.transaction.isTrial,
        }),
      );
      return this.ownTables.at(-1)!;
    };
    const table = this.readTables.get(real) ?? this.connection.areaOfFile(path)?.table ?? open();
    this.readTables.set(real, table);
    return table;
  }

  of(table: Table): TableChange {
    const real = realpathSync.native(table.path);
    if (!this.readTables.has(real)) this.readTables.set(real, table);
    return this.tables.get(real) ?? this.join(real, table);
  }

  /** A writer with no rules, for work on the table as a whole. */
  writerOf(table: Table): TableWriter {
    const { settings, warn } = this.connection;
    const twins = this.connection.areas.filter((area) => isSameFile(area.table.path, table.path));
    table.indexPaths = [
      ...new Set(
        [table, ...twins.map((area) => area.table)].flatMap(({ indexPaths }) =>
          indexPaths.map((path) => realpathSync(path)),
        ),
      ),
    ];
    const writer = new TableWriter(this.transaction, table, { scheme: settings.locks, warn });
    this.writers.push(writer);
    warningsOn(table).forEach(warn);
    return writer;
  }

  *commit(): Job {
    yield* stage(0, 0, this.settle());
    if (this.transaction.isTrial) return;
    const confirmations = [...this.tables.values()].map((part) => this.connection.keyLookups.expect(part));
    yield* this.transaction.commit();
    for (const writer of this.writers) writer.stampDate();
    for (const confirm of confirmations) confirm();
    if (this.step?.count) this.connection.history?.add(this.step);
    this.step = undefined;
  }

  close(): void {
    this.transaction.close();
    this.step?.close();
    for (const { table } of this.tables.values()) table.memoFile?.planned.clear();
    for (const table of this.ownTables) table.close();
  }

  private *settle(): Job {
    const next = (): Family | undefined => [...this.families.values()].find(({ hasMoves }) => hasMoves);
    for (let family = next(); family; family = next()) yield* family.cascade();
    for (const family of this.families.values()) yield* family.check();
    for (const change of this.tables.values()) {
      yield* change.finish();
      const { roundedCount, table } = change;
      if (roundedCount > 0)
        this.connection.onWarning(
          `${table.fileName}: ${counted(roundedCount, 'value')} had more decimals than the field, and ${this.transaction.isTrial ? 'would be' : roundedCount === 1 ? 'was' : 'were'} rounded.`,
        );
    }
  }

  private join(real: string, table: Table): TableChange {
    const { isReplay = false } = this.options;
    const sections = readConstraints(real, this.connection.warn);
    const rules = new RecordValidator(table, sections, this.connection.settings);
    const change = new TableChange(this.writerOf(table), rules);
    this.tables.set(real, change);
    warnOfLooseIndexes(this.connection, table);
    change.lastWatchers.push(...indexWatchers(change.writer, this.connection));
    if (this.step) change.lastWatchers.push({ see: this.step.logFor(table) });
    const { watchers } = change;
    if (!isReplay) watchers.push({ see: (old, fresh) => rules.check(old, fresh) });
    for (const section of sections)
      if (section.name === 'unique') watchers.push(uniqueKey(table, section, this.connection.keyLookups));
    const parents = sections
      .filter(({ name }) => name === 'parent')
      .map((section) => foreignKeyOf(section, real));
    const children = foreignKeysTo(real);
    watchers.push(...parents.map((rule) => this.familyOf(rule).childWatcher()));
    watchers.push(...children.map((rule) => this.familyOf(rule).parentWatcher(!isReplay)));
    if (!isReplay && parents.some(isCascading) && leadsBack(real)) change.hold();
    return change;
  }

  private familyOf(rule: ForeignKey): Family {
    const name = `${rule.section.path}:${rule.section.line}`;
    const read = (path: string): Table => {
      const table = this.tableAt(path);
      this.transaction.guard(table.path);
      return table;
    };
    const family =
      this.families.get(name) ??
      new Family(rule, {
        read,
        write: (path) => this.of(this.tableAt(path)),
        lookups: this.connection.keyLookups,
      });
    this.families.set(name, family);
    return family;
  }
}

/** Whether a cascade that starts from this table can come back to it. */
function leadsBack(start: string): boolean {
  const childrenOf = (path: string): string[] =>
    foreignKeysTo(path)
      .filter(isCascading)
      .map(({ childPath }) => childPath);
  const reached = new Set(childrenOf(start));
  for (const path of reached) for (const child of childrenOf(path)) reached.add(child);
  return reached.has(start);
}

/** Runs `work`, which may be run again if something is in use, and makes its change in full or not at all. */
export function makeChange<T>(
  connection: Connection,
  options: ChangeOptions,
  work: (change: Change) => Job<T>,
): Job<T> {
  if (!options.isTrial) connection.access.check('changeTables');
  return retrying(connection.settings.reprocess, function* () {
    const change = new Change(connection, options);
    try {
      const result = yield* stage(0, options.isTrial ? 1 : 0.6, work(change));
      yield* stage(options.isTrial ? 1 : 0.6, 1, change.commit());
      return result;
    } finally {
      change.close();
    }
  });
}
