import { extname } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { attempt } from '../../base/user-error.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { DesignKind } from '../../reports/design-keys.ts';
import {
  designName,
  designsIn,
  designText,
  isOldDesign,
  parseDesign,
  partsOf,
  readDesign,
  type Part,
} from '../../reports/design.ts';
import { quickParts } from '../../reports/quick-design.ts';
import { openDesignTables } from '../../reports/run-report.ts';
import { needsColumn, type Desk } from '../desk/desk.ts';
import type { ShownArea } from '../desk/shown-area.ts';
import { LayoutDraft } from '../reports/layout-draft.ts';
import { showLayout } from '../reports/layout-window.ts';
import { askParameters, requestOf } from '../reports/report-run.ts';
import { showReport } from '../reports/viewer-window.ts';
import type { Menu } from '../session/action.ts';

function partsOnScreen({ workspace, area }: ShownArea): Part[] {
  return quickParts(new RowScope(workspace, area), {});
}

function quick(desk: Desk): Promise<void> {
  const design = parseDesign('The report', designText(partsOnScreen(desk.shown)), 'report');
  return showReport(desk, requestOf(desk.shown, design, new Map()));
}

function chooseDesign({ session, folder, workspace }: Desk, verb: string): Promise<string | undefined> {
  const items = [folder, ...workspace.settings.path]
    .flatMap((place) => designsIn(workspace.access.files, place))
    .map((path) => ({ label: designName(path), detail: extname(path).slice(1).toLowerCase(), value: path }));
  return session.pickUnderMenu(`${verb} which design?`, items, {
    help: 'These are the report and label designs beside the table.',
    leadIfEmpty: 'There are no designs in this folder yet. Print, New makes one.',
    enterHint: verb,
  });
}

/** Does the work, and refreshes the browse window if a design or the viewer has related more tables. */
async function thenRefresh(desk: Desk, work: () => void | Promise<void>): Promise<void> {
  const { relations } = desk.workspace;
  try {
    await work();
  } finally {
    if (desk.workspace.relations !== relations && !desk.session.isEnded) await desk.shown.refresh();
  }
}

async function showOldDesign(desk: Desk, path: string): Promise<void> {
  const { oldLayout } = await import('../../language/old-layout.ts');
  const layout = oldLayout(desk.workspace, path);
  desk.commands.add(`${/\.lb.$/i.test(path) ? 'LABEL' : 'REPORT'} FORM ${designName(path)} PREVIEW`);
  await showReport(desk, requestOf(desk.shown, layout, new Map()));
}

/** Opens a new design that is made from an old one, once the user has seen what it leaves out. */
async function convert(desk: Desk, path: string): Promise<void> {
  const { converted, omissionsText } = await import('../../reports/old/convert.ts');
  const conversion = converted(desk.workspace, path);
  const text = `${omissionsText(conversion)} The old file is not changed.`;
  if (await desk.session.confirm(`Make a new design from ${designName(path)}?`, text))
    await showLayout(new LayoutDraft(desk, conversion.parts, undefined));
}

async function showDesign(desk: Desk, path: string): Promise<void> {
  if (isOldDesign(path)) return showOldDesign(desk, path);
  const design = readDesign(desk.workspace, path);
  openDesignTables(desk.workspace, desk.area, design);
  const variables = await askParameters(desk, design);
  if (!variables) return;
  desk.commands.add(`${design.kind.toUpperCase()} FORM ${stemOf(path)} PREVIEW`);
  await showReport(desk, requestOf(desk.shown, design, variables));
}

/** Runs a saved design on the rows on screen. */
export function runDesign(desk: Desk, path: string): Promise<void> {
  return thenRefresh(desk, () => showDesign(desk, path));
}

async function run(desk: Desk): Promise<void> {
  const path = await chooseDesign(desk, 'Run');
  if (path !== undefined) await showDesign(desk, path);
}

async function edit(desk: Desk): Promise<void> {
  const path = await chooseDesign(desk, 'Edit');
  if (path !== undefined) await showInDesigner(desk, path);
}

/** Opens a saved design in the report designer, with the rows on screen as its preview. */
export function editDesign(desk: Desk, path: string): Promise<void> {
  return thenRefresh(desk, () => showInDesigner(desk, path));
}

async function showInDesigner(desk: Desk, path: string): Promise<void> {
  if (isOldDesign(path)) return convert(desk, path);
  const design = readDesign(desk.workspace, path);
  // An error is ignored here, since it shows in the preview, where it can be corrected.
  attempt(() => openDesignTables(desk.workspace, desk.area, design));
  await showLayout(new LayoutDraft(desk, partsOf(design), path));
}

/** Opens the report designer on new labels, or on a new report that starts from the columns on screen. */
export function startDesign(desk: Desk, kind: DesignKind): Promise<void> {
  const parts: Part[] = kind === 'report' ? partsOnScreen(desk.shown) : [{ name: 'label', values: {} }];
  return thenRefresh(desk, () => showLayout(new LayoutDraft(desk, parts, undefined)));
}

/** The Print menu runs and designs reports and labels. */
export const PRINT_MENU: Menu<Desk> = {
  title: 'Print',
  help: 'Reports and mailing labels of these rows',
  whyNot: needsColumn,
  items: [
    {
      id: 'print.quick',
      title: 'Quick',
      help: 'Make a report of these rows and columns, with no questions',
      run: quick,
    },
    { id: 'print.run', title: 'Run', help: 'Run a saved report or label design on these rows', run },
    {
      id: 'print.new',
      title: 'New',
      help: 'Design a report, starting from these columns',
      run: (desk: Desk) => startDesign(desk, 'report'),
    },
    {
      id: 'print.labels',
      title: 'Labels',
      help: 'Design mailing labels',
      run: (desk: Desk) => startDesign(desk, 'label'),
    },
    { id: 'print.edit', title: 'Edit', help: 'Change a saved design', run: edit },
  ].map((action) => ({ ...action, run: (desk: Desk) => thenRefresh(desk, () => action.run(desk)) })),
};
