import { basename } from 'node:path';
import { counted, excerpt, grouped, listed } from '../../base/wording.ts';
import { readHeader } from '../../data/header.ts';
import type { FoundFile } from '../../data/journal/found-file.ts';
import type { Journal } from '../../data/journal/journal-file.ts';
import type { PatchState } from '../../data/journal/survey.ts';
import { LIVE_MARK } from '../../data/record-count.ts';

const MOST_SAMPLES = 5;

const VALUE_STATES: Readonly<Record<PatchState, string>> = {
  made: 'has the new value',
  unmade: 'has the old value',
  torn: 'has part of each',
  foreign: 'has another value',
};

/** The table's code page is not known yet, so bytes above ASCII become question marks. */
function printable(text: string): string {
  return text.replace(/[^ -~]/g, '?');
}

function valueText(bytes: Buffer, isDeleteMark: boolean): string {
  if (isDeleteMark) return bytes[0] === LIVE_MARK ? 'not deleted' : 'deleted';
  return `"${excerpt(printable(bytes.toString('latin1').trim()), 20)}"`;
}

/** Describes the first few values that the change sets, and says how many more there are. */
function valueLines(found: FoundFile): string[] {
  const { table } = found.entry;
  if (!table || found.hasMoved) return [];
  const { descriptors } = readHeader(found.file);
  const lines: string[] = [];
  let count = 0;
  found.eachPatch(['values'], ({ position, length, chunk, before, after }, state) => {
    if (count++ >= MOST_SAMPLES) return;
    const [place, { recordLength }] = [position - table.headerLength, table];
    const field = descriptors.find(({ offset }) => offset === place % recordLength);
    const name = field ? `, ${printable(field.nameBytes.toString('latin1'))}` : '';
    const [old, fresh] = [before, after].map((at) => valueText(chunk.subarray(at, at + length), !field));
    const recno = grouped(Math.floor(place / recordLength) + 1);
    lines.push(`    Record ${recno}${name}: ${old} was to become ${fresh}. It now ${VALUE_STATES[state]}.`);
  });
  return count > MOST_SAMPLES
    ? [...lines, `    There are ${counted(count - MOST_SAMPLES, 'more value')}.`]
    : lines;
}

function growthLines({ entry: { table, sizes } }: FoundFile, { manifest }: Journal): string[] {
  const added = table && sizes ? Math.round((sizes.after - sizes.before) / table.recordLength) : 0;
  if (added <= 0 || manifest.backup !== undefined) return [];
  return [
    `    ${counted(added, 'record')} would have been added after record ${grouped(table!.recordCount)}.`,
  ];
}

function fileLine({ counts, file, isForeign }: FoundFile): string {
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const parts = [
    `${grouped(counts.made)} made`,
    counts.torn > 0 && `${grouped(counts.torn)} half made`,
    `${grouped(counts.unmade)} not made`,
    counts.foreign > 0 && `${grouped(counts.foreign)} holding something else`,
  ].filter((part) => part !== false);
  const size = isForeign && counts.foreign === 0 ? ' Its size has changed since.' : '';
  return `  ${basename(file.path)}: ${counted(total, 'write')}, of which ${listed(parts, 'and')}.${size}`;
}

/** Says in plain words what a journal holds, and how much of that is in its files. */
export function describeJournal(journal: Journal, files: readonly FoundFile[]): string[] {
  const { backup, id } = journal.manifest;
  const began = new Date(Number(id.split('-')[0]));
  const when = Number.isNaN(began.getTime()) ? '' : ` on ${began.toLocaleString('sv').slice(0, 16)}`;
  const what = backup === undefined ? 'a change' : 'a pack, a zap or a new design';
  return [
    `${basename(journal.file.path)} holds ${what} that was interrupted${when}.`,
    ...(backup === undefined ? [] : [`The table as it was before that was copied to ${backup}.`]),
    ...files
      .filter(({ hasMade, hasUnmade, isForeign }) => hasMade || hasUnmade || isForeign)
      .flatMap((found) => [fileLine(found), ...valueLines(found), ...growthLines(found, journal)]),
  ];
}
