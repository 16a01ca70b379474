import type { Layer, ScreenName } from '../../widgets/layer.ts';
import { clipped } from '../../widgets/text-width.ts';
import type { Desk } from '../desk/desk.ts';
import type { ActionInfo, Menu } from '../session/action.ts';
import type { Session } from '../session/session.ts';
import { wordsFor } from './action-words.ts';

/** Describes an action as help, keymaps and macros list it. */
export interface ListedAction extends ActionInfo {
  /** These are the menu titles that lead to the action, if it is in a menu. */
  readonly path?: readonly string[] | undefined;
  /** This is the screen on which the action works, if it works on only one. */
  readonly screen?: ScreenName | undefined;
}

const EVERY_SCREEN: readonly ScreenName[] = ['browse', 'editor', 'list', 'input', 'form'];
/** These windows have a menu of their own, in which a first letter acts without the / before it. */
const WINDOW_TITLES: Partial<Record<ScreenName, string>> = {
  editor: 'Editor',
  designer: 'Designer',
  layout: 'Report designer',
  report: 'Report',
  source: 'Source editor',
  debugger: 'Debugger',
  sql: 'SQL',
  sqldesign: 'SQL designer',
  navigator: 'Navigator',
};

/** Returns the keys that reach an action through the menu, such as /QN. */
export function menuKeys({ path, screen }: ListedAction): string | undefined {
  // In the SQL window and the source editor, letters and the slash are typed as text.
  const opening =
    screen === 'sql' || screen === 'source' ? 'Ctrl+X ' : screen && screen in WINDOW_TITLES ? '' : '/';
  return path && opening + path.map((title) => title.charAt(0)).join('');
}

function explain(session: Session, layer: Layer, actions: readonly ListedAction[]): Promise<void> {
  const handlers = layer.handlers();
  const keyLines = actions.flatMap(({ id, help }) => {
    const keys = handlers[id] && !id.startsWith('move.') ? session.keymap.keysFor(layer.screen, id) : [];
    return keys.length > 0 ? `${keys.join(', ').padEnd(13)} ${help}` : [];
  });
  const { title, text } = layer.help;
  return session.tell({ title: `Help: ${title}`, text: `${text}\n\n${keyLines.join('\n')}` });
}

/** Lists all actions. The one that is picked is carried out if it works on the current screen. */
async function listActions(session: Session, actions: readonly ListedAction[]): Promise<void> {
  const [here, handlers] = [session.top!, session.handlers()];
  const items = actions.map((action) => {
    const screens = [action.screen ?? here.screen, ...(action.screen ? [] : EVERY_SCREEN)];
    const [key] = screens.flatMap((screen) => session.keymap.keysFor(screen, action.id));
    const label = [action.screen && WINDOW_TITLES[action.screen], ...(action.path ?? [action.title])]
      .filter(Boolean)
      .join(' ');
    const keys = [menuKeys(action), key].filter(Boolean).join(' ');
    return {
      label,
      aliases: [action.id],
      words: wordsFor(action),
      isMinor: !handlers[action.id],
      detail: `${keys.padEnd(11)} ${clipped(action.help, 200)}`,
      note: `${action.help}.\nIn macros and keymaps: ${action.id}`,
      value: action,
    };
  });
  const help =
    'Every action, with its keys. Type a word for what you want to do, such as filter, sort, join, sum or Excel.';
  const action = await session.pickFrom('All actions', items, {
    help,
    searchesDetails: true,
    enterHint: 'Do it',
  });
  const handler = action && session.handlers()[action.id];
  if (handler) session.chosen(action.id, handler.run);
  else if (action) session.notify(`${action.title} does not work on this screen.`);
}

/** Makes the Help menu. `allActions` is a function because this menu's own actions are among them. */
export function helpMenu(allActions: () => readonly ListedAction[]): Menu<Desk> {
  return {
    title: 'Help',
    help: 'Explanations, all actions, and past warnings',
    items: [
      {
        id: 'help.here',
        title: 'Here',
        help: 'Explain the place where you stand',
        run: ({ session }) => explain(session, session.top!, allActions()),
      },
      {
        id: 'help.actions',
        title: 'Actions',
        help: 'Search all actions, and see their keys',
        run: ({ session }) => listActions(session, allActions()),
      },
      {
        id: 'help.warnings',
        title: 'Warnings',
        help: 'Read the warnings so far again',
        run: ({ session, warnings }) =>
          session.tell({ title: 'Warnings', text: warnings.join('\n\n') || 'There have been none.' }),
      },
    ],
  };
}
