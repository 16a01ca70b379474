import { widthOf } from '../../widgets/text-width.ts';
import { summaryIn } from '../../workspace/totals/summary.ts';
import type { Desk } from '../desk/desk.ts';
import type { Sheet } from '../sheet/sheet.ts';

function subjectOf({ area, children }: Sheet): string {
  const { alias, filter, layout, order, isResult } = area;
  const whole = isResult ? `the result ${alias}` : alias;
  if (children) return `${filter ? 'Some rows' : 'Rows'} of ${whole}, with each one's ${layout.split} below.`;
  if (layout.isOneRecord) return `One row of ${whole}${filter ? ', among those that pass the query' : ''}.`;
  if (filter) return `The rows of ${whole} that pass the query.`;
  // A tag can leave records out, so its rows need not be all of them.
  return order.tag === undefined
    ? `All rows of ${whole}.`
    : `The rows of ${whole} that the tag ${order.tag} has.`;
}

/**
 * Gives the second line of the browse window while the menu is closed. It says what is shown, and then as many of the
 * likely next steps as fit in `room` cells. Those are left out while a popup has the keys.
 */
export function describeShown({ sheet, session, workspace }: Desk, room: number): string {
  const keyFor = (action: string): string | undefined =>
    session.top?.screen === 'browse' ? session.keymap.keysFor('browse', action)[0] : undefined;
  const [menu, search] = [keyFor('menu.open'), keyFor('help.actions')];
  const { top } = session;
  // A window of text or figures covers the rows, so it is what is shown.
  if (top?.screen === 'viewer' && top.problem === undefined) return top.help.title;
  if (!sheet) return `No table is open.${menu ? ` ${menu}AT lists the tables of this folder.` : ''}`;
  const { area, row } = sheet;
  const changed = summaryIn(area)?.changedArea(workspace);
  if (changed)
    return `Out of date: ${changed.alias} has changed since. ${menu ?? '/'}CTU works these out again.`;
  const steps = [
    menu && area.filter && `${menu}QO Show all`,
    menu && !area.filter && `${menu}QA Ask`,
    menu && !area.isResult && row.links.length === 0 && `${menu}AL Link a table`,
    search && `${search} Find a command`,
  ];
  let line = subjectOf(sheet);
  for (const step of steps) if (step && widthOf(`${line}  ${step}`) <= room) line += `  ${step}`;
  return line;
}
