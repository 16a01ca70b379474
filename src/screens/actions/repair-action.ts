// Table, Fix examines a table, says what is wrong with it, and repairs it if the user agrees.
import { basename } from 'node:path';
import { whyZipForbids } from '../../base/files/zip-file.ts';
import { counted } from '../../base/wording.ts';
import { findCodePage } from '../../data/code-pages/code-page.ts';
import { COMMON_PAGES } from '../../data/code-pages/guess.ts';
import type { DamagedTable } from '../../data/header.ts';
import {
  FINDING_COLUMNS,
  findingLines,
  findingRow,
  findingsText,
} from '../../engine/repair/damage/describe-findings.ts';
import { diagnose, type Diagnosis, type RepairHints } from '../../engine/repair/damage/diagnose.ts';
import { ModelNeeded } from '../../engine/repair/damage/mend-header.ts';
import { mendTable } from '../../engine/repair/damage/mend-table.ts';
import { hasInterruption, repairTable, type RepairRequest } from '../../engine/repair/repair-table.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { tableOfRows } from '../../workspace/results.ts';
import { Workspace } from '../../workspace/workspace.ts';
import { chooseTable } from '../choosers/choose-table.ts';
import type { Desk } from '../desk/desk.ts';

type Entry = 'leave' | 'repair' | 'read' | 'rows' | 'like' | 'codePage';

const HEADINGS = ['Part', 'Record', 'Found', 'Repair', 'Lost'];
const NOBODY_ELSE = 'A backup is kept. Nobody else may be using the table.';

function whyUnchangeable({ workspace }: Desk, path: string): string | undefined {
  return workspace.access.whyNot('changeTables') ?? whyZipForbids(path);
}

async function choosePath(desk: Desk, title: string, help: string): Promise<string | undefined> {
  const areas = desk.workspace.areas.filter((area) => !desk.workspace.isTemporary(area));
  const inOrder = areas.toSorted(
    (a, b) => Number(b === desk.workspace.current) - Number(a === desk.workspace.current),
  );
  const choice = await chooseTable(desk, { title, help, areas: inOrder });
  return typeof choice === 'object' ? choice.table.path : choice;
}

function chooseModel(desk: Desk): Promise<string | undefined> {
  return choosePath(
    desk,
    'A sound copy',
    'Pick a sound table with the same fields, such as an old backup. Its records are not used.',
  );
}

function chooseCodePage({ session }: Desk, current: string | undefined): Promise<string | undefined> {
  const itemOf = (name: string): Item<string> => ({ label: name, value: name });
  return session.pickFrom('The code page that the text is in', COMMON_PAGES.map(itemOf), {
    help: 'Only the mark in the header is changed, and no text. View, Encoding lets you try a page first.',
    current,
    fallback: (typed) => findCodePage(typed) && itemOf(findCodePage(typed)!.name),
  });
}

async function showRepaired(desk: Desk, path: string): Promise<void> {
  const { workspace } = desk;
  workspace.current = workspace.areaOfFile(path) ?? workspace.open(path);
  await desk.shown.refresh();
}

/** Shows what the journal of an interrupted change holds, and carries out the user's decision. */
async function resolveInterruption(desk: Desk, path: string): Promise<void> {
  const { session, workspace } = desk;
  const report = async (request: Omit<RepairRequest, 'say'>): Promise<void> => {
    const lines: string[] = [];
    // The repair opens the table for itself, as the subcommand does.
    const own = new Workspace({
      settings: workspace.settings,
      access: workspace.access,
      onWarning: workspace.warn,
    });
    await session
      .wait('Repairing', repairTable(own, path, { ...request, say: (line) => lines.push(line) }))
      .finally(() => own.closeAll());
    const text = lines
      .join('\n')
      .replaceAll('With --yes', 'If you go on')
      .replace(/add --(undo|keep)/g, (_, word) => `pick ${word === 'undo' ? 'Undo' : 'Keep'}`);
    await session.tell({ title: `The interrupted change of ${basename(path)}`, text });
  };
  await report({ isTrial: true });
  const items: Item<'leave' | 'plan' | 'keep' | 'undo'>[] = [
    { label: 'Leave it', detail: 'Change nothing now', value: 'leave' },
    { label: 'Go on', detail: 'Do what was just described', value: 'plan' },
    { label: 'Keep', detail: 'Leave the records as they are', value: 'keep' },
    { label: 'Undo', detail: 'Take the interrupted change back', value: 'undo' },
  ];
  const choice = await session.pickFrom(`Repair ${basename(path)}?`, items, {
    lead: NOBODY_ELSE,
    help: NOBODY_ELSE,
  });
  if (choice === undefined || choice === 'leave') return;
  const area = workspace.areaOfFile(path);
  desk.shown.release();
  if (area) workspace.close(area);
  try {
    await report({ isTrial: false, choice: choice === 'plan' ? undefined : choice });
  } finally {
    await showRepaired(desk, path);
  }
}

