import { Composite, needs, type Datum } from '../values/datum.ts';
import { Screen, type Cell } from './screen.ts';

/** A picture of the screen, which a variable can hold. */
export class SavedScreen extends Composite {
  readonly letter = 'O';

  constructor(readonly cells: readonly (readonly Cell[])[]) {
    super();
  }
}

/** Draws a saved picture into a region of the screen. Throws if the value is not such a picture. */
export function restoreScreen(screen: Screen, saved: Datum | undefined, region = screen.whole): void {
  if (!(saved instanceof SavedScreen)) throw needs('A saved screen', saved);
  screen.paint(region, (cell, row, column) => saved.cells[row - region.top]?.[column - region.left] ?? cell);
}
