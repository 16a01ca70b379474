import { excerpt } from '../base/wording.ts';
import type { Keystroke } from '../language/console/stage.ts';
import type { Machine } from '../language/machine.ts';
import type { Steps } from '../language/steps.ts';
import type { Canvas } from '../widgets/canvas.ts';
import { mapHandlers, type Handlers, type Help, type Layer, type Places } from '../widgets/layer.ts';
import { drawMenuLine, entryByLetter } from '../widgets/menu-bar.ts';
import { widthOf } from '../widgets/text-width.ts';
import { LinkedControl } from './controls/linked-control.ts';
import { drawForm } from './draw-form.ts';
import { drawEntryNote } from './draw-note.ts';
import { FileLink } from './file-link.ts';
import { formActions, hotActionOn } from './form-keys.ts';
import type { FormScreen } from './form-screen.ts';
import type { Form } from './form.ts';
import type { FormMenu } from './menu.ts';
import { captionText, nameOfPart, Refusal, type KeyAction, type KeyActions } from './part.ts';
import { popupOf } from './popup.ts';

/** Describes what the window shows, and what its keys act on. */
export interface FormsState {
  readonly machine: Machine;
  readonly screen: FormScreen;
  /** The last form is on top. */
  readonly forms: readonly Form[];
  /** This is the menu in force. A modal form hides the application's menu. */
  readonly menu: FormMenu | undefined;
  readonly title: string;
  /** Returns what those keys do that belong to no single form. */
  actions(): KeyActions;
}

/** Is what the program has to do for one key. */
export type Work = KeyAction['run'];

const STATE_NAMES: Readonly<Record<string, string>> = {
  edit: 'Editing',
  append: 'New row',
  filter: 'Filter',
  locate: 'Locate',
};
const HELP = `Tab and Shift+Tab go from control to control. Space presses a button or ticks a box, and Alt with a bright letter reaches one at once.

PgUp and PgDn save the row and turn to another. Ctrl+W saves and closes the form. Esc takes back what you have typed in a field, and then closes the form.

F4 opens a list of choices, F10 the menu, and F6 goes to the next form. Ctrl+P opens the popup menu, which in a field has Undo, Cut, Copy and Paste. Ctrl+D drags a control, where the form allows that.`;

/** Shows a program's forms and menu. It hands each key to the program as work to do. */
export class FormsWindow implements Layer {
  readonly screen = 'form';
  readonly isFull = true;
  readonly takesText = true;
  problem: string | undefined;
  /** This receives the work for the next key. It is set when the program starts to wait for one. */
  take: ((work: Work) => void) | undefined;
  /** This fires the program's next timer, if it has one. A macro calls it in place of waiting. */
  timeOut: (() => void) | undefined;

  constructor(private readonly state: FormsState) {}

  private get form(): Form | undefined {
    return this.state.forms.at(-1);
  }

  get landmark(): string {
    return this.form ? captionText(this.form, this.state.machine) : '';
  }

  get unsaved(): string | undefined {
    const link =
      this.form?.focus instanceof LinkedControl && this.form.focus.isTyping && this.form.focus.link;
    if (link instanceof FileLink) return `the text of ${link.name}`;
    const form = this.state.forms.find(
      ({ hasUnsaved, focus }) =>
        hasUnsaved ||
        (focus?.isTyping && (focus.rowset ?? (focus instanceof LinkedControl && focus.link?.field))),
    );
    return form && `the row in "${form.text('text')}"`;
  }

  /** Returns the work for a key that the program itself has typed ahead. */
  workFor({ key, text }: Keystroke): Work | undefined {
    const actions = this.actions();
    const id = this.state.screen.keymap.actionsFor('form', key).find((one) => actions[one]);
    return (
      this.workOfKey(key) ??
      (id === undefined ? undefined : actions[id]!.run) ??
      (text === undefined ? undefined : this.workOfText(text))
    );
  }

  ownKey(key: string): (() => void) | undefined {
    const work = this.workOfKey(key);
    return work && (() => this.take?.(work));
  }

  type(text: string): void {
    this.take?.(this.workOfText(text));
  }

