// Every change to records goes through this file, whether it comes from a menu, a subcommand, a program or
// the API.
import { realpathSync } from 'node:fs';
import { checkNotInZip } from '../../base/files/zip-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { counted } from '../../base/wording.ts';
import { hasOtherConstraints } from '../../data/field-properties.ts';
import { Transaction } from '../../data/journal/transaction.ts';
import { retrying } from '../../data/locks/retry.ts';
import { checkHasFile } from '../../data/result-table.ts';
import type { Table } from '../../data/table.ts';
import { TableWriter } from '../../data/writing/table-writer.ts';
import { isSameFile, type Connection } from '../connection.ts';
import { isCascading, type ForeignKey } from '../constraints/constraints-file.ts';
import { ForeignKeyEnforcer } from '../constraints/foreign-keys.ts';
import { NeedsConsent, omissionRefusal } from '../constraints/omissions.ts';
import { RecordValidator } from '../constraints/record-validator.ts';
import { cascadeLeadsBack, constraintsOf, type TableConstraints } from '../constraints/table-constraints.ts';
import { uniqueKey } from '../constraints/unique-key.ts';
import { indexValidators } from '../indexes/index-upkeep.ts';
import { warnOfUnopenedIndexes } from '../indexes/unopened-indexes.ts';
import { quietFaults } from '../table-facts.ts';
import { TableChange } from './table-change.ts';
import { UndoStep } from './undo-step.ts';
import type { Validator } from './validator.ts';

/** The options of one change to records. */
export interface ChangeOptions {
  /** If true, the change is worked out and checked, but no lock is taken and nothing is written. */
  readonly isTrial?: boolean | undefined;
  /** The change's name in the connection's undo history, if that is kept. */
  readonly title?: string | undefined;
  /**
   * True for an undo or redo. It brings back records that were there, so only unique and foreign keys are
   * checked.
   */
  readonly isReplay?: boolean | undefined;
}

function warningsOn(table: Table): string[] {
  return [
    ...quietFaults(table).map((fault) => `${fault} If it lies elsewhere, it is now out of date.`),
    hasOtherConstraints(table.header) &&
      'Its header has constraints or integrity rules that are not enforced here.',
  ].flatMap((warning) => (warning ? `${table.fileName}: ${warning}` : []));
}

/** Returns a warning if a table belongs to a database that is missing, cannot be read, or does not list it. */
function unknownDatabaseOf({ databases }: Connection, table: Table): string | undefined {
  const { containerPath } = table.header;
  if (containerPath.length === 0 || databases.memberOf(table)) return undefined;
  const container = table.codePage.decode(containerPath, 0, containerPath.length);
  return `${table.fileName}: It belongs to the database ${container}, whose rules and triggers are not enforced here. That database is missing or damaged, or does not list the table.`;
}

/** One attempt at a change: its transaction, and the tables that it alters with their constraints. */
export class Change {
  readonly transaction: Transaction;
  /** The tables that are being changed, by real path. The first is the one that the user changes. */
  readonly tables = new Map<string, TableChange>();
  step: UndoStep | undefined;
  /** True if the change is part of an open transaction, and so reaches the disk only when that is committed. */
  private readonly isStaged: boolean;
  private readonly readTables = new Map<string, Table>();
  private readonly writers: TableWriter[] = [];
  private readonly ownTables: Table[] = [];
  private readonly enforcers = new Map<string, ForeignKeyEnforcer>();
  /** Holds a sentence for each of a database's triggers, rules and defaults that this change calls for in vain. */
  private readonly omitted = new Set<string>();
  /** Holds the warnings that are given only if nothing refuses the change. */
  private readonly remarks = new Set<string>();

  /** The user has agreed to the omissions in `agreed` already. */
  constructor(
    private readonly connection: Connection,
    private readonly options: ChangeOptions,
    private readonly agreed: ReadonlySet<string>,
  ) {
    const { isTrial, title } = options;
    const joined = isTrial ? undefined : connection.transaction.newStatement();
    this.isStaged = joined !== undefined;
    this.transaction = joined ?? new Transaction({ isTrial, warn: connection.onWarning });
    this.step = connection.history && title !== undefined && !isTrial ? new UndoStep(title) : undefined;
  }

