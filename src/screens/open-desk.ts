import { History } from '../engine/changes/history.ts';
import type { Size } from '../widgets/canvas.ts';
import { TextViewer } from '../widgets/text-viewer.ts';
import { logError } from '../workspace/files/error-log.ts';
import type { ViewQuery } from '../workspace/files/view-file.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { afterOpening, showFirstScreen } from './actions/area-actions.ts';
import { ACTIONS, HELP_MENU, MAIN_MENU } from './actions/index.ts';
import { playBound } from './actions/macro-actions.ts';
import { useViewQueries } from './actions/view-actions.ts';
import { BrowseWindow } from './browse/browse-window.ts';
import { Desk, type DeskOptions, type Macros } from './desk/desk.ts';
import { actionsOf, handlersOf, perform } from './session/action.ts';
import { keymapOfSetting } from './session/keymap.ts';
import { Session } from './session/session.ts';

/** Holds all that is needed to open a desk. */
export interface DeskStart extends DeskOptions {
  /** This runs in place of the browse window. */
  readonly program?: ((desk: Desk) => Promise<void>) | undefined;
  readonly size: Size;
  /** This names a shipped keymap to use in place of the user's own. */
  readonly keymap?: string | undefined;
  /** These are the queries of a view that has been opened in the workspace. */
  readonly queries?: readonly ViewQuery[] | undefined;
  /** These warnings came from opening the tables, before there was a screen to show them on. */
  readonly warnings?: readonly string[] | undefined;
  readonly macros?: ((desk: Desk) => Macros) | undefined;
  /** This runs once the first table is on screen. */
  readonly onOpen?: ((desk: Desk) => Promise<void>) | undefined;
}

/** Sets up the screens over a workspace. The caller sends input to the session, and shows what it draws. */
export function openDesk(workspace: Workspace, start: DeskStart): Desk {
  const session = new Session(
    keymapOfSetting(start.keymap ?? workspace.settings.keymap, ACTIONS),
    start.size,
  );
  const desk = new Desk(session, workspace, start, {
    macros: start.macros,
    programs: async (own) => new (await import('./desk-programs.ts')).DeskPrograms(own),
    navigator: async (own) =>
      new (await import('./navigator/navigator.ts')).Navigator(own, await own.programs()),
  });
  workspace.history = new History();
  const warn = (warning: string): void => {
    desk.warnings.push(warning);
    // A program's screen is its own. It shows the warnings only when the user asks for them.
    if (!start.program && session.top?.screen !== 'program') session.notify(warning);
  };
  const { onWarning: passOn } = workspace;
  workspace.onWarning = (warning) => {
    passOn(warning);
    warn(warning);
  };
  start.warnings?.forEach(warn);
  session.onError = (error) =>
    start.isUnattended ? undefined : logError(workspace.access, desk.workspace.settings, error, warn);
  const help = handlersOf(
    actionsOf(HELP_MENU.items),
    (action) => session.start(() => perform(action, desk)),
    {
      'help.here': 'Help',
    },
  );
  session.everywhere = () => (session.top instanceof TextViewer ? {} : help);
  session.onSpareKey = (key) => playBound(desk, key);

  const { program } = start;
  if (!program) session.layers.push(new BrowseWindow(desk, MAIN_MENU));
  session.start(async () => {
    if (program) return program(desk);
    if (!workspace.current) return showFirstScreen(desk);
    await useViewQueries(desk, start.queries ?? []);
    await afterOpening(desk, workspace.current);
    await start.onOpen?.(desk);
  });
  return desk;
}
