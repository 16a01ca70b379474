// These types say what an update by key is asked to do, and what it did.
import type { Table } from '../../data/table.ts';
import type { Outcome } from '../../engine/changes/edit-rows.ts';
import type { Match } from '../import/record-filler.ts';
import type { Survey } from '../reading/survey.ts';

/** Describes an update of a table from a surveyed file. */
export interface UpdateRequest {
  readonly table: Table;
  readonly all: Survey;
  /** These columns fill fields. They may include those of the key. */
  readonly matches: readonly Match[];
  readonly key: readonly Match[];
  /** This limits the update to changing the records that match, or to adding the other rows. */
  readonly only?: 'change' | 'add' | undefined;
}

/** Counts what became of the file's rows, or in a trial would. */
export interface UpdateCounts {
  changed: number;
  /** These rows match a record that has their values already. */
  same: number;
  added: number;
  /** These rows belong to the half of the update that was not asked for. */
  skipped: number;
}

/** Says what an update did, with the records of other tables that a cascade changed. */
export type UpdateOutcome = UpdateCounts & Pick<Outcome, 'others'>;
