// A database's rules, defaults and triggers may call its stored procedures, which dbfdesk does not run. This file
// makes sure that no change leaves one out in silence.
import { UserError } from '../../base/user-error.ts';
import type { Field, RecordBytes } from '../../data/field.ts';

/** Something that Visual FoxPro would do for a change to a record, and that cannot be done here. */
export interface Omission {
  readonly kind: 'rule' | 'default' | 'trigger' | 'relation';
  /** This is a sentence that names it. */
  readonly text: string;
  /** This is the field that a default would fill. */
  readonly field?: Field | undefined;
  /** Tells whether this change to a record calls for it. `old` is undefined for a new record. */
  readonly appliesTo: (old: RecordBytes | undefined, fresh: RecordBytes) => boolean;
}

/** Stops a change that has omissions, with its locks freed, so that the user can be asked before it is tried again. */
export class NeedsConsent extends Error {
  constructor(readonly omitted: readonly string[]) {
    super('The user must be asked first.');
  }
}

/** Makes the error that refuses a change with omissions, under the setting triggers=refuse. */
export function omissionRefusal(omitted: readonly string[]): UserError {
  return new UserError(
    `${omitted.join('\n')}\nNothing was changed, because the setting triggers is refuse. Make this change in the application, or set triggers=warn.`,
  );
}
