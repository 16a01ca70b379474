import { DEBUGGER_MENU } from '../debugger/debugger-actions.ts';
import { DESIGNER_MENU } from '../designer/designer-actions.ts';
import type { Desk } from '../desk/desk.ts';
import { EDITOR_MENU } from '../editor/editor-actions.ts';
import { LAYOUT_MENU } from '../reports/layout-actions.ts';
import { VIEWER_MENU } from '../reports/viewer-actions.ts';
import { actionsOf, type MenuItems } from '../session/action.ts';
import { SOURCE_KEY_ACTIONS, SOURCE_MENU } from '../source/source-actions.ts';
import { SQL_DESIGNER_MENU } from '../sql/design/designer-actions.ts';
import { SQL_MENU } from '../sql/sql-actions.ts';
import { AREAS_MENU } from './area-actions.ts';
import { CALC_MENU } from './calc-actions.ts';
import { DOT_ACTIONS } from './dot-actions.ts';
import { helpMenu, type ListedAction } from './help-actions.ts';
import { finishRecording, MACRO_MENU } from './macro-actions.ts';
import { NAVIGATOR_MENU } from './navigator-actions.ts';
import { ORDER_MENU } from './order-actions.ts';
import { PRINT_MENU } from './print-actions.ts';
import { QUERY_MENU } from './query-actions.ts';
import { RECORD_MENU } from './record-actions.ts';
import { SEARCH_MENU } from './search-actions.ts';
import { TABLE_MENU } from './table-actions.ts';
import { VIEW_MENU } from './view-actions.ts';
import { WIDGET_ACTIONS } from './widget-actions.ts';

/** The Help menu's actions work on every screen. */
export const HELP_MENU = helpMenu(() => ACTIONS);

async function leave(desk: Desk): Promise<void> {
  if (!desk.macros?.isRecording || (await finishRecording(desk, 'The recording is not saved')))
    desk.session.end();
}

/**
 * This is the menu of the browse window. Macros depend on its first letters, so they never change, and no two
 * entries of a menu may share one.
 */
export const MAIN_MENU: MenuItems<Desk> = [
  QUERY_MENU,
  RECORD_MENU,
  SEARCH_MENU,
  ORDER_MENU,
  CALC_MENU,
  PRINT_MENU,
  TABLE_MENU,
  AREAS_MENU,
  VIEW_MENU,
  MACRO_MENU,
  {
    id: 'dot.open',
    title: 'Dot',
    help: 'Type xBase commands at the dot prompt, and run programs',
    details:
      'It works on the tables that are open here. Up brings back the commands for what you did in the menus.',
    run: async (desk) => (await desk.programs()).showDotPrompt(),
  },
  HELP_MENU,
  { id: 'desk.exit', title: 'Exit', help: 'Leave dbfdesk', run: leave },
];

/** This lists every action, for keymaps, macros, help and the key reference. */
export const ACTIONS: readonly ListedAction[] = [
  ...actionsOf(MAIN_MENU).map((action): ListedAction => ({
    ...action,
    screen: action.id.startsWith('help.') ? undefined : 'browse',
  })),
  ...actionsOf(EDITOR_MENU).map((action): ListedAction => ({ ...action, screen: 'editor' })),
  ...actionsOf(DESIGNER_MENU).map((action): ListedAction => ({ ...action, screen: 'designer' })),
  ...actionsOf(LAYOUT_MENU).map((action): ListedAction => ({ ...action, screen: 'layout' })),
  ...actionsOf(VIEWER_MENU).map((action): ListedAction => ({ ...action, screen: 'report' })),
  ...actionsOf(DEBUGGER_MENU).map((action): ListedAction => ({ ...action, screen: 'debugger' })),
  ...actionsOf(SQL_MENU).map((action): ListedAction => ({ ...action, screen: 'sql' })),
  ...actionsOf(SQL_DESIGNER_MENU).map((action): ListedAction => ({ ...action, screen: 'sqldesign' })),
  ...[...actionsOf(SOURCE_MENU), ...SOURCE_KEY_ACTIONS].map((action): ListedAction => ({
    ...action,
    screen: 'source',
  })),
  ...actionsOf(NAVIGATOR_MENU).map((action): ListedAction => ({ ...action, screen: 'navigator' })),
  ...WIDGET_ACTIONS,
  ...DOT_ACTIONS,
];