async function showRows(desk: Desk, { table, findings }: Diagnosis): Promise<void> {
  const columns = FINDING_COLUMNS.map((column, index) => ({ ...column, name: HEADINGS[index]! }));
  const read = (recno: number): Promise<void> =>
    desk.session.tell({
      title: findings[recno - 1]!.part,
      text: findingLines(findings[recno - 1]!).join('\n'),
    });
  await desk.results.show({
    alias: 'DAMAGE',
    title: `Damage in ${table.fileName}`,
    table: tableOfRows(columns, findings.map(findingRow)),
    onEnter: { hint: 'Read', run: read },
  });
}

function entriesOf(
  desk: Desk,
  { table, findings, isMendable }: Diagnosis,
  { like, codePage }: RepairHints,
): Item<Entry>[] {
  const mayRepair = isMendable && !whyUnchangeable(desk, table.path);
  const entries: (Item<Entry> | false)[] = [
    { label: 'Leave it', detail: 'Change nothing', value: 'leave' },
    mayRepair && {
      label: 'Repair',
      detail: `It will then have ${counted(table.recordCount, 'record')}`,
      value: 'repair',
    },
    findings.length > 0 && { label: 'Findings...', detail: 'Read them again', value: 'read' },
    findings.length > 0 && {
      label: 'Browse the findings',
      detail: 'As rows, which can be exported',
      value: 'rows',
    },
    {
      label: 'Sound copy...',
      detail: like ? basename(like) : 'Borrow its header and its index tags',
      value: 'like',
    },
    { label: 'Code page...', detail: codePage ?? 'Say which one the text is really in', value: 'codePage' },
  ];
  return entries.filter((entry) => entry !== false);
}

function leadOf(desk: Desk, { table, findings, isMendable }: Diagnosis): string {
  if (findings.length === 0) return `No damage was found in ${table.fileName}.`;
  return isMendable
    ? (whyUnchangeable(desk, table.path) ?? NOBODY_ELSE)
    : 'There is nothing that a repair can mend.';
}

/** Shows a diagnosis, and acts on it. It gives the hints for another examination, or undefined when the user is done. */
async function decide(
  desk: Desk,
  diagnosis: Diagnosis,
  hints: RepairHints,
): Promise<RepairHints | undefined> {
  const { session, workspace } = desk;
  const { fileName, path, recordCount } = diagnosis.table;
  const text = findingsText(diagnosis, 'Browse the findings to see them all.');
  for (let entry: Entry | undefined = 'read'; entry !== undefined && entry !== 'leave';) {
    if (entry === 'read' && text !== '')
      await session.tell({ title: `What is wrong with ${fileName}`, text });
    if (entry === 'rows') return showRows(desk, diagnosis).then(() => undefined);
    if (entry === 'like') return { ...hints, like: await chooseModel(desk) };
    if (entry === 'codePage') return { ...hints, codePage: await chooseCodePage(desk, hints.codePage) };
    if (entry === 'repair') {
      desk.sheet?.stopSearch();
      const backup = await session.wait('Repairing', mendTable(workspace, diagnosis));
      await showRepaired(desk, path);
      return void session.notify(
        `${fileName} is repaired, with ${counted(recordCount, 'record')}. The backup is ${backup}.`,
      );
    }
    entry = await session.pickFrom(`Repair ${fileName}?`, entriesOf(desk, diagnosis, hints), {
      lead: leadOf(desk, diagnosis),
      help: 'A repair keeps every record that can still be read, and makes up no data. Undo cannot take it back, but the backup can.',
    });
  }
  return undefined;
}

/** Examines a table once, and lets the user act on that. It gives what `decide` gives. */
async function examine(desk: Desk, path: string, hints: RepairHints): Promise<RepairHints | undefined> {
  const { session, workspace } = desk;
  const diagnosis = await session
    .wait('Examining the table', diagnose(workspace, path, hints))
    .catch((error: unknown) => {
      if (error instanceof ModelNeeded) return error;
      throw error;
    });
  if (!(diagnosis instanceof ModelNeeded)) return decide(desk, diagnosis, hints).finally(diagnosis.close);
  const question = `${diagnosis.reason} Do you have a sound table with the same fields, such as an old backup?`;
  const like = (await session.confirm('A sound copy is needed', question))
    ? await chooseModel(desk)
    : undefined;
  return like === undefined ? undefined : { ...hints, like };
}

async function repairAt(desk: Desk, path: string): Promise<void> {
  if (hasInterruption(path)) return resolveInterruption(desk, path);
  for (let hints: RepairHints | undefined = {}; hints;) hints = await examine(desk, path, hints);
}

/** Asks for a table, which need not be one that opens, and leads the user through its repair. */
export async function repairChosenTable(desk: Desk): Promise<void> {
  const path = await choosePath(
    desk,
    'Repair which table',
    'It is only examined at first. It need not be a table that opens.',
  );
  if (path !== undefined) await repairAt(desk, path);
}

/** Offers a repair in place of the error for a table that will not open. A macro gets the error, as it always has. */
export async function offerRepair(desk: Desk, error: DamagedTable): Promise<void> {
  if (desk.options.isUnattended || desk.session.isDriven || desk.macros?.isRecording) throw error;
  const question = `${basename(error.path)} cannot be opened: its header is damaged, or it is not a table. Examine it, to see what a repair can save? That changes nothing yet.`;
  if (await desk.session.confirm('The table does not open', question)) await repairAt(desk, error.path);
}
