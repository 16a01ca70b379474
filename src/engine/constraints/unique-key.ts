import type { IniSection } from '../../base/files/ini-file.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import type { Validator } from '../changes/validator.ts';
import { KeyCounter, keyText } from './key-counter.ts';
import type { KeyLookups } from './key-lookups.ts';

/**
 * Returns the validator of a [unique] constraint. Keys are judged as they will be once the whole change is
 * made, so two records may swap theirs.
 */
export function uniqueKey(table: Table, section: IniSection, lookups: KeyLookups): Validator {
  const counter = new KeyCounter(table, section.required('key'), section, lookups);
  return {
    see: (old, fresh) => void counter.note(old, fresh),
    *finish() {
      const added = counter.keysWith('added');
      yield* counter.count(added);
      const key = added.find((one) => counter.total(one) > 1);
      if (key === undefined) return;
      const { addedAt, storedAt } = counter.countsOf(key);
      const other =
        counter.remaining(key) > 0 ? `record ${grouped(storedAt)} has` : 'another changed record has';
      const cause = `${counter.text} must be unique, and ${other} ${excerpt(keyText(key))} too.`;
      throw counter.refusal(addedAt, cause);
    },
  };
}
