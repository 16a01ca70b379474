import { lineAt, mixesConnectors } from '../../query/conditions/lines.ts';
import { readTerm } from '../../query/conditions/read-term.ts';
import { ExpressionError, reasonOf } from '../../query/expression-error.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handlers, Help, Layer } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { wrapped } from '../../widgets/text-width.ts';
import { MenuWindow } from '../session/menu-window.ts';
import type { Draft } from './draft.ts';
import { drawLines } from './draw-lines.ts';
import type { Editor } from './editor-actions.ts';

const HELP = `Each line is one test that a row must pass. The xBase text of the whole condition, and the number of rows that pass it, stand at the bottom.

A first letter from the top line acts at once: A adds a line, C changes this one, U saves the query and shows its rows.`;

/** Returns the index of the line that has the draft's error, if that is known. */
export function faultyLine({ fault, lines }: Draft): number | undefined {
  return fault instanceof ExpressionError ? lineAt(lines, fault.at) : undefined;
}

/** Is the window of the query editor. */
export class EditorWindow extends MenuWindow<Editor> implements Layer {
  readonly screen = 'editor';
  readonly landmark = 'Comparison';

  get unsaved(): string | undefined {
    const { draft } = this.host;
    return draft.hasChanges ? `the query ${draft.query.name}`.trim() : undefined;
  }

  handlers(): Handlers {
    const { draft } = this.host;
    const hints = {
      'editor.use': 'Save and use',
      'editor.change': draft.lines.length > 0 ? 'Change' : 'Add',
      'editor.quit': 'Quit',
    };
    return { ...this.menuHandlers(hints), ...draft.scroller.handlers() };
  }

  get help(): Help {
    const { lines, index } = this.host.draft;
    const comparison = readTerm(lines[index]?.text ?? '')?.comparison;
    return {
      title: 'The query editor',
      text: (comparison ? `Line ${index + 1}, "${comparison.label}": ${comparison.help}.\n\n` : '') + HELP,
    };
  }

  draw(canvas: Canvas): void {
    const { draft } = this.host;
    const { name, description } = draft.query;
    const textRows = Math.max(1, Math.floor(canvas.height / 12));
    const ruleY = canvas.height - 2 - textRows;
    drawMenuLine(canvas, this.entries, 'EDIT');
    canvas.write(canvas.write(1, 1, name || '(no name yet)', 'heading') + 2, 1, description);
    drawLines(canvas, { x: 0, y: 2, width: canvas.width, height: ruleY - 2 }, draft);

    canvas.write(0, ruleY, '─'.repeat(canvas.width), 'frame');
    if (mixesConnectors(draft.lines))
      canvas.write(2, ruleY, ' And is worked out before Or; Nest changes that ', 'frame');
    if (draft.countText)
      canvas.write(
        Math.max(0, canvas.width - draft.countText.length - 4),
        ruleY,
        ` ${draft.countText} `,
        'heading',
      );
    const line = faultyLine(draft);
    const text = draft.fault
      ? (line === undefined ? '' : `Line ${line + 1}: `) + reasonOf(draft.fault)
      : draft.condition.slice(0, 2 * textRows * canvas.width);
    canvas.writeLines(
      1,
      ruleY + 1,
      wrapped(text, canvas.width - 2, textRows),
      draft.fault ? 'error' : 'normal',
    );
  }
}
