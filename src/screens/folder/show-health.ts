import { checkFolder, verdictOf } from '../../folder/health/check-folder.ts';
import { problemsOf } from '../../folder/health/findings.ts';
import { repairStep } from '../../folder/health/table-health.ts';
import type { Desk } from '../desk/desk.ts';
import { askFolder, folderTitle } from './ask-folder.ts';
import { openTarget, RecordRows, textColumn } from './record-rows.ts';

const COLUMNS = ['Table', 'Level', 'Problem', 'Next step'].map(textColumn);
const ON_SCREEN = 'Table, Fix does the same here.';

/** Checks a folder, and lists its problems, worst first. Enter shows one in full, with the next step. */
export async function showHealth(desk: Desk): Promise<void> {
  const { session, workspace } = desk;
  const listing = await askFolder(desk, 'Check which folder?');
  if (!listing) return;
  const health = await session.wait('Checking', checkFolder(workspace, listing));
  const { findings } = health;
  const lines = findings.flatMap((finding) =>
    problemsOf(finding).map((problem) => ({ ...finding, ...problem })),
  );
  const rows = new RecordRows(desk, COLUMNS);
  for (const { table, level, text, step, recno, field } of lines)
    rows.add([table.name, level, text, step], { path: table.path, recno, field });
  const explain = async (row: number): Promise<void> => {
    const { table, level, text, step, recno } = lines[row - 1]!;
    const ways = [
      ...(level === 'unreadable'
        ? []
        : [{ label: 'Open', detail: recno ? 'Go to the record' : 'Show the table', value: true }]),
      { label: 'Back', value: false },
    ];
    const help = 'This is the problem in full, with what to do about it. Nothing has been changed.';
    if (
      await session.pickFrom(table.name, ways, {
        lead: [text, step, step === repairStep(table.path) && ON_SCREEN].filter(Boolean).join('\n'),
        help,
      })
    )
      await openTarget(desk, rows.targetOf(row));
  };
  const verdict = verdictOf(health);
  await rows.show({
    alias: 'HEALTH',
    title: `${folderTitle(listing.folder)}: ${verdict.slice(0, -1)}`,
    whenEmpty: verdict,
    onEnter: { hint: 'Read', run: explain },
  });
}
