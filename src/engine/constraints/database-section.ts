import { IniSection } from '../../base/files/ini-file.ts';
import { UserError } from '../../base/user-error.ts';

/**
 * A constraint of a Visual FoxPro database, in the form of a section of a .rules file, so that the same code enforces
 * both. Besides that file's keys it may have `mask`, `says` (the message as an expression) and `tag`.
 */
export class DatabaseSection extends IniSection {
  /** `place` names the database and the table, which errors give in place of a file and a line. */
  constructor(place: string, name: string, values: Readonly<Record<string, string | undefined>>) {
    super(place, name, 0);
    for (const [key, value] of Object.entries(values))
      if (value !== undefined) this.entries.push({ name: key, value, line: 0 });
  }

  override fault(message: string): UserError {
    return new UserError(`${this.path}: ${message}`);
  }
}
