import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import type { Rules } from '../rules.ts';

/** Holds what is needed to open a related table again. */
export interface SavedRelation {
  /** The alias of the area whose key is looked up. It is absent for the query's own table. */
  readonly parent?: string | undefined;
  readonly key: string;
  /** The related table's path, relative to the folder of the query's own table. */
  readonly file: string;
  /** The related table's alias. It is absent when the file's name gives the same one. */
  readonly alias?: string | undefined;
  readonly on: string;
  /** True if the condition does not use the table, so that the query still runs when it cannot be opened. */
  readonly spare?: true | undefined;
}

/** A value that the query asks for each time it runs. The condition names it `m->NAME`. */
export interface Question {
  readonly name: string;
  readonly type: ValueType;
}

/** A named condition, with all that is needed to run it again. */
export interface SavedQuery {
  readonly name: string;
  readonly description: string;
  /** The day number of its last change. */
  readonly lastEdit: number;
  readonly condition: string;
  readonly relations: readonly SavedRelation[];
  readonly questions: readonly Question[];
  /** The settings that it was written under. It runs under them for everyone. */
  readonly rules: Rules;
  /** Says why the query cannot be used, if the library holds it in such a state. */
  readonly fault?: string | undefined;
  /** True for a row that the old query program wrote, which records no settings and no relations. */
  readonly isFromOldProgram?: true | undefined;
}

/** The most characters in a query's name. */
export const NAME_LENGTH = 8;
/** The most bytes in a query's description. */
export const DESCRIPTION_LENGTH = 55;

/** Gives a typed name as it is stored, or throws if it cannot be a query's name. */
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
