import type { IniSection } from '../../base/files/ini-file.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import { RefusedValue } from '../changes/assignment.ts';
import type { Watcher } from '../changes/watcher.ts';
import { KeyLedger, keyText } from './key-ledger.ts';
import type { KeyLookups } from './key-lookups.ts';

/** Keys are judged as they will be once the whole change is made, so two records may swap theirs. */
export function uniqueKey(table: Table, section: IniSection, lookups: KeyLookups): Watcher {
  const ledger = new KeyLedger(table, section.required('key'), section, lookups);
  return {
    see: (old, fresh) => void ledger.note(old, fresh),
    *finish() {
      const added = ledger.keysWith('added');
      yield* ledger.count(added);
      const key = added.find((one) => ledger.total(one) > 1);
      if (key === undefined) return;
      const { addedAt, storedAt } = ledger.tallyOf(key);
      const other =
        ledger.unmoved(key) > 0 ? `record ${grouped(storedAt)} has` : 'another changed record has';
      const cause = `${ledger.text} must be unique, and ${other} ${excerpt(keyText(key))} too.`;
      throw new RefusedValue(
        table,
        addedAt,
        ledger.firstField,
        [section.text('message'), cause].filter(Boolean).join(' '),
      );
    },
  };
}
