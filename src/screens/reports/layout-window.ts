import { basename } from 'node:path';
import { styleOfLine } from '../../forms/report-lines.ts';
import { lineText } from '../../reports/pages.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handlers, Layer, Places } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { fitted, wrapped } from '../../widgets/text-width.ts';
import { MenuWindow } from '../session/menu-window.ts';
import { LAYOUT_MENU, PART_TITLES } from './layout-actions.ts';
import { partText, type LayoutDraft } from './layout-draft.ts';

const HELP =
  'Each line is a part of the design. Enter changes it, and A adds one. The preview below shows the first few rows of the query in use; V shows them all.';
const WIDTH = { kind: 9, main: 26 };

class LayoutWindow extends MenuWindow<LayoutDraft> implements Layer {
  readonly screen = 'layout';
  readonly landmark = 'Preview';
  readonly help = { title: 'The report designer', text: HELP };

  get unsaved(): string | undefined {
    return this.host.hasChanges ? 'the design' : undefined;
  }

  handlers(): Handlers {
    return {
      ...this.menuHandlers({ 'layout.save': 'Save', 'layout.change': 'Change', 'layout.quit': 'Quit' }),
      ...this.host.scroller.handlers(),
    };
  }

  places(): Places {
    const { parts, scroller } = this.host;
    return scroller.placesNamed(
      parts.map((part, index) => `${PART_TITLES[part.name]} ${index > 0 ? partText(part, false)[0] : ''}`),
    );
  }

  draw(canvas: Canvas): void {
    const { parts, scroller, path, kind, preview, fault } = this.host;
    const upper = Math.floor((canvas.height - 2) * 0.45);
    drawMenuLine(canvas, this.entries, 'EDIT');
    canvas.write(1, 1, `The ${kind}'s parts, with a preview below. Type a first letter of the menu.`);
    const list = canvas.box(
      { ...canvas.body, height: upper },
      'frame',
      path ? basename(path) : `A new ${kind}`,
    );
    for (const [row, index] of scroller.visible(list.height).entries()) {
      const [main, rest] = partText(parts[index]!, index === 0);
      const text = ` ${PART_TITLES[parts[index]!.name].padEnd(WIDTH.kind)} ${rest ? fitted(main, WIDTH.main) : main} ${rest}`;
      canvas.write(
        list.x,
        list.y + row,
        fitted(text, list.width),
        index === scroller.index ? 'selected' : 'normal',
      );
    }
    drawMoreArrows(canvas, list, scroller);
    const lower = { ...canvas.body, y: 2 + upper, height: canvas.body.height - upper };
    const { x, y, width, height } = canvas.box(lower, 'frame', 'Preview of the first rows');
    canvas.writeLines(x + 1, y, wrapped(fault ?? '', width - 2, height), 'error');
    for (const [row, line] of preview
      .filter(({ pieces }) => pieces.length > 0)
      .slice(0, height)
      .entries())
      canvas.write(x, y + row, lineText(line), styleOfLine(line), width);
  }
}

/** Shows the report designer until the user leaves it. */
export async function showLayout(draft: LayoutDraft): Promise<void> {
  const { session } = draft.desk;
  await session.show<void>(
    (close) => new LayoutWindow(session, LAYOUT_MENU, Object.assign(draft, { close })),
  );
  draft.stopPreview();
}
