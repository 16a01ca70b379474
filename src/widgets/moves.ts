// This file binds the cursor keys to moves by a distance. A distance of Infinity or -Infinity goes to an end.

/** Returns the handlers of the keys that move up and down: by a row, by a page of `pageRows`, and to either end. */
export function rowMoves<T>(by: (rows: number) => T, pageRows: number): Record<string, T> {
  return { 'move.up': by(-1), 'move.down': by(1), ...pageMoves((pages) => by(pages * pageRows)) };
}

/** Returns the handlers of the keys that turn a page, and of those that go to the first and the last page. */
export function pageMoves<T>(by: (pages: number) => T): Record<string, T> {
  return {
    'move.pageup': by(-1),
    'move.pagedown': by(1),
    'move.top': by(-Infinity),
    'move.bottom': by(Infinity),
  };
}

/** Returns the handlers of the keys that move sideways: by a column, and to either end. */
export function columnMoves<T>(by: (columns: number) => T): Record<string, T> {
  return { 'move.left': by(-1), 'move.right': by(1), 'move.start': by(-Infinity), 'move.end': by(Infinity) };
}
