import type { IniSection } from '../../base/files/ini-file.ts';
import type { Table } from '../../data/table.ts';
import type { Rules } from '../../query/rules.ts';
import type { Access } from '../access.ts';
import { isSameFile } from '../connection.ts';
import { foreignKeyOf } from './constraints-file.ts';
import { checkKeyTypes, keyFieldsCounter } from './foreign-keys.ts';
import { KeyCounter } from './key-counter.ts';
import { RecordValidator } from './record-validator.ts';

function checkParent(access: Access, table: Table, section: IniSection): void {
  const foreignKey = foreignKeyOf(section, table.path);
  const other = isSameFile(foreignKey.parentPath, table.path)
    ? undefined
    : access.openTable(foreignKey.parentPath, { isReadOnly: true });
  try {
    checkKeyTypes(
      foreignKey,
      keyFieldsCounter(other ?? table, foreignKey.on, section),
      keyFieldsCounter(table, foreignKey.key, section),
    );
  } finally {
    other?.close();
  }
}

/** Throws for the first constraint that makes no sense for this table. No record is read. */
export function checkConstraints(
  access: Access,
  table: Table,
  sections: readonly IniSection[],
  shown: Rules,
): void {
  new RecordValidator(table, sections, shown);
  for (const section of sections) {
    if (section.name === 'unique') new KeyCounter(table, section.required('key'), section);
    if (section.name === 'parent') checkParent(access, table, section);
  }
}
