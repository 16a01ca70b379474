import type { Canvas, Rectangle, Size } from './canvas.ts';

/** Says where a window should open: its top left corner, and the first row that it must leave free. */
export interface Anchor {
  readonly x: number;
  readonly y: number;
  readonly bottom: number;
}

/** Gives a window's anchor. It is called for each frame, since the terminal can be resized at any moment. */
export type Placement = () => Anchor;

const LEAST_HEIGHT = 7;

/** Gives the area of a window, kept within the screen. With no placement, the window is centred. */
export function place(canvas: Canvas, size: Size, placement: Placement | undefined): Rectangle {
  if (!placement)
    return canvas.centred({
      width: Math.min(size.width, canvas.width - 2),
      height: Math.min(size.height, canvas.height - 5),
    });
  const { x, y, bottom } = placement();
  const width = Math.min(size.width, canvas.width - 2);
  const height = Math.min(size.height, Math.max(LEAST_HEIGHT, bottom - y));
  return {
    x: Math.max(0, Math.min(x, canvas.width - width - 1)),
    y: Math.max(0, Math.min(y, canvas.height - 1 - height)),
    width,
    height,
  };
}
