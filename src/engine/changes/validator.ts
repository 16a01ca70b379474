import type { Job } from '../../base/job.ts';
import type { RecordBytes } from '../../data/field.ts';

/**
 * A validator is shown each record that a change alters, before anything is written. Either of its functions
 * may throw to refuse the whole change. Constraints, index upkeep, previews and the undo log are all
 * validators.
 */
export interface Validator {
  /**
   * Is called for each altered record. `old` is undefined for a new one. Neither record is valid after the
   * call.
   */
  readonly see: (old: RecordBytes | undefined, fresh: RecordBytes) => void;
  readonly finish?: () => Job;
}
