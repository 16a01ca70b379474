// This file draws text with a hot letter, and the controls that are little more than that: buttons, check boxes and
// tabs.
import type { Canvas, Point, Rectangle, Style } from './canvas.ts';
import { widthOf } from './text-width.ts';

/** Holds a control's text, and the index of the letter that works as its hot key. */
export interface Caption {
  readonly text: string;
  readonly hotAt?: number | undefined;
}

/** Reads text in which an ampersand marks the hot letter, and two stand for one. */
export function captionOf(marked: string): Caption {
  let [hotAt, removed] = [undefined as number | undefined, 0];
  const text = marked.replace(/&(\S)/g, (_, letter: string, at: number) => {
    if (letter !== '&') hotAt ??= at - removed;
    removed++;
    return letter;
  });
  return { text, hotAt };
}

/** Gives a caption's hot letter in upper case, if it has one. */
export function hotLetterOf({ text, hotAt }: Caption): string | undefined {
  return hotAt === undefined ? undefined : text.charAt(hotAt).toUpperCase();
}

/** Draws a caption with its hot letter highlighted, and gives the column after it. */
export function drawCaption(
  canvas: Canvas,
  { x, y }: Point,
  { text, hotAt }: Caption,
  style: Style,
  room?: number,
): number {
  const end = canvas.write(x, y, text, style, room);
  const hotX = hotAt === undefined ? end : x + widthOf(text.slice(0, hotAt));
  if (style === 'normal' && hotX < end && canvas.glyphs[y]?.[hotX] !== '…')
    canvas.styles[y]![hotX] = 'heading';
  return end;
}

/** Draws a button as its caption centred between the two characters of `ends`. */
export function drawButton(
  canvas: Canvas,
  { x, y, width }: Rectangle,
  caption: Caption,
  style: Style,
  ends = '[]',
): void {
  canvas.write(x, y, ends.charAt(0) + ' '.repeat(Math.max(0, width - 2)) + ends.charAt(1), style);
  drawCaption(
    canvas,
    { x: x + Math.max(1, (width - widthOf(caption.text)) >> 1), y },
    caption,
    style,
    width - 2,
  );
}

/** Draws a check box or a radio button. `mark` is its box, such as [X] or (*). */
export function drawChoice(
  canvas: Canvas,
  { x, y, width }: Rectangle,
  mark: string,
  caption: Caption,
  style: Style,
  isTextFirst: boolean,
): void {
  const markX = isTextFirst ? x + width - mark.length : x;
  canvas.write(markX, y, mark, style);
  drawCaption(
    canvas,
    { x: isTextFirst ? x : x + mark.length + 1, y },
    caption,
    style,
    width - mark.length - 1,
  );
  if (style === 'selected') canvas.cursor = { x: markX + 1, y };
}

/** Draws a row of tabs. The current one stands in brackets, and is kept in sight. */
export function drawTabs(
  canvas: Canvas,
  { x, y, width }: Rectangle,
  tabs: readonly Caption[],
  current: number,
  style: Style,
): void {
  const widthFrom = (first: number): number =>
    tabs.slice(first, current + 1).reduce((sum, { text }) => sum + widthOf(text) + 2, 0);
  let [first, at] = [0, x];
  while (first < current && widthFrom(first) > width) first++;
  for (const [index, tab] of tabs.entries()) {
    const room = Math.min(widthOf(tab.text) + 2, x + width - at);
    if (index < first || room < 3) continue;
    drawButton(
      canvas,
      { x: at, y, width: room, height: 1 },
      tab,
      index === current ? style : 'normal',
      index === current ? '[]' : '  ',
    );
    at += room;
  }
}
