// This file has the controls that only show something: text, lines, rectangles, and stand-ins for pictures.
import { unquoted } from '../../base/files/ini-file.ts';
import { joinedPicture } from '../../language/commands/printing.ts';
import type { Steps } from '../../language/steps.ts';
import { asText } from '../../language/values/datum.ts';
import { Callable, Instance, type Members } from '../../language/values/instance.ts';
import type { Canvas, Rectangle, Size } from '../../widgets/canvas.ts';
import { captionOf, drawCaption, hotLetterOf, type Caption } from '../../widgets/caption.ts';
import { widthOf, wrapped } from '../../widgets/text-width.ts';
import { Control, type Shape } from '../control.ts';
import { widthIn } from '../geometry.ts';
import { captionText } from '../part.ts';
import { valueText } from './entry-field.ts';

const LETTER_COLORS = /^[NBGRW+*UI]+\/[NBGRW+*]+$/i;
const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&&', nbsp: ' ', quot: '"' };

/** Removes only the HTML tags that dBASE knows, so that a sign such as < in plain text stays. */
function withoutTags(html: string): string {
  return html
    .replace(/\s*<(br|p)\s*\/?>\s*/gi, '\n')
    .replace(
      /<\/?(h\d|b|i|u|p|em|strong|font|center|ul|ol|li|img|a|pre|sub|sup|strike|blockquote)\b[^<>]*>/gi,
      '',
    )
    .replace(/&(lt|gt|amp|nbsp|quot);/gi, (_, name: string) => ENTITIES[name.toLowerCase()]!);
}

/** Implements TEXT and TEXTLABEL. */
export class Text extends Control {
  /**
   * This is the text as of the last refresh. It is used when `text` is a code block or not a string, or has a
   * picture.
   */
  private computed = '';

  override get usualSize(): Size {
    return { width: Math.max(...this.caption.text.split('\n').map(widthOf)), height: 1 };
  }

  private get caption(): Caption {
    const own = this.get('TEXT')?.type === 'C' && !this.text('picture') ? this.text('text') : this.computed;
    const text = this.baseClassName === 'TEXT' ? withoutTags(own) : own;
    const caption = this.flag('prefixEnable') ? captionOf(text) : { text };
    return { ...caption, text: caption.text.trimEnd().replace(/\r\n?/g, '\n') };
  }

  /** Returns 0 for left, 1 for centred and 2 for right. `alignment` is the older name of the property. */
  private get alignment(): number {
    return this.number('alignHorizontal') % 3 || this.number('alignment') % 3;
  }

  private get lines(): string[] {
    const { box, caption } = this;
    return box.height >= 2
      ? wrapped(caption.text, Math.max(1, Math.round(box.width)))
      : caption.text.split('\n');
  }

  shape(): Shape {
    const { lines, alignment } = this;
    return {
      rows: lines.length,
      least: { width: Math.max(1, ...lines.map(widthOf)), height: 1 },
      isFlushLeft: alignment === 0,
    };
  }

  draw(canvas: Canvas, { x, y, width }: Rectangle): void {
    const { lines, alignment, caption } = this;
    const color = this.text('colorNormal');
    const style = LETTER_COLORS.test(color)
      ? (`color ${color}` as const)
      : this.flag('fontBold') && caption.hotAt === undefined
        ? 'heading'
        : 'normal';
    for (const [row, text] of lines.entries()) {
      const left = x + Math.floor((Math.max(0, width - widthOf(text)) * alignment) / 2);
      const hotAt = row === 0 ? caption.hotAt : undefined;
      drawCaption(canvas, { x: left, y: y + row }, { text, hotAt }, style, width);
    }
  }

  override *refresh(): Steps {
    const value = (yield* this.fire('text')) ?? this.get('TEXT') ?? null;
    this.computed = valueText(
      value instanceof Callable ? null : value,
      joinedPicture(this.text('function'), this.text('picture')).replace(/^@ /, ''),
      this.host.machine.settings,
    );
  }

  /** The hot letter of a text moves the focus to the control that follows it. */
  override hotAction(letter: string): (() => Steps<unknown>) | undefined {
    const next = this.siblings.slice(this.siblings.indexOf(this)).find(({ takesFocus }) => takesFocus);
    return next && letter === hotLetterOf(this.caption) ? () => this.host.focusOn(next) : undefined;
  }

  protected override members(): Members {
    const extentOf = (text: string): number =>
      widthIn(
        this.metric,
        text.split(/\r\n?|\n/).reduce((most, line) => Math.max(most, widthOf(line)), 0),
      );
    return { ...super.members(), getTextExtent: (text) => extentOf(text ? asText(text) : this.caption.text) };
  }
}

/**
 * Implements LINE. It runs from left and top to right and bottom, and is drawn across or down, whichever is longer.
 * Its `width` is that of the pen.
 */
export class LineControl extends Control {
  readonly usualSize = { width: 12, height: 1 };

  override get box(): Rectangle {
    const { x, y, width, height } = super.box;
    const [right = x + width, bottom = y + height - 1] = [
      this.geometry.cells('right'),
      this.geometry.cells('bottom'),
    ];
    const [across, down] = [Math.abs(right - x), Math.abs(bottom - y)];
    const corner = { x: Math.min(x, right), y: Math.min(y, bottom) };
    return across >= 2 * down
      ? { ...corner, width: across, height: 1 }
      : { ...corner, width: 1, height: Math.max(2, down) };
  }

  shape(): Shape {
    return { least: { width: 1, height: 1 }, role: this.box.height > 1 ? 'free' : undefined };
  }

  draw(canvas: Canvas, { x, y, width, height }: Rectangle): void {
    for (let row = 0; row < height; row++)
      canvas.write(x, y + row, height > 1 ? '│' : '─'.repeat(width), 'frame');
  }
}

/** Implements RECTANGLE and SHAPE. The controls that lie over it are kept within it. */
export class Outline extends Control {
  readonly usualSize = { width: 20, height: 4 };

  shape(): Shape {
    return { least: { width: this.label === '' ? 2 : widthOf(this.label) + 6, height: 2 }, role: 'frame' };
  }

  draw(canvas: Canvas, area: Rectangle): void {
    canvas.box(area, 'frame', this.label);
  }

  protected get label(): string {
    return captionOf(captionText(this, this.host.machine)).text.trim();
  }
}

/** Draws a labelled box in place of an image, an OLE object or the like, which a terminal cannot show. */
export class Picture extends Outline {
  override shape(): Shape {
    return { ...super.shape(), least: { width: widthOf(this.label) + 6, height: 3 } };
  }

  override draw(canvas: Canvas, area: Rectangle): void {
    const source = this.get('DATASOURCE') ?? this.get('DATALINK');
    const name =
      source instanceof Instance ? source.text('fieldName') : source?.type === 'C' ? asText(source) : '';
    super.draw(canvas, area);
    const file = unquoted(name.replace(/^\s*(FILE\w*|BINARY|RESOURCE\S*)\s+/i, ''));
    canvas.write(area.x + 1, area.y + 1, file, 'normal', area.width - 2);
  }

  protected override get label(): string {
    return this.baseClassName === 'IMAGE' ? 'Image' : this.baseClassName;
  }
}
