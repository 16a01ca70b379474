// These methods of a Database change whole tables. Each does what the command or the SQL of the same meaning does.
import { extname, resolve } from 'node:path';
import { companionPath } from '../../base/files/find-file.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { openIndexesOf } from '../../data/indexes/index-file.ts';
import { isSameFile } from '../../engine/connection.ts';
import { checkNotDatabaseTag } from '../../engine/indexes/database-tags.ts';
import {
  makeIndex,
  removeTag,
  structuralPathOf,
  type IndexRequest,
} from '../../engine/indexes/make-index.ts';
import { reindex } from '../../engine/indexes/reindex.ts';
import { tagsOf, type TagFacts } from '../../engine/indexes/table-tags.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { copyTable, pack, zap } from '../../engine/structure/copy-records.ts';
import { sqlText } from '../../query/sql/sql-tokens.ts';
import { rewriting } from '../commands/changing.ts';
import { runTableJob } from '../commands/indexes.ts';
import type { Steps } from '../steps.ts';
import { asText, datumOf, type Datum } from '../values/datum.ts';
import { asInstance, Instance, type Members } from '../values/instance.ts';
import { List } from '../values/list.ts';
import { Database, findTableIn } from './database.ts';
import { executeSql, parseObjectSql } from './open-select.ts';
import { OwnTable } from './own-table.ts';
import { Session } from './session.ts';

/** A database that can run SQL on its folder, and can copy, pack, index, drop and rename its tables. */
export class WorkingDatabase extends Database {
  protected override members(): Members {
    const quoted = (name: Datum | undefined): string => sqlText(asText(name).trim());
    return {
      ...super.members(),
      executeSQL: (sql) => this.executeSql(asText(sql)),
      dropTable: (name) => this.executeSql(`DROP TABLE ${quoted(name)}`),
      renameTable: (name, to) => this.executeSql(`ALTER TABLE ${quoted(name)} RENAME TO ${quoted(to)}`),
      copyTable: (name, to) => this.onTable(name, (pointer) => this.copy(pointer, asText(to))),
      packTable: (name) => this.onTable(name, (pointer) => this.rewrite('Packing', pointer, pack)),
      emptyTable: (name) => this.onTable(name, (pointer) => this.rewrite('Emptying', pointer, zap)),
      reindex: (name) => this.onTable(name, (pointer) => this.rebuild(pointer)),
      createIndex: (name, index) =>
        this.onTable(name, (pointer) => this.index(pointer, this.requestOf(asInstance(index)))),
      dropIndex: (name, tag) => this.onTable(name, (pointer) => this.dropTag(pointer, asText(tag).trim())),
      getSchema: (kind) => this.schema(asText(kind).trim().toUpperCase()),
    };
  }

  private *executeSql(text: string): Steps<boolean> {
    const { machine } = this;
    const parameter = (name: string): never => {
      throw new UserError(
        `executeSQL() takes no parameter such as :${name}. Use a Query's params and execute().`,
      );
    };
    yield* executeSql({
      machine,
      ...parseObjectSql(machine, text),
      database: this,
      parameter,
      paths: new Map(),
    });
    return true;
  }

  /** Opens a table for one piece of work. Queries on it close it first, and open it again when they are used. */
  private *onTable(name: Datum | undefined, work: (pointer: Pointer) => Steps<unknown>): Steps<boolean> {
    const { machine } = this;
    const own = new OwnTable(machine, findTableIn(machine, this, asText(name)));
    machine.areas.commit();
    for (const [{ table }, close] of [...machine.areas.closers])
      if (isSameFile(table.path, own.path)) close();
    const { area } = own.pointer;
    const { areas } = machine.workspace;
    // The engine gives a table exclusively only to a listed area, and reopens only such an area after a pack.
    areas.push(area);
    try {
      yield* work(own.pointer);
    } finally {
      // The code of onProgress may have closed every area.
      if (areas.includes(area)) areas.splice(areas.indexOf(area), 1);
      own.close();
    }
    return true;
  }