  /**
   * Returns the table at a path, and opens it if need be. A table that is open in the connection is used as
   * it is there, in the code page that the user chose.
   */
  tableAt(path: string): Table {
    const real = realpathSync.native(path);
    const open = (): Table => {
      const { access, warn } = this.connection;
      const opened = access.openTable(path, { onWarning: warn, isReadOnly: this.transaction.isTrial });
      this.ownTables.push(opened);
      return opened;
    };
    const table = this.readTables.get(real) ?? this.connection.areaOfFile(path)?.table ?? open();
    this.readTables.set(real, table);
    return table;
  }

  /** Returns a table's part in this change, with its constraints and index upkeep attached. */
  of(table: Table): TableChange {
    checkHasFile(table);
    checkNotInZip(table.path);
    const real = realpathSync.native(table.path);
    if (!this.readTables.has(real)) this.readTables.set(real, table);
    return this.tables.get(real) ?? this.join(real, table);
  }

  /** Returns a writer that checks no constraints, for work on the table as a whole. */
  writerOf(table: Table): TableWriter {
    checkHasFile(table);
    checkNotInZip(table.path);
    const { access, settings, warn } = this.connection;
    const sameFile = this.connection.areas.filter((area) => isSameFile(area.table.path, table.path));
    const indexPaths = [table, ...sameFile.map((area) => area.table)].flatMap((one) => one.indexPaths);
    table.indexPaths = [...new Set(indexPaths.map((path) => realpathSync(path)))];
    if (!this.transaction.isTrial)
      for (const path of [table.path, ...table.indexPaths]) access.checkChange(path);
    const writer = new TableWriter(this.transaction, table, { scheme: settings.locks, warn });
    this.writers.push(writer);
    if (this.isStaged) writer.lockFile();
    warningsOn(table).forEach(warn);
    const unknown = unknownDatabaseOf(this.connection, table);
    if (unknown && settings.triggers === 'refuse' && !this.options.isReplay) throw omissionRefusal([unknown]);
    if (unknown) warn(unknown);
    return writer;
  }

  /** Runs the cascades and the remaining checks, and then writes the change unless it is a trial. */
  *commit(): Job {
    yield* stage(0, 0, this.validate());
    yield* this.reportOmissions();
    for (const remark of this.remarks) this.connection.warn(remark);
    if (this.transaction.isTrial) return;
    const confirmations = [...this.tables.values()].map((part) => this.connection.keyLookups.expect(part));
    yield* this.transaction.commit();
    if (!this.isStaged) for (const writer of this.writers) writer.stampDate();
    for (const confirm of confirmations) confirm();
    if (this.step?.count) this.connection.transaction.addToHistory(this.step);
    this.step = undefined;
  }

  /** Releases the locks and the files. A change that was not committed is dropped. */
  close(): void {
    this.transaction.close();
    this.step?.close();
    for (const { table } of this.tables.values()) table.memoFile?.planned.clear();
    for (const table of this.ownTables) table.close();
  }

  /** Runs cascades until none is left, checks the foreign keys, and lets every validator finish. */
  private *validate(): Job {
    const next = (): ForeignKeyEnforcer | undefined =>
      [...this.enforcers.values()].find(({ hasPendingCascades }) => hasPendingCascades);
    for (let enforcer = next(); enforcer; enforcer = next()) yield* enforcer.cascade();
    for (const enforcer of this.enforcers.values()) yield* enforcer.check();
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
    const constraints = constraintsOf(this.connection, table);
    const { sections, parents, children } = constraints;
    const validator = new RecordValidator(table, sections, this.connection.settings);
    const change = new TableChange(this.writerOf(table), validator);
    this.tables.set(real, change);
    warnOfUnopenedIndexes(this.connection, table);
    change.finalValidators.push(...indexValidators(change.writer, this.connection));
    if (this.step) change.finalValidators.push({ see: this.step.logFor(table) });
    const { validators } = change;
    if (!isReplay)
      validators.push(
        { see: (old, fresh) => validator.check(old, fresh) },
        ...this.databaseValidators(constraints, validator, table),
      );
    // A key that a candidate tag guards is checked as the tag is brought up to date.
    for (const section of sections)
      if (section.name === 'unique' && !section.text('tag'))
        validators.push(uniqueKey(table, section, this.connection.keyLookups));
    validators.push(...parents.map((foreignKey) => this.enforcerOf(foreignKey).childValidator()));
    validators.push(...children.map((foreignKey) => this.enforcerOf(foreignKey).parentValidator(!isReplay)));
    if (!isReplay && parents.some(isCascading) && cascadeLeadsBack(this.connection, table)) change.hold();
    return change;
  }

