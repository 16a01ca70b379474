// This file places the controls of a form or a container, and draws them.
import type { Canvas, Point, Rectangle, Size } from '../widgets/canvas.ts';
import { arrange, extentOf } from '../widgets/cell-layout.ts';
import { shownOn, type Control, type Holder } from './control.ts';

/** Holds the place of each control of a form or a container. */
export interface Arrangement {
  readonly areas: ReadonlyMap<{ readonly control: Control }, Rectangle>;
  /** This is the room that the controls need together. */
  readonly size: Size;
}

const [BOTTOM, TOP, LEFT, RIGHT, CENTRE, WHOLE] = [1, 2, 3, 4, 5, 6];

/** Anchored controls take the edges of their parent in turn, and the last takes what is left. */
function boxesOf(controls: readonly Control[], size: Size, squeeze: number): Map<Control, Rectangle> {
  let free = { x: 0, y: 0, ...size };
  const boxOf = (control: Control): Rectangle => {
    const [{ box }, anchor, room] = [control, control.number('anchor'), free];
    const { width, height } = box;
    if (anchor === TOP || anchor === BOTTOM)
      free = { ...room, y: room.y + (anchor === TOP ? height : 0), height: room.height - height };
    if (anchor === LEFT || anchor === RIGHT)
      free = { ...room, x: room.x + (anchor === LEFT ? width : 0), width: room.width - width };
    const anchored: Readonly<Record<number, Rectangle>> = {
      [BOTTOM]: { ...room, y: room.y + room.height - height, height },
      [TOP]: { ...room, height },
      [LEFT]: { ...room, width },
      [RIGHT]: { ...room, x: room.x + room.width - width, width },
      [CENTRE]: { ...box, x: (size.width - width) / 2, y: (size.height - height) / 2 },
      [WHOLE]: room,
    };
    return anchored[anchor] ?? { ...box, x: box.x * squeeze, width: width * squeeze };
  };
  const inTurn = controls.toSorted(
    (a, b) => Number(a.number('anchor') === WHOLE) - Number(b.number('anchor') === WHOLE),
  );
  return new Map(inTurn.map((control) => [control, boxOf(control)]));
}

/**
 * Places the visible controls within `size`. The widths of controls that are not anchored are multiplied by
 * `squeeze`.
 */
export function arrangementOf(holder: Holder, size: Size, squeeze = 1): Arrangement {
  const areas = arrange(
    [...boxesOf(shownOn(holder), size, squeeze)].map(([control, box]) => ({
      control,
      box,
      ...control.shape(),
    })),
  );
  return { areas, size: extentOf(areas.values()) };
}

/** Draws the controls at their places, counted from the given corner, and notes each place on its control. */
export function drawControls(canvas: Canvas, { x, y }: Point, { areas }: Arrangement): void {
  for (const [{ control }, area] of areas)
    if (!control.host.isPrinting || control.flag('printable'))
      control.draw(canvas, (control.area = { ...area, x: x + area.x, y: y + area.y }));
}
