// Reads the tables and relations that FoxPro saves with a design.
import { win32 } from 'node:path';
import { OBJECT_TYPES, type DesignRecord } from './design-records.ts';
import type { Environment } from './old-design.ts';

/** FoxPro 2 has a record for each work area, index and relation. OBJCODE is the number of the work area. */
function ofFoxPro2(records: readonly DesignRecord[]): Environment {
  const ofType = (type: number): DesignRecord[] => records.filter((record) => record.type === type);
  const areas = ofType(OBJECT_TYPES.workArea);
  return {
    isAutomatic: false,
    selected: areas.find((area) => area.isOn('UNIQUE'))?.text('TAG'),
    tables: areas.map((area) => ({
      file: area.text('NAME'),
      alias: area.text('TAG'),
      indexes: ofType(OBJECT_TYPES.index)
        .filter((index) => index.number('OBJCODE') === area.number('OBJCODE'))
        .map((index) => index.text('NAME')),
      order: area.text('TAG2') || win32.parse(area.text('ORDER')).name,
      filter: '',
    })),
    relations: ofType(OBJECT_TYPES.relation).map((relation) => ({
      parent: relation.text('TAG2'),
      key: relation.text('EXPR'),
      child: relation.text('TAG'),
      order: '',
      isOneToMany: areas.some(
        (area) =>
          area.text('TAG') === relation.text('TAG2') &&
          area
            .text('EXPR')
            .split(/[\s,]+/)
            .includes(relation.text('TAG')),
      ),
    })),
  };
}

/** Visual FoxPro has a record for each cursor and relation, with the object's properties in EXPR. */
function ofVisualFoxPro(head: DesignRecord, records: readonly DesignRecord[]): Environment {
  const named = (name: string): DesignRecord[] =>
    records.filter(
      (record) => record.type === OBJECT_TYPES.dataObject && record.text('NAME').toLowerCase() === name,
    );
  const tables = named('cursor').map((cursor) => {
    const [database, source] = [cursor.property('Database'), cursor.property('CursorSource')];
    return {
      // A table of a database is looked for beside the database.
      file: database ? win32.join(win32.dirname(database), source) : source,
      alias: cursor.property('Alias') || win32.parse(source).name,
      indexes: [],
      order: cursor.property('Order'),
      filter: cursor.property('Filter'),
    };
  });
  return {
    isAutomatic: head.property('AutoOpenTables') !== '.F.',
    selected: head.property('InitialSelectedAlias') || undefined,
    tables,
    relations: named('relation').map((relation) => ({
      parent: relation.property('ParentAlias'),
      key: relation.property('RelationalExpr'),
      child: relation.property('ChildAlias'),
      order: relation.property('ChildOrder'),
      isOneToMany: relation.property('OneToMany') === '.T.',
    })),
  };
}

/** Gives the environment in a design's records, which may name no tables at all. */
export function environmentIn(records: readonly DesignRecord[]): Environment {
  const head = records.find(({ type }) => type === OBJECT_TYPES.dataEnvironment);
  return head ? ofVisualFoxPro(head, records) : ofFoxPro2(records);
}
