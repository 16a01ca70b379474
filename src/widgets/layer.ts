import type { Canvas } from './canvas.ts';
import type { Input } from './keys.ts';

/** Lists the sections of a keymap. Keys in `everywhere` work on every screen. */
export const SCREEN_NAMES = [
  'everywhere',
  'browse',
  'editor',
  'designer',
  'layout',
  'report',
  'form',
  'dot',
  'sql',
  'sqldesign',
  'source',
  'navigator',
  'program',
  'debugger',
  'menu',
  'list',
  'input',
  'viewer',
] as const;
/** Names the section of the keymap whose keys a layer takes. */
export type ScreenName = (typeof SCREEN_NAMES)[number];

/** Says what a layer does for one action. */
export interface Handler<Run = () => void> {
  readonly run: Run;
  /** The bottom line shows this word or two. Without it the action is not shown there. */
  readonly hint?: string | undefined;
}

/** Holds a layer's handlers by the ids of their actions. */
export type Handlers<Run = () => void> = Readonly<Record<string, Handler<Run> | undefined>>;

/** Returns handlers for the same actions and with the same hints, each running what `wrap` makes of the original. */
export function mapHandlers<From, To>(
  handlers: Handlers<From>,
  wrap: (run: From, id: string) => To,
): Handlers<To> {
  const entries = Object.entries(handlers);
  return Object.fromEntries(entries.map(([id, one]) => [id, one && { ...one, run: wrap(one.run, id) }]));
}

/** Holds the title and the text of a help window. */
export interface Help {
  readonly title: string;
  readonly text: string;
}

/** Names the entries, columns or fields of a layer. Macros go by these names, since positions change. */
export interface Places {
  readonly names: readonly string[];
  /** This is the cursor's place among the names, or -1 if it is on none of them. */
  readonly index: number;
  readonly moveTo: (index: number) => void;
}

/** A layer is a screen, or a window over one. Only the top layer gets keys. */
export interface Layer {
  readonly screen: ScreenName;
  /** True if the layer fills the terminal, so that the layers under it need not be drawn. */
  readonly isFull?: boolean;
  /** True if the layer takes the bottom line too. */
  readonly isBare?: boolean;
  /** Takes every key as it is, whatever the keymap says. */
  readonly takeKey?: ((input: Input) => void) | undefined;
  /** Gives what the layer does for a key of its own, such as a hot key. That wins over the keymap. */
  ownKey?(key: string): (() => void) | undefined;
  /** Ends a timed wait for a key. It is set only while the layer is in such a wait. */
  readonly timeOut?: (() => void) | undefined;
  /** Says what the layer is waiting for, where a macro must not end without answering. */
  readonly question?: string | undefined;
  draw(canvas: Canvas): void;
  /** Gives the actions that work here at this moment. */
  handlers(): Handlers;
  /** Takes a character that is bound to no action. */
  type?(text: string): void;
  /** True if `type` takes pasted text too. Where letters are commands, it must not. */
  readonly takesText?: boolean;
  /** This is the help for the place where the cursor is. */
  readonly help: Help;
  /** Gives the texts for the left of the bottom line, most important first. */
  status?(): readonly string[];
  /** This is set on a window that edits one text. A recording holds that text, and not the keys that made it. */
  readonly wholeText?: string;
  /** A recording performs this action before its first step on the layer. */
  readonly firstRecordedAction?: string;
  places?(): Places | undefined;
  /** Tells whether an action does the same at any of the places, so that a recording need not name one for it. */
  ignoresPlace?(action: string): boolean;
  /** A macro can recognise the layer by this text on screen. Without it, the title of the help is used. */
  readonly landmark?: string | undefined;
  /** True if the layer asks the user to confirm something. */
  readonly isQuestion?: boolean;
  /** Says what would be lost if dbfdesk ended now. */
  readonly unsaved?: string | undefined;
  /** Puts unsaved work aside for a later session. It is called when the terminal is lost, and must not throw. */
  rescue?(): void;
  /** Looks for changes that others have made to the layer's files. A terminal calls it now and then while it is idle. */
  watch?(): void;
  /** Says why the last input was refused, if it was. A macro stops on it. */
  readonly problem?: string | undefined;
}
