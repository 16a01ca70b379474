// This file runs every check of one table of a folder, and words the next step for each kind of problem.
import { basename } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { Database } from '../../data/database.ts';
import { fullName } from '../../data/field.ts';
import { statedCount } from '../../data/header.ts';
import { recover } from '../../data/journal/recover.ts';
import { countRecords } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { RefusedValue } from '../../engine/changes/assignment.ts';
import { checkTable, type RecordPlace } from '../../engine/check-table.ts';
import type { Connection } from '../../engine/connection.ts';
import { DatabaseSection } from '../../engine/constraints/database-section.ts';
import { RecordValidator } from '../../engine/constraints/record-validator.ts';
import { constraintsOf, type TableConstraints } from '../../engine/constraints/table-constraints.ts';
import type { IndexFault } from '../../engine/indexes/check-indexes.ts';
import { tagsOf, type TagFacts } from '../../engine/indexes/table-tags.ts';
import { scan } from '../../engine/rows/scan.ts';
import { quietFaults } from '../../engine/table-facts.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { SHORT_NAME_LENGTH } from '../../query/find-name.ts';
import type { TableLink } from '../../workspace/links/table-link.ts';
import { TableKey } from './check-keys.ts';
import type { Level, Problem, ReportProblem } from './findings.ts';

/** What is known of a table from the rest of its folder. */
export interface Surroundings {
  /** These are the links that nothing enforces: those that were guessed, and those of views. */
  readonly links: readonly TableLink[];
  readonly looseIndexes: readonly string[];
}

const MEND_BY_HAND = 'Correct these records, here or in the application that owns the table.';
const MEND_RULES = 'Correct the rule, or put back the table that it names.';

