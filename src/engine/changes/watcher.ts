import type { Job } from '../../base/job.ts';
import type { RecordBytes } from '../../data/field.ts';

/** Is shown each record that a change alters, before anything is written. Either step may throw to refuse it all. */
export interface Watcher {
  /** `old` is absent for a new record. Neither outlasts the call. */
  readonly see: (old: RecordBytes | undefined, fresh: RecordBytes) => void;
  readonly finish?: () => Job;
}
