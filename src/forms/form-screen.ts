import type { Layer, ScreenName } from '../widgets/layer.ts';
import type { Item, ListOptions } from '../widgets/list-popup.ts';

/** Describes all that the form runtime needs of the screens that show it. */
export interface FormScreen {
  /** This is true once the user has left dbfdesk, or the connection has dropped. */
  readonly isEnded: boolean;
  /** This is true while a macro plays. */
  readonly isDriven: boolean;
  /** This is the layer that gets the keys. */
  readonly top: Layer | undefined;
  readonly keymap: {
    actionsFor(screen: ScreenName, key: string): string[];
    keysFor(screen: ScreenName, action: string): string[];
  };
  /** Shows a layer until it calls `done`, and resolves to the value given to `done`. */
  show<T>(make: (done: (result: T) => void) => Layer): Promise<T>;
  /** Keeps a picture of the window on screen while it takes no keys. Returns a function that removes it. */
  showBackdrop(window: Layer): () => void;
  /** Shows a list, and resolves to the value picked, or to undefined if the user backs out. */
  pickFrom<T>(
    title: string,
    items: readonly Item<T>[],
    options: Omit<ListOptions<T>, 'pages'>,
  ): Promise<T | undefined>;
  confirm(title: string, question: string): Promise<boolean>;
  notify(text: string): void;
  showError(error: unknown): Promise<void>;
  /** Discards the keys that were typed ahead. */
  dropQueued(): void;
}

/** Connects the form runtime to the place where a program runs. */
export interface FormStage {
  readonly screen: FormScreen;
  /** Says that a wait for the user has ended, and the program is running again. */
  resume(): void;
}
