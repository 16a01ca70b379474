import { UserError } from '../../base/user-error.ts';
import type { BuiltInClass, Machine } from '../machine.ts';
import { instanceIn } from '../objects/classes.ts';
import type { Steps } from '../steps.ts';
import { asText, isTrue } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';
import { Database } from './database.ts';
import { executeSql, parseObjectSql } from './open-select.ts';
import { Query } from './query.ts';
import { RowField } from './row-field.ts';

/** In its own code, `form` means the data module. */
class DataModule extends Instance {
  override readonly isForm = true;

  constructor() {
    super('DATAMODULE');
    this.declare('rowset');
  }
}

/** The older way to reach a data module: by its file and its class. */
class DataModRef extends Instance {
  constructor(private readonly machine: Machine) {
    super('DATAMODREF');
    this.put({ filename: '', dataModClass: '' }).declare('ref');
  }

  protected override members(): Members {
    return {
      ...super.members(),
      active: { get: () => this.get('REF') !== null, set: (value) => this.activate(isTrue(value)) },
    };
  }

  private *activate(isActive: boolean): Steps {
    const { machine } = this;
    if (!isActive) return void this.declare('ref');
    const file = machine.loader.load(this.text('filename'), ['.dmd']);
    const name = this.text('dataModClass').toUpperCase() || [...file.classes.keys()].at(-1);
    this.put({ ref: yield* instanceIn(machine, file, name ?? 'DATAMODULE') });
  }
}

/** A database that can run SQL on its folder. */
class SqlDatabase extends Database {
  constructor(private readonly runner: Machine) {
    super(runner);
  }

  protected override members(): Members {
    return { ...super.members(), executeSQL: (sql) => this.executeSql(asText(sql)) };
  }

  private *executeSql(text: string): Steps<boolean> {
    const machine = this.runner;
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
}

function owned(make: (machine: Machine) => Instance): BuiltInClass {
  return (machine, [parent]) => make(machine).put({ parent: parent instanceof Instance ? parent : null });
}

/** The stock classes for data, by their names in capitals. */
export const DATA_CLASSES: Readonly<Record<string, BuiltInClass>> = {
  QUERY: owned((machine) => new Query(machine)),
  DATABASE: owned((machine) => new SqlDatabase(machine)),
  DATAMODULE: owned(() => new DataModule()),
  DATAMODREF: owned((machine) => new DataModRef(machine)),
  SESSION: owned(() => new Instance('SESSION')),
  FIELD: () => new RowField(),
};