  private *rewrite(verb: string, pointer: Pointer, make: typeof zap): Steps {
    const { machine } = this;
    const { fileName } = pointer.table;
    if (pointer.othersOnFile.some((other) => machine.areas.closers.has(other)))
      throw new UserError(
        `A query is changing or has locked a row of ${fileName}. Call its rowset's save() or abandon(), and unlock(), first.`,
      );
    const job = ({ area }: Pointer): ReturnType<typeof zap> =>
      this.reported(verb, pointer, make(machine.workspace, area));
    yield* rewriting(machine, job, pointer);
  }

  /** Has the database's session, or else the default one, tell of a job's progress. */
  private reported<T>(verb: string, { table }: Pointer, job: Job<T>): Job<T> {
    const application = this.machine.calls.memory.valueOf('_APP');
    const session =
      this.get('SESSION') ?? (application instanceof Instance ? application.get('SESSION') : undefined);
    return session instanceof Session ? session.reporting(`${verb} ${table.fileName}`, job) : job;
  }

  private requestOf(index: Instance): IndexRequest {
    const [name, key] = [index.text('indexName').trim(), index.text('expression').trim()];
    if (name === '' || key === '')
      throw new UserError('A DBFIndex needs an indexName and an expression. Set both first.');
    return {
      key,
      condition: index.text('forExpression').trim() || undefined,
      isDescending: index.flag('descending'),
      isUnique: index.flag('unique'),
      replaces: true,
      ...(index.number('type') === 1
        ? { file: resolve(this.machine.folders.pathOf(`${name}.ndx`, this.activeFolder())) }
        : { tag: name }),
    };
  }

  private index(pointer: Pointer, request: IndexRequest): Steps<unknown> {
    const job = makeIndex(this.machine.workspace, pointer.table, request);
    return runTableJob(this.machine, pointer, this.reported('Indexing', pointer, job));
  }

  private *rebuild(pointer: Pointer): Steps {
    if (openIndexesOf(pointer.table).length === 0) return;
    const job = reindex(this.machine.workspace, pointer.table);
    yield* runTableJob(this.machine, pointer, this.reported('Indexing', pointer, job));
  }

  private *dropTag(pointer: Pointer, name: string): Steps {
    const { workspace } = this.machine;
    const { table } = pointer;
    const tag = tagsOf(workspace, table).find(
      (one) => !one.isAlone && one.name.toUpperCase() === name.toUpperCase(),
    );
    if (!tag)
      throw new UserError(
        `${table.fileName} has no tag ${excerpt(name)}. A TableDef lists its indexes.`,
        'noTag',
      );
    if (pointer.othersOnFile.some(({ area }) => area.order.tag === tag.name))
      throw new UserError(`The tag ${tag.name} is in use in a work area. Choose another order there first.`);
    checkNotDatabaseTag(table, tag.path, tag.name, 'deleted');
    yield* runTableJob(this.machine, pointer, removeTag(workspace, table, tag.path, tag.name));
  }

  /** Copies every record, the deleted ones too, and then makes the tags of the production index anew for the copy. */
  private *copy(pointer: Pointer, to: string): Steps {
    const { machine } = this;
    const { workspace } = machine;
    const { table, area } = pointer;
    const path = this.pathOf(to);
    const tags = tagsOf(workspace, table).filter((tag) => isSameFile(tag.path, structuralPathOf(table)));
    const rows = execute(workspace, rowsOf(area, { deleted: 'shown' }));
    yield* this.reported('Copying', pointer, copyTable(workspace, table, path, rows));
    yield* this.onTable(datumOf(resolve(path)), (copy) =>
      this.indexCopy(copy, tags, extname(structuralPathOf(table))),
    );
  }

  private *indexCopy(copy: Pointer, tags: readonly TagFacts[], extension: string): Steps {
    const file = companionPath(copy.table.path, extension.toLowerCase());
    for (const { name, key, condition, isUnique, isCandidate, isDescending } of tags)
      yield* this.index(copy, {
        tag: name,
        file,
        key,
        condition: condition || undefined,
        isUnique,
        isCandidate,
        isDescending,
      });
  }

  private schema(kind: string): List {
    const { files } = this.machine.folders;
    if (!['TABLES', 'VIEWS', 'PROCEDURES', 'USERS'].includes(kind))
      throw new UserError(`getSchema() cannot list "${excerpt(kind)}" for a folder. Ask for "TABLES".`);
    return new List(kind === 'TABLES' ? files.tablesIn(this.activeFolder()).map(datumOf) : []);
  }
}
