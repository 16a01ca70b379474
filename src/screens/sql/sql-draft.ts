import type { Desk } from '../desk/desk.ts';

/** Is a message for the lower part of the SQL window. */
export interface Report {
  readonly title: string;
  readonly text: string;
  readonly isMistake?: boolean;
}

/** A statement is shown as text, or in the designer. */
export type SqlView = 'text' | 'design';

/** Is what the actions of the SQL window work on, for as long as it is open. */
export class SqlDraft {
  /** This says how the last run ended. A mistake stays in sight while it is being corrected. */
  report: Report | undefined;
  /** This is the reason why the last key failed, on which a macro stops. */
  problem: string | undefined;

  constructor(
    readonly desk: Desk,
    /** This closes the window. With `next`, the statement is then shown in that other way. */
    readonly close: (next?: SqlView) => void,
    /** The tables are looked for in this folder. */
    readonly folder = desk.folder,
  ) {}

  get text(): string {
    return this.desk.sql.area.text;
  }
}
