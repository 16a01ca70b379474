// The menus of a .mnu file are shown as a Lotus menu: a line of words, each picked by its letter.
import { keyOfLabel } from '../language/console/key-codes.ts';
import type { Machine } from '../language/machine.ts';
import type { Steps } from '../language/steps.ts';
import { BuiltInMethod, type Members } from '../language/values/instance.ts';
import { ListedInstance } from '../language/values/member-list.ts';
import { captionOf, hotLetterOf } from '../widgets/caption.ts';
import { entryByLetter, MenuBar, type MenuEntry } from '../widgets/menu-bar.ts';
import type { Host } from './control.ts';
import { TEXT_COMMANDS, TypedControl, type TextCommand } from './controls/typed-control.ts';
import type { FormScreen } from './form-screen.ts';
import { membersOfClass } from './members/index.ts';
import { captionText, leaveParent, nameOfPart, Refusal } from './part.ts';

/** Describes what menus need of the stack of open forms. */
export interface MenuStack {
  readonly machine: Machine;
  readonly screen: FormScreen;
  /** The last form is on top. */
  readonly forms: readonly Host[];
  /** Puts the form on top of the others. */
  raise(form: Host): Steps;
}

/** Implements MENUBAR, MENU and POPUP. */
export class FormMenu extends ListedInstance {
  readonly children: FormMenu[] = [];
  /** These are the items that stand for the open forms, if this is the Window menu. */
  private formItems = new Map<Host, FormMenu>();

  constructor(
    baseClassName: string,
    private readonly stack: MenuStack,
    private readonly onRelease: (menu: FormMenu) => void,
  ) {
    super(baseClassName, membersOfClass(baseClassName));
  }

  /** Returns the items directly under this one, without the separators. */
  get items(): FormMenu[] {
    const own = this.children.filter((item) => !item.flag('separator') && item.caption !== '');
    return this.isWindowMenu ? [...own, ...this.listForms()] : own;
  }

  /** Returns the command that the menu bar gives this item, if it is one of the Edit menu's and has no code of its own. */
  get textCommand(): TextCommand | undefined {
    if (this.get('ONCLICK')) return undefined;
    return TEXT_COMMANDS.find((command) => this.root.get(`EDIT${command.toUpperCase()}MENU`) === this);
  }

  private get isWindowMenu(): boolean {
    return this.root.get('WINDOWMENU') === this;
  }

  private get root(): FormMenu {
    return this.parent instanceof FormMenu ? this.parent.root : this;
  }

  /** Returns the text without the name of a key, which follows a tab. */
  private get caption(): string {
    return captionText(this, this.stack.machine).replace(/\t.*/, '').trim();
  }

  /** Returns the control with the focus, if text is typed into it. */
  private get typedControl(): TypedControl | undefined {
    const focus = this.stack.forms.at(-1)?.focus;
    return focus instanceof TypedControl ? focus : undefined;
  }

  /** Returns the items under this one, at any depth. */
  get descendants(): FormMenu[] {
    return this.items.flatMap((item) => [item, ...item.descendants]);
  }

  get isEnabled(): boolean {
    const { textCommand } = this;
    if (textCommand && !this.typedControl?.can(textCommand)) return false;
    if (this.isWindowMenu && this.items.length === 0) return false;
    return this.flag('enabled') && (!(this.parent instanceof FormMenu) || this.parent.isEnabled);
  }

  /**
   * Returns the entries for the menu bar. Each leads to its index in `descendants`. An item with no hot letter takes
   * the first of its letters that is free.
   */
  entries(descendants = this.descendants): MenuEntry[] {
    const captions = this.items.map((item) => captionOf(item.caption));
    const taken = new Set(captions.map(hotLetterOf));
    return this.items.map((item, index) => {
      const { text, hotAt: given } = captions[index]!;
      const free = [...text.matchAll(/[a-z\d]/gi)].find(
        ([letter]) => !taken.has(letter.toUpperCase()),
      )?.index;
      const hotAt = given ?? free;
      taken.add(hotLetterOf({ text, hotAt }));
      return {
        title: text + (item.flag('checked') ? '*' : ''),
        hotAt,
        help: [item.text('statusMessage') || text, item.text('shortCut')].filter(Boolean).join('  '),
        leadsTo: item.items.length > 0 ? item.entries(descendants) : String(descendants.indexOf(item)),
      };
    });
  }

  withShortCut(key: string): FormMenu | undefined {
    return this.descendants.find(
      (item) => item.text('shortCut') !== '' && keyOfLabel(item.text('shortCut')) === key,
    );
  }

  *click(): Steps {
    if (!this.isEnabled) throw new Refusal(NOT_NOW);
    const { textCommand, typedControl } = this;
    yield* textCommand ? typedControl!.fire(textCommand) : this.fire('onClick');
  }

  /** Shows the menu, with `letter` as its first key, and does what is picked. */
  *offer(letter?: string): Steps {
    const { machine, screen } = this.stack;
    yield* this.fire('onInitMenu');
    const { descendants } = this;
    if (descendants.length === 0) throw new Refusal('This menu has no entries.');
    const whyNot = (id: string): string | undefined =>
      descendants[Number(id)]!.isEnabled ? undefined : NOT_NOW;
    const entries = this.entries(descendants);
    const direct = letter === undefined ? undefined : entryByLetter(entries, letter)?.leadsTo;
    const show = (done: (id: string | undefined) => void): MenuBar => {
      const bar = new MenuBar(entries, whyNot, done);
      if (letter !== undefined) bar.type(letter);
      return bar;
    };
    const picked = typeof direct === 'string' ? direct : yield* machine.user.wait(() => screen.show(show));
    if (picked !== undefined) yield* descendants[Number(picked)]!.click();
  }

  protected override members(): Members {
    return {
      ...super.members(),
      name: { get: () => nameOfPart(this), set: (name) => void this.put({ name }) },
      ...(this.baseClassName === 'POPUP' && { open: () => this.offer() }),
      release: () => {
        this.onRelease(this);
        leaveParent(this, this.parent instanceof FormMenu ? this.parent.children : []);
      },
    };
  }

  /** Returns a numbered item for each open form. A form keeps its item, and so its place, while it stays open. */
  private listForms(): FormMenu[] {
    const { stack } = this;
    const top = stack.forms.at(-1);
    const open = top?.reachableForms.filter((form) => form !== top) ?? [];
    if (top) open.push(top);
    const forms = new Set([...this.formItems.keys(), ...open].filter((form) => open.includes(form)));
    const itemOf = (form: Host, index: number): FormMenu =>
      (this.formItems.get(form) ?? new FormMenu('MENU', stack, () => undefined)).put({
        parent: this,
        text: `&${index + 1} ${captionText(form, stack.machine).replaceAll('&', '&&')}`,
        statusMessage: 'Go to this form',
        checked: form === top,
        onClick: new BuiltInMethod(() => stack.raise(form)),
      });
    this.formItems = new Map([...forms].map((form, index) => [form, itemOf(form, index)]));
    return [...this.formItems.values()];
  }
}

const NOT_NOW = 'That cannot be used at this moment.';