  /** Returns the validators for what only a database has: input masks, triggers, and whatever cannot be run. */
  private databaseValidators(
    { sections, triggers, omissions }: TableConstraints,
    rules: RecordValidator,
    table: Table,
  ): Validator[] {
    const warnOfMask: Validator['see'] = (old, fresh) => {
      const fault = rules.maskFault(old, fresh);
      if (fault) this.remarks.add(`${table.fileName}: ${fault}`);
    };
    const notes = omissions.map(({ text, appliesTo }): Validator['see'] => (old, fresh) => {
      if (appliesTo(old, fresh)) this.omitted.add(text);
    });
    const hasMasks = sections.some((section) => section.text('mask'));
    return [...(hasMasks ? [warnOfMask] : []), ...triggers, ...notes].map((see) => ({ see }));
  }

  /** Refuses the change, has the user asked, or warns, if it leaves out something that its database would do. */
  private *reportOmissions(): Job {
    const { settings, onOmissions, warn } = this.connection;
    const omitted = [...this.omitted].filter((text) => !this.agreed.has(text));
    if (omitted.length === 0) return;
    if (settings.triggers === 'refuse') throw omissionRefusal(omitted);
    if (!onOmissions) omitted.forEach(warn);
    else if (this.transaction.isTrial) yield* onOmissions(omitted);
    else throw new NeedsConsent(omitted);
  }

  private enforcerOf(foreignKey: ForeignKey): ForeignKeyEnforcer {
    const name = `${foreignKey.section.path}:${foreignKey.section.line}`;
    const read = (path: string): Table => {
      const table = this.tableAt(path);
      this.transaction.guard(table.path);
      return table;
    };
    const enforcer =
      this.enforcers.get(name) ??
      new ForeignKeyEnforcer(foreignKey, {
        read,
        write: (path) => this.of(this.tableAt(path)),
        lookups: this.connection.keyLookups,
      });
    this.enforcers.set(name, enforcer);
    return enforcer;
  }
}

/**
 * Runs `work` and commits its change in full or not at all. If something is in use, `work` is run again from
 * the start.
 */
export function makeChange<T>(
  connection: Connection,
  options: ChangeOptions,
  work: (change: Change) => Job<T>,
): Job<T> {
  // Each table is checked again as it joins the change, since a scratch table may be changed where no other may.
  if (!options.isTrial && (options.isReplay === true || connection.access.scratch.isEmpty))
    connection.access.check('changeTables');
  if (options.isReplay) connection.transaction.checkNotOpen('Undo, redo and repair');
  const agreed = new Set<string>();
  function* once(): Job<T> {
    const change = new Change(connection, options, agreed);
    try {
      const result = yield* stage(0, options.isTrial ? 1 : 0.6, work(change));
      yield* stage(options.isTrial ? 1 : 0.6, 1, change.commit());
      return result;
    } finally {
      change.close();
    }
  }
  function* untilAgreed(): Job<T> {
    for (;;) {
      try {
        return yield* retrying(connection.settings.reprocess, once);
      } catch (error) {
        if (!(error instanceof NeedsConsent)) throw error;
        yield* connection.onOmissions!(error.omitted);
        for (const text of error.omitted) agreed.add(text);
      }
    }
  }
  return untilAgreed();
}
