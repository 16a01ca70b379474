// Verifies each tag's tree, and every key in it against the table.
import { basename } from 'node:path';
import { Cursor } from '../../data/cursor.ts';
import { checkTree } from '../../data/indexes/check-tree.ts';
import { openIndexesOf, readIndex } from '../../data/indexes/index-file.ts';
import { DamagedIndex } from '../../data/indexes/index-format.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import { stage, type Job } from '../../data/job.ts';
import type { Table } from '../../data/table.ts';
import { attempt, UserError } from '../../data/user-error.ts';
import { counted, grouped, listed } from '../../data/wording.ts';
import { scan } from '../rows/scan.ts';
import type { Workspace } from '../workspace.ts';
import { keysOf, storedTree, type TagKeys } from './tag-keys.ts';

const MOST_NAMED = 5;

const KINDS = {
  missing: 'is missing from it',
  wrong: 'is under another key than it has',
  stray: 'is listed, but is left out by its condition or is not in the table',
  repeated: 'is listed twice',
  duplicate: 'repeats a key that may stand only once',
  unkeyed: 'has no key that can be worked out',
};

/** The records with each kind of fault: how many, and the first. */
class Findings {
  private readonly found = new Map<keyof typeof KINDS, { count: number; first: number[] }>();

  note(kind: keyof typeof KINDS, recno: number): void {
    const found = this.found.get(kind) ?? { count: 0, first: [] };
    this.found.set(kind, found);
    if (found.count++ < MOST_NAMED) found.first.push(recno);
  }

  get lines(): string[] {
    return [...this.found].map(([kind, { count, first }]) => {
      const others = count > first.length ? [counted(count - first.length, 'other')] : [];
      return `${count === 1 ? 'record' : 'each of the records'} ${listed([...first.map(grouped), ...others], 'and')} ${KINDS[kind]}`;
    });
  }
}

function* compare(table: Table, keys: TagKeys | string, entries: KeyList): Job<string[]> {
  const findings = new Findings();
  // For each record, its place in `entries`, plus one.
  const places = new Uint32Array(table.recordCount + 1);
  const isOnce = typeof keys !== 'string' && (keys.tag.isUnique || keys.tag.isCandidate);
  const held = new Set<string>();
  for (let index = 0; index < entries.length; index++) {
    const recno = entries.recnoAt(index);
    if (recno < 1 || recno > table.recordCount) findings.note('stray', recno);
    else if (places[recno]) findings.note('repeated', recno);
    else places[recno] = index + 1;
    if (isOnce && index > 0 && entries.keyAt(index) === entries.keyAt(index - 1))
      findings.note('duplicate', recno);
    if (isOnce && keys.tag.isUnique) held.add(entries.keyAt(index));
  }
  if (typeof keys === 'string') return findings.lines;
  const cursor = new Cursor(table);
  const visit = (): void => {
    const [key, place] = [attempt(() => keys.keyOf(cursor)), places[cursor.recno]];
    if (key instanceof UserError) findings.note('unkeyed', cursor.recno);
    else if (!place && key !== undefined && !held.has(key)) findings.note('missing', cursor.recno);
    else if (place && key !== entries.keyAt(place - 1))
      findings.note(key === undefined ? 'stray' : 'wrong', cursor.recno);
  };
  yield* scan({ cursor, hidesDeleted: false, visit }, places.length - 1);
  return findings.lines;
}

function* checkTag(
  { settings, onWarning }: Workspace,
  table: Table,
  path: string,
  name: string,
): Job<string[]> {
  const read = attempt(() =>
    readIndex(path, settings, (index) => {
      const tag = index.tags.find((one) => one.name === name)!;
      const [keys, entries] = [keysOf(table, index, tag, settings), new KeyList(tag.keyLength)];
      if (typeof keys === 'string')
        onWarning(
          `The tag ${name} of ${basename(path)} ${keys}, so its keys are not compared with the records.`,
        );
      table.refresh();
      const tree =
        typeof keys === 'string' ? !tag.isUnreadable && storedTree(index, tag) : keys.treeIn(index, tag);
      const isInOrder =
        !tree ||
        checkTree(tree, (key, recno) => entries.add(key, recno)).isInOrder ||
        typeof keys === 'string';
      return { keys, entries, isInOrder };
    }),
  );
  if (read instanceof UserError)
    return [read instanceof DamagedIndex ? read.fault.replace(/^in the tag \S+ /, '') : read.message];
  const order = read.isInOrder
    ? []
    : ['its keys are not in the order of their bytes; it is damaged, or uses a national collation'];
  return [...order, ...(yield* compare(table, read.keys, read.entries))];
}

/** Reports each fault as a line of text, with the name of its tag or file. Gives the number of tags. */
export function* checkIndexes(
  workspace: Workspace,
  table: Table,
  report: (fault: string, index: string) => void,
): Job<number> {
  const tags = openIndexesOf(table).flatMap((path) => {
    const names = attempt(() =>
      readIndex(path, workspace.settings, (index) => index.tags.map(({ name }) => name)),
    );
    if (names instanceof UserError) report(names.message, basename(path));
    return names instanceof UserError ? [] : names.map((name) => ({ path, name }));
  });
  for (const [number, { path, name }] of tags.entries()) {
    table.refresh();
    const { stamp } = table;
    const faults = yield* stage(
      number / tags.length,
      (number + 1) / tags.length,
      checkTag(workspace, table, path, name),
    );
    table.refresh();
    const doubt = table.stamp === stamp ? '' : ' The table changed while it was read, so check again.';
    for (const fault of faults) report(`The tag ${name} of ${basename(path)}: ${fault}.${doubt}`, name);
  }
  return tags.length;
}
