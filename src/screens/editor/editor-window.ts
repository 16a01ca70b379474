import { attempt, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { compileCondition } from '../../query/compile.ts';
import { lineAt, mixesConnectors } from '../../query/conditions/lines.ts';
import { readTerm } from '../../query/conditions/read-term.ts';
import { ExpressionError, reasonOf } from '../../query/expression-error.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handlers, Help, Layer } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { wrapped } from '../../widgets/text-width.ts';
import { MenuWindow } from '../session/menu-window.ts';
import type { Draft } from './draft.ts';
import { drawLines, type LineLooks } from './draw-lines.ts';
import type { Editor } from './editor-actions.ts';

/** Only this many rows are looked through for advice, since each must be compiled. */
const MOST_ADVISED = 30;

const HELP = `Each line is one test that a row must pass. The xBase text of the whole condition, and the number of rows that pass it, stand at the bottom.

A first letter from the top line acts at once: A adds a line, C changes this one, U shows the rows, and S saves the query.`;

/** Returns the index of the row that has the draft's error, if that is known. */
export function faultyLine({ fault, edited }: Draft): number | undefined {
  if (!(fault instanceof ExpressionError)) return undefined;
  const line = lineAt(edited.lines, fault.at);
  return edited.rows.findIndex(({ path }) => path[0] === line);
}

function looksOf(draft: Draft): LineLooks {
  const scope = draft.scope();
  return {
    termOf: readTerm,
    scope,
    isFaulty: ({ text }) =>
      draft.fault !== undefined && attempt(() => compileCondition(text, scope)) instanceof UserError,
    remarkOn: (row) => draft.firstOnlyIn(row) && ' (first only)',
  };
}

/** Gives the most important thing that the user should know about the lines. */
function adviceOn(draft: Draft): string | undefined {
  const { edited, countInAnyCase } = draft;
  const { rows, row } = edited;
  const unsure = [...(row ? [row] : []), ...rows.slice(0, MOST_ADVISED)].find((one) =>
    draft.firstOnlyIn(one),
  );
  if (unsure)
    return `Line ${rows.indexOf(unsure) + 1} tests only the first ${draft.firstOnlyIn(unsure)} record. F on it tests any of them`;
  if (countInAnyCase > 0)
    return `With letter case ignored: ${counted(countInAnyCase, 'row')}. L on a line does that`;
  const mixes = mixesConnectors(edited.lines) || mixesConnectors(edited.level.lines);
  return mixes ? 'And is worked out before Or; Nest changes that' : undefined;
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
      'editor.use': this.host.finishHint,
      'editor.change': draft.edited.row ? 'Change' : 'Add',
      'editor.quit': 'Quit',
    };
    return { ...this.menuHandlers(hints), ...draft.edited.scroller.handlers() };
  }

  get help(): Help {
    const { row, scroller } = this.host.edited;
    const comparison = row?.group?.heading ? undefined : readTerm(row?.text ?? '')?.comparison;
    return {
      title: 'The query editor',
      text:
        (comparison ? `Line ${scroller.index + 1}, "${comparison.label}": ${comparison.help}.\n\n` : '') +
        HELP,
    };
  }

  draw(canvas: Canvas): void {
    const { draft } = this.host;
    const { name, description } = draft.query;
    const textRows = Math.max(1, Math.floor(canvas.height / 12));
    const ruleY = canvas.height - 2 - textRows;
    const advice = adviceOn(draft);
    const isLong = advice !== undefined && advice.length + draft.countText.length + 10 > canvas.width;
    drawMenuLine(canvas, this.entries, 'EDIT');
    canvas.write(
      canvas.write(
        1,
        1,
        name || (draft.isAsked ? `Which ${draft.desk.area.alias} records?` : '(no name yet)'),
        'heading',
      ) + 2,
      1,
      description,
    );
    drawLines(
      canvas,
      { x: 0, y: 2, width: canvas.width, height: ruleY - (isLong ? 3 : 2) },
      draft.edited,
      looksOf(draft),
    );

    canvas.write(0, ruleY, '─'.repeat(canvas.width), 'frame');
    if (advice) canvas.write(2, isLong ? ruleY - 1 : ruleY, ` ${advice} `, 'frame');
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
