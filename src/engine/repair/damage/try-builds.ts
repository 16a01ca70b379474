// This file tries out the building of tags, so that a diagnosis promises only what the repair can do.
import { basename } from 'node:path';
import { stage, type Job } from '../../../base/job.ts';
import { grouped } from '../../../base/wording.ts';
import { RefusedValue } from '../../changes/assignment.ts';
import { TagBuild } from '../../indexes/build-tags.ts';
import type { KeyChoice } from '../../indexes/key-choice.ts';
import type { Finding } from './finding.ts';

/** Says which tags can be built, and what the records have against any of them. */
export interface TriedBuilds {
  /** These can be built. A candidate tag in which keys repeat is among them, since a stale tag would bar the correction. */
  readonly choices: readonly KeyChoice[];
  /** These findings are left to the user, and go by the name of their tag. */
  readonly objections: ReadonlyMap<string, Finding>;
}

function* refusalOf(choice: KeyChoice, keepsRepeats: boolean): Job<RefusedValue | undefined> {
  try {
    yield* stage(0, 0, new TagBuild(choice, () => undefined, keepsRepeats).tryOut());
    return undefined;
  } catch (error) {
    if (error instanceof RefusedValue) return error;
    throw error;
  }
}

/** Tries out the build of each tag for the index at `path`, and writes nothing. */
export function* tryBuilds(wanted: readonly KeyChoice[], path: string): Job<TriedBuilds> {
  const choices: KeyChoice[] = [];
  const objections = new Map<string, Finding>();
  for (const choice of wanted) {
    const { name, isCandidate } = choice.keys.tag;
    const first = yield* refusalOf(choice, false);
    const bar = first && isCandidate ? yield* refusalOf(choice, true) : first;
    if (!bar) choices.push(choice);
    const refusal = bar ?? first;
    if (!refusal) continue;
    const record = grouped(refusal.recno);
    objections.set(name, {
      part: 'Index',
      found: bar
        ? `The tag ${name} of ${basename(path)} cannot be built here, because of record ${record}. ${refusal.reason}`
        : `Record ${record} repeats a key. ${refusal.reason}`,
      remedy: bar
        ? 'Build the index again in the application that owns the table, before anybody uses it.'
        : 'After the repair, "dbfdesk check" names all such records. Give each a key of its own, or delete it and pack the table.',
      isLeft: true,
      recno: refusal.recno,
    });
  }
  return { choices, objections };
}
