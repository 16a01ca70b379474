import { lineAt, mixesConnectors } from '../../query/conditions/lines.ts';
import { readTerm } from '../../query/conditions/read-term.ts';
import { ExpressionError, reasonOf } from '../../query/expression-error.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handlers, Help, Layer } from '../../widgets/layer.ts';
import { drawMenuLine, entryByLetter } from '../../widgets/menu-bar.ts';
import { wrapped } from '../../widgets/text-width.ts';
import { entriesOf, handlersOf, type Action } from '../action.ts';
import { perform, runMenu } from '../perform.ts';
import type { Draft } from './draft.ts';
import { drawLines } from './draw-lines.ts';
import { EDITOR_MENU, type Editor } from './editor-actions.ts';

const ENTRIES = entriesOf(EDITOR_MENU);
const HELP = `Each line is one test that a row must pass. The xBase text of the whole condition, and the number of rows that pass it, stand at the bottom.

A first letter from the top line acts at once: A adds a line, C changes this one, U saves the query and shows its rows.`;

/** The line that the draft's fault lies in, if it is known. */
export function faultyLine({ fault, lines }: Draft): number | undefined {
  return fault instanceof ExpressionError ? lineAt(lines, fault.at) : undefined;
}

export class EditorWindow implements Layer {
  readonly screen = 'editor';
  readonly isFull = true;

  constructor(private readonly editor: Editor) {}

  get unsaved(): string | undefined {
    const { draft } = this.editor;
    return draft.hasChanges ? `the query ${draft.query.name}`.trim() : undefined;
  }

  perform(action: Action<Editor>): void {
    this.editor.draft.desk.session.start(() => perform(action, this.editor));
  }

  type(letter: string): void {
    const action = EDITOR_MENU.find(({ id }) => id === entryByLetter(ENTRIES, letter)?.leadsTo);
    if (action) this.perform(action);
    else this.editor.draft.desk.session.notify('Type the first letter of a word in the top line.');
  }

  handlers(): Handlers {
    const { editor } = this;
    const { session } = editor.draft.desk;
    const hints = {
      'editor.use': 'Save and use',
      'editor.change': editor.draft.lines.length > 0 ? 'Change' : 'Add',
      'editor.quit': 'Quit',
    };
    const actions = handlersOf(EDITOR_MENU, (action) => this.perform(action), hints);
    return {
      'editor.use': actions['editor.use'],
      ...actions,
      ...editor.draft.scroller.handlers(),
      'menu.open': { run: () => session.start(() => runMenu(session, EDITOR_MENU, editor)), hint: 'Menu' },
    };
  }

  help(): Help {
    const { lines, index } = this.editor.draft;
    const comparison = readTerm(lines[index]?.text ?? '')?.comparison;
    return {
      title: 'The query editor',
      text: (comparison ? `Line ${index + 1}, "${comparison.label}": ${comparison.help}.\n\n` : '') + HELP,
    };
  }

  draw(canvas: Canvas): void {
    const { draft } = this.editor;
    const { name, description } = draft.query;
    const textRows = Math.max(1, Math.floor(canvas.height / 12));
    const ruleY = canvas.height - 2 - textRows;
    drawMenuLine(canvas, ENTRIES, 'EDIT');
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
    for (const [row, part] of wrapped(text, canvas.width - 2, textRows).entries())
      canvas.write(1, ruleY + 1 + row, part, draft.fault ? 'error' : 'normal');
  }
}
