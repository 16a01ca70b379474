// This file gives a program's SQL its tables and its variables.
import type { Job } from '../../base/job.ts';
import { Table } from '../../data/table.ts';
import { aliasOfFile, isSameFile } from '../../engine/connection.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { IMPORT_EXTENSIONS } from '../../exchange/sources/open-source.ts';
import type { ChangeStatement } from '../../query/sql/change-statement.ts';
import type { SqlOutcome } from '../../sql/changes/change-context.ts';
import { SqlSession } from '../../sql/sql-session.ts';
import { checkDriver } from '../language-drivers.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asTagged } from '../values/datum.ts';

/** FoxPro writes a table of a database as database!table. */
function withoutDatabase(name: string): string {
  return name.replace(/[^\\/]*!/, '');
}

/** Tells whether a name is that of a CSV file, a workbook or the like, which SQL reads as a table. */
export function isImportable(name: string): boolean {
  const ending = /(\.\w+)([!:].*)?$/.exec(name)?.[1]?.toLowerCase() ?? '';
  return ending !== '.dbf' && IMPORT_EXTENSIONS.includes(ending);
}

/** Finds the work area that a table's name in SQL means. An alias wins over a file. */
export function areaOfTable({ areas, folders }: Machine, name: string): Pointer | undefined {
  const bare = withoutDatabase(name);
  const aliased = areas.open.find(({ alias }) => alias === bare.toUpperCase());
  const path = aliased ? undefined : folders.find(bare, ['.dbf']);
  return (
    aliased ?? (path === undefined ? undefined : areas.open.find(({ table }) => isSameFile(table.path, path)))
  );
}

/** Opens a table that SQL names in a free work area. As in FoxPro, it stays open afterwards. */
function openedArea(machine: Machine, name: string): Pointer | undefined {
  const { areas, folders, workspace } = machine;
  const path = folders.find(withoutDatabase(name), ['.dbf']);
  if (path === undefined || isImportable(path) || workspace.areaNamed(aliasOfFile(path))) return undefined;
  const pointer = areas.add(workspace.open(path), areas.freeNumber);
  areas.openedBySql.add(pointer);
  checkDriver(machine, pointer.table);
  pointer.goToEdge(1);
  return pointer;
}

/**
 * Runs `work` with a session for FoxPro's SQL, and the list of the tables that it has read so far. Unwritten changes are
 * committed first, so that it reads them.
 */
export function* inProgramSession<T>(
  machine: Machine,
  work: (session: SqlSession, sources: readonly Table[]) => Steps<T>,
  opensAreas = true,
): Steps<T> {
  const { areas, folders, switches, workspace } = machine;
  areas.commit(true);
  areas.refresh();
  const sources: Table[] = [];
  const session = new SqlSession(workspace, {
    folder: folders.current,
    dialect: 'foxpro',
    isAnsi: switches.get('ANSI'),
    parameter(name) {
      const value = machine.formula(`M->${name}`).now();
      return value && asTagged(value);
    },
    openTable(name) {
      const table = (areaOfTable(machine, name) ?? (opensAreas ? openedArea(machine, name) : undefined))
        ?.table;
      if (table) sources.push(table);
      return table;
    },
  });
  try {
    return yield* work(session, sources);
  } finally {
    session.close();
  }
}

/** Runs a statement that changes records or tables, and lets every work area and rowset see what it did. */
export function* runSqlChange(
  { areas }: Machine,
  session: SqlSession,
  text: string,
  statement: ChangeStatement,
): Job<SqlOutcome> {
  const changesStructure = !['insert', 'update', 'delete'].includes(statement.kind);
  areas.commit();
  if (changesStructure) for (const close of [...areas.closers.values()]) close();
  try {
    return (yield* session.run(text, statement)) as SqlOutcome;
  } finally {
    areas.refresh();
    for (const pointer of [...areas.open, ...areas.apart]) {
      if (changesStructure) pointer.forgetOrder();
      pointer.refresh(true);
    }
  }
}
