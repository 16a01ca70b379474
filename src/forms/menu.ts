// The menus of a .mnu file are shown as a Lotus menu: a line of words, each picked by its letter.
import { keyOfLabel } from '../language/console/key-codes.ts';
import type { Machine } from '../language/machine.ts';
import type { Steps } from '../language/steps.ts';
import { Instance, type Members } from '../language/values/instance.ts';
import { captionOf, hotLetterOf } from '../widgets/caption.ts';
import { entryByLetter, MenuBar, type MenuEntry } from '../widgets/menu-bar.ts';
import type { FormScreen } from './form-screen.ts';
import { leaveParent, nameOfPart, Refusal } from './part.ts';

/** Implements MENUBAR, MENU and POPUP. */
export class FormMenu extends Instance {
  readonly children: FormMenu[] = [];

  constructor(
    baseClassName: string,
    private readonly onRelease: (menu: FormMenu) => void,
  ) {
    super(baseClassName);
    this.put({ text: '', enabled: true, separator: false, checked: false, shortCut: '', statusMessage: '' });
    this.declare('onClick onInitMenu');
  }

  /** Returns the items directly under this one, without the separators. */
  get items(): FormMenu[] {
    return this.children.filter((item) => !item.flag('separator') && item.text('text').trim() !== '');
  }

  /** Returns the items under this one, at any depth. */
  get descendants(): FormMenu[] {
    return this.items.flatMap((item) => [item, ...item.descendants]);
  }

  get isEnabled(): boolean {
    return this.flag('enabled') && (!(this.parent instanceof FormMenu) || this.parent.isEnabled);
  }

  /**
   * Returns the entries for the menu bar. Each leads to its index in `descendants`. An item with no hot letter takes
   * the first of its letters that is free.
   */
  entries(descendants = this.descendants): MenuEntry[] {
    const captions = this.items.map((item) => captionOf(item.text('text').replace(/\t.*/, '').trim()));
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
    yield* this.fire('onClick');
  }

  /** Shows the menu, with `letter` as its first key, and does what is picked. */
  *offer(machine: Machine, screen: FormScreen, letter?: string): Steps {
    yield* this.fire('onInitMenu');
    const { descendants } = this;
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
      release: () => {
        this.onRelease(this);
        leaveParent(this, this.parent instanceof FormMenu ? this.parent.children : []);
      },
    };
  }
}

const NOT_NOW = 'That cannot be used at this moment.';
