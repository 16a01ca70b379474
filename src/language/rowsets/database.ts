import { dirname, join, resolve } from 'node:path';
import { isFile, isFolder } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { findTable } from '../../data/find-table.ts';
import { withExtension } from '../files/folders.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import type { ProgramTransactions } from '../tables/transactions.ts';
import { asText, isTrue, needs, type Datum } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';

/** An alias is a folder of that name: here, beside the program, along the path, or beside this folder. */
function folderOfAlias({ calls, folders, settings }: Machine, alias: string): string {
  if (alias.trim() === '') return folders.current;
  const aliased = folders.aliases.get(alias.trim().toUpperCase());
  if (aliased !== undefined) return aliased;
  const places = [
    folders.current,
    dirname(calls.file.path ?? '.'),
    ...folders.besides,
    ...settings.path,
    join(folders.current, '..'),
  ];
  const found = places.map((place) => folders.pathOf(alias, place)).find(isFolder);
  if (found) return found;
  throw new UserError(
    `There is no database ${excerpt(alias)}. Make a folder of that name in ${resolve(folders.current)}, or a link to the one that has its tables.`,
  );
}

/** The stock class that stands for a folder of tables. */
export class Database extends Instance {
  private folder: string | undefined;

  constructor(protected readonly machine: Machine) {
    super('DATABASE');
    this.put({
      databaseName: '',
      loginString: '',
      driverName: 'STANDARD',
      cacheUpdates: false,
      isolationLevel: 1,
      share: 0,
    });
    this.declare('session');
  }

  /** Gives the place where a table of this name is, or would be. The name may bring another database's alias. */
  pathOf(name: string): string {
    const { machine } = this;
    const alias = /^:([^:]+):/.exec(name)?.[1];
    return machine.folders.pathOf(
      withExtension(name, '.dbf'),
      alias === undefined ? this.activeFolder() : folderOfAlias(machine, alias),
    );
  }

  protected override members(): Members {
    const activate = (isActive: boolean): void =>
      void (this.folder = isActive ? folderOfAlias(this.machine, this.text('databaseName')) : undefined);
    return {
      ...super.members(),
      active: {
        get: () => this.folder !== undefined,
        set: (value) => activate(isTrue(value)),
      },
      open: () => activate(true),
      close: () => activate(false),
      tableExists: (name) => isFile(this.pathOf(asText(name))),
      beginTrans: () => this.transact((transactions) => transactions.begin()),
      commit: () => this.transact((transactions) => transactions.commit()),
      rollback: () => this.transact((transactions) => transactions.rollBack()),
    };
  }

  protected activeFolder(): string {
    if (this.folder !== undefined) return this.folder;
    throw new UserError('The database is not active. Set its databaseName, and then active = true.');
  }

  /** A program has one transaction, which takes in the tables of every folder. The methods give true, as in dBASE. */
  private *transact(step: (transactions: ProgramTransactions) => void | Steps): Steps<boolean> {
    this.activeFolder();
    yield* step(this.machine.transactions) ?? [];
    return true;
  }
}

/** A name may bring its own alias, as :SHOP:orders does. */
export function findTableIn(machine: Machine, database: Datum | undefined, name: string): string {
  const { calls, folders } = machine;
  const alias = /^:([^:]+):/.exec(name)?.[1];
  if (alias !== undefined) return findTable(folders.pathOf(name, folderOfAlias(machine, alias)));
  if (database instanceof Database) return findTable(database.pathOf(name));
  if (database) throw needs('A database', database);
  return folders.existing(name, ['.dbf'], 'table', [dirname(calls.file.path ?? '.')]);
}
