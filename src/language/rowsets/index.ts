import { UserError } from '../../base/user-error.ts';
import type { BuiltInClass, Machine } from '../machine.ts';
import { withoutEffect } from '../no-effect.ts';
import { instanceIn } from '../objects/classes.ts';
import type { Steps } from '../steps.ts';
import { asText, isTrue } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';
import { Query } from './query.ts';
import { RowField } from './row-field.ts';
import { Session } from './session.ts';
import { indexDefinition, TableDef } from './table-def.ts';
import { WorkingDatabase } from './working-database.ts';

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

function refuseRowset(): never {
  throw new UserError('A rowset is not made with NEW. Make a Query active, and take its rowset.');
}

function owned(make: (machine: Machine) => Instance): BuiltInClass {
  return (machine, [parent]) => make(machine).put({ parent: parent instanceof Instance ? parent : null });
}

/** The stock classes for data, by their names in capitals. */
export const DATA_CLASSES: Readonly<Record<string, BuiltInClass>> = {
  QUERY: withoutEffect(
    owned((machine) => new Query(machine)),
    'usePassThrough constrained updateWhere prepare unprepare',
  ),
  DATABASE: withoutEffect(
    owned((machine) => new WorkingDatabase(machine)),
    'loginString loginDBAlias driverName cacheUpdates isolationLevel share',
  ),
  DATAMODULE: owned(() => new DataModule()),
  DATAMODREF: owned((machine) => new DataModRef(machine)),
  SESSION: owned(() => new Session()),
  ROWSET: withoutEffect(refuseRowset, 'notifyControls'),
  FIELD: withoutEffect(() => new RowField(), 'update'),
  TABLEDEF: owned((machine) => new TableDef(machine)),
  DBFINDEX: (_, [indexName = null, expression = null]) =>
    indexDefinition({ name: indexName ? asText(indexName) : '', key: expression ? asText(expression) : '' }),
};
