// TableDef describes a table, and DBFIndex one of its tags.
import type { Field } from '../../data/field.ts';
import { tagsOf, type TagFacts } from '../../engine/indexes/table-tags.ts';
import type { Machine } from '../machine.ts';
import { Collection } from '../values/collection.ts';
import { asInstance, Instance, type Members } from '../values/instance.ts';
import { findTableIn } from './database.ts';
import { OwnTable } from './own-table.ts';

/** Makes a DBFIndex object. Its type is 1 for an index in a file of its own, and else 0. */
export function indexDefinition(tag: Partial<TagFacts>): Instance {
  return new Instance('DBFINDEX').put({
    indexName: tag.name ?? '',
    expression: tag.key ?? '',
    forExpression: tag.condition ?? '',
    descending: tag.isDescending ?? false,
    unique: tag.isUnique ?? false,
    type: Number(tag.isAlone ?? false),
    parent: null,
  });
}

function fieldDefinition({ label, kind, length, decimals }: Field): Instance {
  return new Instance('DBFFIELD').put({
    fieldName: label,
    type: kind.title.toUpperCase(),
    length,
    decimalLength: decimals,
  });
}

/** Gives dBASE's level for a table's first byte. It numbers FoxPro's tables 25. */
function levelOf(version: number): number {
  if ((version & 7) === 4) return 7;
  if (version === 0xf5 || (version & 0xf0) === 0x30) return 25;
  return version === 0x8b ? 4 : 3;
}

/** The stock class TableDef. Its load() reads the fields and tags of the table that tableName names. */
export class TableDef extends Instance {
  private readonly fields = new Collection('field', asInstance).put({ parent: this });
  private readonly indexes = new Collection('index', asInstance).put({ parent: this });

  constructor(private readonly machine: Machine) {
    super('TABLEDEF');
    const { fields, indexes } = this;
    this.put({
      fields,
      indexes,
      tableName: '',
      tableType: 'DBASE',
      language: '',
      primaryKey: '',
      recordCount: 0,
      version: 7,
    });
    this.declare('database');
  }

  protected override members(): Members {
    return { ...super.members(), load: () => this.load() };
  }

  private load(): boolean {
    const { machine, fields, indexes } = this;
    const own = new OwnTable(machine, findTableIn(machine, this.get('DATABASE'), this.text('tableName')));
    try {
      own.catchUp();
      const { table, recordCount } = own.pointer;
      const tags = tagsOf(machine.workspace, table);
      fields.clear();
      indexes.clear();
      for (const field of table.fields)
        fields.add(field.label, fieldDefinition(field).put({ parent: fields }));
      for (const tag of tags) indexes.add(tag.name, indexDefinition(tag).put({ parent: indexes }));
      const { version, driverName } = table.header;
      this.put({
        recordCount,
        version: levelOf(version),
        tableType: levelOf(version) === 25 ? 'FOXPRO' : 'DBASE',
        language: driverName || table.codePage.name,
        primaryKey: tags.find(({ isCandidate }) => isCandidate)?.key ?? '',
      });
      return true;
    } finally {
      own.close();
    }
  }
}
