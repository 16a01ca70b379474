import { Canvas, type Point, type Rectangle, type Size } from '../widgets/canvas.ts';
import { drawMoreArrows } from '../widgets/more-arrows.ts';
import { widthOf } from '../widgets/text-width.ts';
import { arrangementOf, drawControls } from './arrangement.ts';
import type { Form } from './form.ts';
import { captionText } from './part.ts';

const MOST_SQUEEZE = 0.8;
const MAXIMIZED = 2;

/** Returns the scroll position nearest to `from` that shows a stretch, or shows its start if it is too long. */
function revealing(from: number, start: number, length: number, room: number): number {
  return Math.min(start, Math.max(from, start + length - room));
}

function scrollOf(form: Form, content: Canvas, view: Size): Point {
  const { focus, reachable } = form;
  let { x, y } = form.scroll;
  const spot = content.cursor ? { ...content.cursor, width: 1, height: 1 } : focus?.focusArea;
  const key = JSON.stringify([spot, view]);
  if (focus && spot && form.drawnFocus !== key) {
    // The first and the last control bring the ends of the form into sight with them.
    if (focus === reachable[0]) [x, y] = [0, 0];
    else if (focus === reachable.at(-1)) y = Infinity;
    for (const area of [focus.area, spot])
      [x, y] = [revealing(x, area.x, area.width, view.width), revealing(y, area.y, area.height, view.height)];
  }
  form.drawnFocus = key;
  return {
    x: Math.max(0, Math.min(x, content.width - view.width)),
    y: Math.max(0, Math.min(y, content.height - view.height)),
  };
}

/** Draws a form with its frame. A form that does not fit in `room` is cut to it, and scrolls. */
export function drawForm(canvas: Canvas, room: Rectangle, form: Form, isActive: boolean): void {
  const { geometry } = form;
  const box = form.number('windowState') === MAXIMIZED ? room : form.box;
  const title = captionText(form, form.machine);
  const fitting = {
    width: Math.min(box.width, room.width - 2),
    height: Math.min(box.height, room.height - 2),
  };
  // Fractional widths come from a form designer, which measures in a narrower letter. Such a form is squeezed if it
  // nearly fits.
  const share = fitting.width / box.width;
  const squeeze = share >= MOST_SQUEEZE && !Number.isInteger(box.width) ? share : 1;
  const arrangement = arrangementOf(form, fitting, squeeze);
  const least = {
    width: Math.max(fitting.width, Math.min(widthOf(title) + 4, room.width - 2)),
    height: Math.max(1, fitting.height),
  };
  const content = new Canvas({
    width: Math.max(Math.round(least.width), arrangement.size.width),
    height: Math.max(Math.round(least.height), arrangement.size.height),
  });
  drawControls(content, { x: 0, y: 0 }, arrangement);
  const width = Math.min(content.width + 2, room.width);
  const height = Math.min(content.height + 2, room.height);
  const place = (side: 'left' | 'top', spare: number): number => {
    const wanted = form.flag('autoCenter') ? undefined : geometry.cells(side);
    return wanted === undefined ? spare >> 1 : Math.max(0, Math.min(Math.round(wanted), spare));
  };
  const area = {
    x: room.x + place('left', room.width - width),
    y: room.y + place('top', room.height - height),
    width,
    height,
  };
  const view = canvas.box(area, 'frame', title, isActive ? 'heading' : 'normal');
  const { x, y } = (form.scroll = scrollOf(form, content, view));
  canvas.paste(content, form.scroll, view);
  if (x > 0) canvas.write(view.x, view.y + view.height, '◄', 'heading');
  if (x + view.width < content.width)
    canvas.write(view.x + view.width - 1, view.y + view.height, '►', 'heading');
  drawMoreArrows(canvas, view, { hasMoreAbove: y > 0, hasMoreBelow: y + view.height < content.height });
}
