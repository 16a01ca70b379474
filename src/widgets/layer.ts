import type { Canvas } from './canvas.ts';
import type { Input } from './keys.ts';

/** The parts of a keymap. Keys in `everywhere` work on every screen. */
export const SCREEN_NAMES = [
  'everywhere',
  'browse',
  'editor',
  'designer',
  'layout',
  'report',
  'form',
  'dot',
  'program',
  'menu',
  'list',
  'input',
  'viewer',
] as const;
export type ScreenName = (typeof SCREEN_NAMES)[number];

/** What a layer does for one action. */
export interface Handler {
  readonly run: () => void;
  /** A word or two for the bottom line. Without it the action is not shown there. */
  readonly hint?: string | undefined;
}

/** By action id. */
export type Handlers = Readonly<Record<string, Handler | undefined>>;

export interface Help {
  readonly title: string;
  readonly text: string;
}

/** The entries, columns or fields of a layer by name. Macros go by these, since positions change. */
export interface Places {
  readonly names: readonly string[];
  /** The cursor's place among the names, or -1 if it is on none of them. */
  readonly index: number;
  readonly moveTo: (index: number) => void;
}

/** A screen, or a window over one. Only the top layer gets keys. */
export interface Layer {
  readonly screen: ScreenName;
  /** Whether it fills the terminal, so that the layers under it need not be drawn. */
  readonly isFull?: boolean;
  /** Whether it takes the bottom line too. */
  readonly isBare?: boolean;
  /** Takes every key as it is, whatever the keymap says. */
  readonly takeKey?: ((input: Input) => void) | undefined;
  /** What it does for a key of its own, such as a hot key. That wins over the keymap. */
  ownKey?(key: string): (() => void) | undefined;
  /** Set while it waits for a key only for a time. It ends that wait. */
  readonly timeOut?: (() => void) | undefined;
  /** What it is waiting for, where a macro must not end without answering. */
  readonly question?: string | undefined;
  draw(canvas: Canvas): void;
  /** The actions that work here at this moment. */
  handlers(): Handlers;
  /** Takes a character that is bound to no action. */
  type?(text: string): void;
  /** Whether `type` takes pasted text too. Where letters are commands, it must not. */
  readonly takesText?: boolean;
  /** About the very place where the user stands. */
  help(): Help;
  /** Shown at the left of the bottom line, most important first. */
  status?(): readonly string[];
  places?(): Places | undefined;
  /** Text on screen by which a macro can know the layer, if that is not the title of its help. */
  readonly landmark?: string | undefined;
  /** Whether it asks for leave to go on. */
  readonly isQuestion?: boolean;
  /** What would be lost if the program ended now. */
  readonly unsaved?: string | undefined;
  /** Why the last input was refused, if it was. A macro stops on it. */
  readonly problem?: string | undefined;
}