  handlers(): Handlers {
    return mapHandlers(this.actions(), (work) => () => this.take?.(work));
  }

  places(): Places | undefined {
    const { form } = this;
    const controls = form?.reachable ?? [];
    return (
      form && {
        names: controls.map(nameOfPart),
        index: controls.indexOf(form.focus!),
        moveTo: (index) => this.take?.(() => form.focusOn(controls[index]!)),
      }
    );
  }

  status(): readonly string[] {
    const mode = (this.form?.focus?.rowset ?? this.form?.rowset)?.mode ?? 'browse';
    return [STATE_NAMES[mode] ?? []].flat();
  }

  get help(): Help {
    const { form, tip, state } = this;
    if (!form)
      return {
        title: state.title || 'The program',
        text: 'Type the bright letter of a word in the top line, or press F10 and use the arrow keys.',
      };
    return { title: form.text('text'), text: [tip, HELP].filter(Boolean).join('\n\n') };
  }

  draw(canvas: Canvas): void {
    const { forms, menu, title } = this.state;

    if (forms.length === 0)
      canvas.write(Math.max(0, (canvas.width - widthOf(title)) >> 1), canvas.height >> 1, title, 'heading');
    for (const form of forms) drawForm(canvas, canvas.body, form, form === this.form);
    if (menu) drawMenuLine(canvas, menu.entries(), 'READY');
    else canvas.write(1, 0, title, 'heading');
    drawEntryNote(canvas, this.tip, this.problem);
  }

  private get tip(): string {
    const { form } = this;
    const tips = [form?.focus, form].flatMap((part) => [part?.text('statusMessage'), part?.text('speedTip')]);
    return tips.find(Boolean) ?? '';
  }

  /** Returns what the keys do. Those of the focused control win, and come first on the bottom line. */
  private actions(): KeyActions {
    const { form, state } = this;
    const own = Object.entries(form?.focus?.actions() ?? {}).filter(([, action]) => action);
    const usual = { ...(form && formActions(form)), ...state.actions() };
    return { ...Object.fromEntries(own), ...usual, ...Object.fromEntries(own) };
  }

  private workOfKey(key: string): Work | undefined {
    const { machine, menu } = this.state;
    const item = menu?.withShortCut(key) ?? (this.form && popupOf(this.form)?.withShortCut(key));
    const letter = /^Alt\+(\w)$/.exec(key)?.[1];
    const hotKey = machine.entries.hotKeys.get(key);
    if (hotKey) return this.committing(hotKey);
    // An item of the Edit menu acts on the typing as it stands.
    if (item) return item.textCommand ? () => item.click() : this.committing(() => item.click());
    const helper = [this.form?.focus, this.form].find((part) => part?.get('ONHELP'));
    if (helper && this.state.screen.keymap.actionsFor('form', key)[0] === 'help.here')
      return () => helper.fire('onHelp');
    return letter === undefined
      ? undefined
      : (this.workOfLetter(letter) ??
          (() => this.state.screen.notify(`Nothing here has the hot letter ${letter}.`)));
  }

  private workOfLetter(letter: string): Work | undefined {
    const { form, state } = this;
    const { menu } = state;
    const isInMenu = menu && entryByLetter(menu.entries(), letter);
    return (form && hotActionOn(form, letter)) ?? (isInMenu && this.committing(() => menu.offer(letter)));
  }

  /** Returns the work for typed text. Where the control takes no text, a letter acts as a hot key. */
  private workOfText(text: string): Work {
    const focus = this.form?.focus;
    const isPasted = [...text].length > 1;
    const command =
      focus?.takesText || isPasted
        ? undefined
        : text === '/'
          ? this.state.actions()['menu.open']?.run
          : this.workOfLetter(text);
    if (command) return command;
    return () => {
      if (focus && (focus.takesText || ' +-'.includes(text))) return focus.enterText?.(text, isPasted);
      throw new Refusal(
        focus
          ? 'Nothing is typed here. Tab goes to the next control.'
          : `No entry here has the letter ${excerpt(text)}.`,
      );
    };
  }

  private committing(work: () => Steps): Work {
    const { form } = this;
    return function* () {
      if (form) yield* form.commit();
      yield* work();
    };
  }
}
