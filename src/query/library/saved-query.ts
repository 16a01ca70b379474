import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import type { Rules } from '../rules.ts';

/** What is needed to open a related table again. */
export interface SavedRelation {
  /** The alias of the area whose key is looked up; absent for the query's own table. */
  readonly parent?: string | undefined;
  readonly key: string;
  /** Relative to the folder of the query's own table. */
  readonly file: string;
  /** Absent when it is the one that the file's name gives. */
  readonly alias?: string | undefined;
  readonly on: string;
  /** The condition does not use it, so the query still runs when it cannot be opened. */
  readonly spare?: true | undefined;
}

/** A value that the query asks for each time it runs. The condition names it `m->NAME`. */
export interface Question {
  readonly name: string;
  readonly type: ValueType;
}

export interface SavedQuery {
  readonly name: string;
  readonly description: string;
  /** A day number. */
  readonly lastEdit: number;
  readonly condition: string;
  readonly relations: readonly SavedRelation[];
  readonly questions: readonly Question[];
  /** The settings that it was written under. It runs under them for everyone. */
  readonly rules: Rules;
  /** Set when the library holds the query, but not in a state in which it can be used. */
  readonly fault?: string | undefined;
  /** Set for a row that the old query program wrote, which records no settings and no relations. */
  readonly isFromOldProgram?: true | undefined;
}

export const NAME_LENGTH = 8;
export const DESCRIPTION_LENGTH = 55;

/** A typed name as it is stored. */
export function queryName(typed: string): string {
  const name = typed.trim().toUpperCase();
  if (name === '') throw new UserError('A query needs a name. Type up to 8 letters or digits.');
  if (!/^\w[\w-]*$/.test(name))
    throw new UserError(`"${excerpt(typed)}" cannot be a query's name. Use A to Z, digits, _ and -.`);
  if (name.length > NAME_LENGTH)
    throw new UserError(
      `${excerpt(name)} is too long for a query's name. Use at most ${NAME_LENGTH} characters.`,
    );
  return name;
}
