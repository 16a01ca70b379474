// SAVE WINDOWS keeps the definitions of windows as JSON, since the layout of the old products' .win files is not known.
import { UserError } from '../../base/user-error.ts';
import { Pane, type Desktop } from './desktop.ts';

const VERSION = 1;
const TEXTS = ['name', 'edges', 'title', 'footer', 'borderColor', 'standard', 'enhanced'] as const;
const NUMBERS = ['top', 'left', 'bottom', 'right'] as const;
const FLAGS = ['hasShadow', 'isShown', 'isActive'] as const;

type SavedWindow = Record<(typeof TEXTS)[number], string> &
  Record<(typeof NUMBERS)[number], number> &
  Record<(typeof FLAGS)[number], boolean>;

function isSavedWindow(value: unknown): value is SavedWindow {
  const entry = Object(value) as Record<string, unknown>;
  return (
    TEXTS.every((key) => typeof entry[key] === 'string') &&
    NUMBERS.every((key) => Number.isInteger(entry[key])) &&
    FLAGS.every((key) => typeof entry[key] === 'boolean')
  );
}

/** Gives the text that stands for the windows. It holds their places, borders and colours, but not their contents. */
export function windowsText(desktop: Desktop, panes: readonly Pane[]): string {
  const windows = panes.map((pane): SavedWindow => {
    const { edges, title = '', footer = '', color = '', hasShadow = false } = pane.trim;
    const { standard, enhanced } = pane.inside;
    const state = { isShown: desktop.shown.includes(pane), isActive: desktop.currentWindow === pane };
    const looks = { edges, title, footer, borderColor: color, hasShadow, standard, enhanced };
    return { name: pane.name, ...pane.regionOn(desktop.base), ...looks, ...state };
  });
  return `${JSON.stringify({ version: VERSION, windows })}\n`;
}

function parsedWindows(text: string, source: string): SavedWindow[] {
  let saved: Record<string, unknown> = {};
  try {
    saved = Object(JSON.parse(text)) as Record<string, unknown>;
  } catch {
    // Text that is not JSON gets the same message as JSON of another shape.
  }
  const { version, windows } = saved;
  if (version === VERSION && Array.isArray(windows) && windows.every(isSavedWindow)) return windows;
  throw new UserError(
    `${source} was not saved by this version of dbfdesk, so its windows cannot be read. Make them with DEFINE WINDOW.`,
    'unsupported',
  );
}

/**
 * Defines the saved windows that are named, or all of them, in place of any of the same names. With `keepsState`, those
 * that were shown or active are so again. `source` names the file or the memo in messages.
 */
export function restoreWindows(
  desktop: Desktop,
  { text, source }: { readonly text: string; readonly source: string },
  names: readonly string[] | undefined,
  keepsState: boolean,
): void {
  const windows = parsedWindows(text, source);
  const missing = names?.find((name) => !windows.some((one) => one.name === name));
  if (missing)
    throw new UserError(
      `${source} has no window ${missing}. It has ${windows.map(({ name }) => name).join(', ') || 'none'}.`,
    );
  for (const saved of windows.filter(({ name }) => names?.includes(name) ?? true)) {
    const { name, edges, title, footer, borderColor, hasShadow, standard, enhanced } = saved;
    const pane = new Pane(
      name,
      saved,
      { edges, title, footer, color: borderColor || undefined, hasShadow },
      desktop.base,
    );
    Object.assign(pane.inside, { standard, enhanced }).clear();
    desktop.define(pane);
    if (keepsState && saved.isShown) desktop.show(pane);
    if (keepsState && saved.isActive) desktop.activate(pane);
  }
}