/** Quotes a path for a shell, if it needs that. */
function shellWord(path: string): string {
  const word = path.startsWith('-') ? `./${path}` : path;
  return /^[\p{L}\w./-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Gives the next step for a damaged table. */
export function repairStep(path: string): string {
  return `Run "dbfdesk repair ${shellWord(path)}", which first says what it would do.`;
}

/** The checks of one open table. */
export class TableHealth {
  /** Holds the sentences that were reported about the files, so that a warning need not repeat them. */
  readonly said: string[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly table: Table,
    private readonly report: ReportProblem,
  ) {}

  *run({ links, looseIndexes }: Surroundings): Job {
    this.table.indexPaths = [...looseIndexes];
    yield* stage(0, 0.6, this.checkFiles());
    // Every unreadable value has been reported by now.
    this.table.onValueFault = () => undefined;
    if (/\.dbc$/i.test(this.table.path)) return this.checkDatabase();
    yield* stage(0.6, 0.9, this.guarded('rule', MEND_RULES, this.checkConstraints()));
    yield* stage(0.9, 1, this.checkLinks(links));
  }

  private *checkFiles(): Job {
    const { table, connection, report } = this;
    const repair = repairStep(table.path);
    const { outcome, message } = recover(table.path, { mayWrite: false });
    const interrupted = outcome === 'stuck' || outcome === 'suspect' ? [message] : [];
    for (const text of [...interrupted, ...quietFaults(table)]) report('damage', { text }, repair);
    const ofCount = countRecords(table.file, table.header).fault;
    // Records past the header's count can be read here, but the application does not see them.
    const isShort = statedCount(table.file, table.header.dialect.layout) < table.recordCount;
    const tags =
      table.indexPaths.length > 0
        ? tagsOf({ settings: connection.settings, warn: () => undefined }, table)
        : [];
    const looseTags = tags.filter(({ path }) => table.indexPaths.includes(path));
    const fault = (text: string, about?: IndexFault, place?: RecordPlace): void =>
      about ? this.reportIndex(text, about, looseTags) : report('damage', { text, ...place }, repair);
    const note = (text: string, place?: RecordPlace): void =>
      text === ofCount && isShort
        ? fault(text)
        : report('note', { text, ...place }, text === ofCount ? repair : '');
    yield* stage(0, 0.9, checkTable(connection, table, fault, note));
    yield* stage(
      0.9,
      1,
      this.findWipedRecords((problem) => report('damage', problem, repair)),
    );
    this.said.push(...interrupted, ...table.faults);
  }

  /** A crash can leave records that hold nothing but NULs, which read as blank ones. */
  private findWipedRecords(report: (problem: Problem) => void): Job {
    const cursor = new Cursor(this.table);
    const { recordLength } = this.table.header;
    const holds = (): boolean =>
      cursor.bytes[cursor.at] === 0 &&
      cursor.bytes.subarray(cursor.at, cursor.at + recordLength).every((byte) => byte === 0);
    const visit = (): void =>
      report({
        text: `Record ${grouped(cursor.recno)}: It holds nothing but NUL bytes.`,
        recno: cursor.recno,
      });
    return scan({ cursor, hidesDeleted: false, holds, visit });
  }

  /** Only its name and a sample say that a loose index is this table's, and it may be one that is made anew for each use. */
  private reportIndex(
    text: string,
    { index, isRebuildable }: IndexFault,
    looseTags: readonly TagFacts[],
  ): void {
    const { path } = this.table;
    const loose = looseTags.find((tag) => tag.name === index && text.includes(basename(tag.path)))?.path;
    const step = isRebuildable
      ? `Run "dbfdesk reindex ${shellWord(path)}${loose === undefined ? '' : ` --index ${shellWord(loose)}`}".`
      : 'Build the index again in the application that owns the table.';
    if (loose === undefined || stemOf(loose).toUpperCase() === stemOf(path).toUpperCase())
      this.report('index', { text }, step);
    else
      this.report('note', { text }, `This matters only if the application keeps ${basename(loose)}. ${step}`);
  }

  private checkDatabase(): void {
    const database = this.connection.databases.at(this.table.path);
    if (!(database instanceof Database))
      return this.report('damage', { text: database.message }, 'Restore the database from a backup.');
    for (const entry of database.tables.filter((one) => database.fileOf(one) === undefined))
      this.report(
        'damage',
        { text: `It lists the table ${entry.statedPath}, which is missing.` },
        'Restore the table from a backup.',
      );
  }

  /** Reports a database that is missing, and keys of the database that the table has no tags for. */
  private checkMembership(): void {
    const { table, connection, report } = this;
    const member = connection.databases.memberOf(table);
    if (!member && table.header.containerPath.length > 0) {
      const text =
        'Its database (.dbc) is missing, or does not list it, so its rules and keys were not checked.';
      report(
        'note',
        { text },
        'This matters only if Visual FoxPro is to open the table. Copy the database too.',
      );
    }
    if (!member?.entry.keyTags.length) return;
    const tags = tagsOf({ settings: connection.settings, warn: () => undefined }, table).map(({ name }) =>
      name.toUpperCase(),
    );
    // A tag's name has at most ten characters, though the database may know it by more.
    for (const name of member.entry.keyTags.filter((one) => !tags.includes(one.slice(0, SHORT_NAME_LENGTH))))
      report(
        'index',
        { text: `${member.database.fileName} has the key ${name}, but the table has no such tag.` },
        `Run "dbfdesk repair ${shellWord(table.path)} --like COPY", where COPY is an earlier copy of the table with its index.`,
      );
  }

  private *checkConstraints(): Job {
    const { table, report } = this;
    const { sections, parents, omissions } = constraintsOf(this.connection, table);
    for (const { kind, text } of omissions)
      if (kind === 'rule' || kind === 'relation')
        report('note', { text: text.replace(`${table.fileName}: `, '') }, '');
    this.checkMembership();
    const broken =
      (step: string) =>
      (problem: Problem): void =>
        report('rule', problem, step);
    const duplicates = function* (key: string): Job {
      yield* new TableKey(table, key).firstRecords(
        broken(`Give each of these records a ${key} of its own, or delete it.`),
      );
    };
    const jobs = [
      this.checkRecords(sections),
      ...sections
        .filter(({ name }) => name === 'unique')
        .map((section) => duplicates(section.required('key'))),
      ...parents.map(({ section, key, parentPath, on }) => {
        const job = this.checkParents(
          key,
          parentPath,
          on,
          broken(`Add the missing records to ${basename(parentPath)}, or correct ${key}.`),
        );
        // A database's relation cannot be corrected here, and one that cannot be checked is no fault of this table.
        return section instanceof DatabaseSection ? this.guarded('note', '', job) : job;
      }),
    ];
    for (const [number, job] of jobs.entries())
      yield* stage(number / jobs.length, (number + 1) / jobs.length, this.guarded('rule', MEND_RULES, job));
  }

  /** A record that breaks several rules is reported for the first. */
  private *checkRecords(sections: TableConstraints['sections']): Job {
    const validator = new RecordValidator(this.table, sections, this.connection.settings);
    const cursor = new Cursor(this.table);
    const visit = (): void => {
      try {
        validator.check(undefined, cursor);
      } catch (error) {
        if (!(error instanceof RefusedValue)) throw error;
        const { recno, field, reason } = error;
        const text = `Record ${grouped(recno)}${field ? `, ${fullName(field)}` : ''}: ${reason}`;
        this.report('rule', { text, recno, field: field?.label }, MEND_BY_HAND);
      }
    };
    yield* scan({ cursor, hidesDeleted: true, visit });
  }

  private *checkParents(
    key: string,
    parentPath: string,
    on: string,
    report: (problem: Problem) => void,
  ): Job {
    const { access, options } = this.connection;
    const parent = access.openTable(parentPath, { isReadOnly: true, encoding: options.encoding });
    try {
      yield* new TableKey(this.table, key).findOrphans(new TableKey(parent, on), report);
    } finally {
      parent.close();
    }
  }

  private *checkLinks(links: readonly TableLink[]): Job {
    const { table } = this;
    const noted =
      ({ reason }: TableLink, key: string, other: string) =>
      (problem: Problem): void =>
        this.report(
          'note',
          problem,
          `This matters only if the link of ${key} with ${basename(other)} is real. It is ${reason}.`,
        );
    const keysOfParent = new Map(
      links.filter(({ parent }) => parent === table.path).map((link) => [link.on, link]),
    );
    const repeats = function* (link: TableLink): Job {
      yield* new TableKey(table, link.on).firstRecords(noted(link, link.on, link.child));
    };
    const jobs = [
      ...[...keysOfParent.values()].map(repeats),
      ...links
        .filter(({ child }) => child === table.path)
        .map((link) => this.checkParents(link.key, link.parent, link.on, noted(link, link.key, link.parent))),
    ];
    for (const [number, job] of jobs.entries())
      yield* stage(number / jobs.length, (number + 1) / jobs.length, this.guarded('note', '', job));
  }

  /** Runs one check. If it cannot be made, that is reported, and the others go on. */
  private *guarded(level: Level, step: string, job: Job): Job {
    try {
      yield* job;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.report(level, { text: `A rule or a link cannot be checked. ${reasonOf(error)}` }, step);
    }
  }
}
