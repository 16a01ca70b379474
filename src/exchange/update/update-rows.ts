// This file updates a table from a file. A row whose key a record has changes that record, and any other row is added.
// It is one change, so constraints and indexes are kept, and either all of it is made or none.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { fullName, type RecordBytes } from '../../data/field.ts';
import { RefusedValue } from '../../engine/changes/assignment.ts';
import { makeChange, type ChangeOptions } from '../../engine/changes/change.ts';
import { othersOf } from '../../engine/changes/edit-rows.ts';
import type { Validator } from '../../engine/changes/validator.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { headingAt } from '../reading/survey.ts';
import { faultAt } from '../sources/source.ts';
import type { UpdateCounts, UpdateOutcome, UpdateRequest } from './update-request.ts';
import { Update } from './update.ts';

/** The options of an update. */
export interface UpdateOptions extends ChangeOptions {
  /** This makes a validator that sees each record that is changed or added. See `UpdatePreview`. */
  readonly preview?: ((keyText: (record: RecordBytes) => string) => Validator) | undefined;
  /** These are the counts that the user has agreed to. */
  readonly expected?: UpdateCounts | undefined;
}

function hasCounts(counts: UpdateCounts, { changed, added }: UpdateCounts): boolean {
  return counts.changed === changed && counts.added === added;
}

/** Updates a table from a file. When a constraint refuses a record, the error names the line that it came from. */
export function* updateRows(
  workspace: Workspace,
  request: UpdateRequest,
  options: UpdateOptions = {},
): Job<UpdateOutcome> {
  const { table, all, matches } = request;
  let update: Update | undefined;
  try {
    const change = yield* makeChange(workspace, options, function* (change) {
      const part = change.of(table);
      part.writer.lockFile();
      update = new Update(workspace, part, request);
      if (options.preview) part.validators.push(options.preview(update.keyText));
      yield* update.run();
      if (options.expected && !hasCounts(update.counts, options.expected))
        throw new UserError(
          `${table.fileName} or ${all.source.name} has changed since the preview. Nothing was changed; look at it again.`,
        );
      return change;
    });
    const { counts } = update!;
    return { ...counts, others: othersOf(change, counts.changed + counts.added) };
  } catch (error) {
    const place =
      error instanceof RefusedValue && error.table === table ? update?.placeOf(error.recno) : undefined;
    if (!place) throw error;
    const { field, reason } = error as RefusedValue;
    const column = matches.find((match) => match.field === field)?.column;
    const fault = `${column === undefined && field ? `${fullName(field)}: ` : ''}${reason} Nothing was changed.`;
    throw faultAt(all.source, place, fault, column === undefined ? undefined : headingAt(all.source, column));
  }
}
