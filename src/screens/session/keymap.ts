import { join } from 'node:path';
import classic from '../../../keymaps/classic.json' with { type: 'json' };
import emacs from '../../../keymaps/emacs.json' with { type: 'json' };
import vi from '../../../keymaps/vi.json' with { type: 'json' };
import { userFolder } from '../../base/environment.ts';
import { findFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, listed, suggestion } from '../../base/wording.ts';
import { STARTUP_FILES } from '../../engine/access.ts';
import { isCharacter, KEY_NAMES, keyNamed } from '../../widgets/keys.ts';
import { SCREEN_NAMES, type ScreenName } from '../../widgets/layer.ts';

/** Names an action that a key can be bound to, and its screen if it works on only one. */
export interface Bindable {
  readonly id: string;
  readonly screen?: ScreenName | undefined;
}

type Bindings = Readonly<Record<ScreenName, ReadonlyMap<string, string>>>;

/** These keymaps come with dbfdesk. */
export const SHIPPED_KEYMAPS: Readonly<Record<string, unknown>> = { classic, vi, emacs };

const VERSION = 1;
/** On these screens, characters are typed as text or pick an entry, so they cannot be bound. */
const TYPING_SCREENS: readonly ScreenName[] = [
  'everywhere',
  'list',
  'input',
  'form',
  'menu',
  'dot',
  'sql',
  'source',
  'program',
];
/** A terminal sends these as Backspace, Tab and Enter. */
const ALIASED_KEYS = ['Ctrl+H', 'Ctrl+I', 'Ctrl+J', 'Ctrl+M'];

/** Says which action each key stands for on each screen. */
export class Keymap {
  constructor(
    readonly bindings: Bindings,
    /** A key may be bound to any of these actions. */
    readonly actions: readonly Bindable[],
  ) {}

  /** Returns the actions that a key is bound to, the screen's own binding first. */
  actionsFor(screen: ScreenName, key: string): string[] {
    return [this.bindings[screen].get(key), this.bindings.everywhere.get(key)].filter(
      (action) => action !== undefined,
    );
  }

  keysFor(screen: ScreenName, action: string): string[] {
    const everywhere = [...this.bindings.everywhere].filter(([key]) => !this.bindings[screen].has(key));
    return [...this.bindings[screen], ...everywhere]
      .filter(([, bound]) => bound === action)
      .map(([key]) => key);
  }
}

/** Is a JSON member with its line. A repeated name is kept, which JSON.parse alone would drop in silence. */
interface Member {
  readonly name: string;
  readonly line: number;
  readonly value: unknown;
}

function parseWithLines(text: string, path: string): unknown {
  let [line, count] = [1, 0];
  const marked = text.replace(
    /\n|("(?:[^"\\\n]|\\.)*)"(\s*:)?/g,
    (whole, name: string | undefined, colon: string | undefined) => {
      const replacement = colon ? `${name}\\u0000${line}\\u0000${count++}"${colon}` : whole;
      line += whole.split('\n').length - 1;
      return replacement;
    },
  );
  try {
    return JSON.parse(marked);
  } catch (error) {
    const position = Number(/position (\d+)/.exec(String(error))?.[1] ?? marked.length);
    throw new UserError(
      `${path}:${marked.slice(0, position).split('\n').length}: This is not valid JSON. Look for a missing or stray comma, quote or brace.`,
    );
  }
}

class KeymapReader {
  constructor(
    private readonly path: string,
    private readonly actions: ReadonlyMap<string, Bindable>,
  ) {}

  read(json: unknown): Bindings {
    const top = this.membersOf({ name: 'the keymap', line: 1, value: json }, ['version', 'extends', 'keys']);
    const [version, base, keys] = ['version', 'extends', 'keys'].map((wanted) =>
      top.find(({ name }) => name === wanted),
    );
    if (version && Number(version.value) !== VERSION)
      throw this.fault(
        version,
        `This dbfdesk reads keymaps of version ${VERSION}. Upgrade it, or mend the number.`,
      );
    // Every keymap extends another, since a file with only its own few keys would leave no way to move or to leave.
    const inherited = json === classic ? undefined : base ? this.inheritedFrom(base) : this.read(classic);
    const screens = keys ? this.membersOf(keys, SCREEN_NAMES) : [];
    const membersOn = (screen: ScreenName): Member[] =>
      screens.filter(({ name }) => name === screen).flatMap((member) => this.membersOf(member));
    const inheritedBy = (screen: ScreenName): ReadonlyMap<string, string> | undefined => {
      if (inherited && screen === 'source') return this.inheritedBySource(inherited, membersOn);
      if (!inherited || screen !== 'form') return inherited?.[screen];
      // The keys of the actions form.* came later than keymaps, so they give way to a file's own keys for every screen.
      const taken = this.bound('everywhere', undefined, membersOn('everywhere'));
      return new Map([...inherited.form].filter(([key, id]) => !id.startsWith('form.') || !taken.has(key)));
    };
    const bindingsOf = (screen: ScreenName): Map<string, string> =>
      this.bound(screen, inheritedBy(screen), membersOn(screen));
    return Object.fromEntries(SCREEN_NAMES.map((screen) => [screen, bindingsOf(screen)])) as Record<
      ScreenName,
      Map<string, string>
    >;
  }

  /**
   * Returns the keys that the source editor starts with. Keymaps that were written before it had a section of its own
   * gave its keys under `form` and `everywhere`, so the editing keys that a file binds there hold here too.
   */
  private inheritedBySource(
    inherited: Bindings,
    membersOn: (screen: ScreenName) => Member[],
  ): Map<string, string> {
    const ownKeys = (screen: ScreenName): [string, string][] => [
      ...this.bound(screen, undefined, membersOn(screen)),
    ];
    const editing = ownKeys('form').filter(([, id]) => /^(text|dialog|move)\./.test(id));
    const taken = new Set([...editing, ...ownKeys('everywhere')].map(([key]) => key));
    const freed = membersOn('form').flatMap((member) =>
      member.value === null ? this.keyOf(member, 'form') : [],
    );
    return new Map([
      ...editing,
      ...[...inherited.source].filter(([key]) => !taken.has(key) && !freed.includes(key)),
    ]);
  }

  private inheritedFrom(base: Member): Bindings {
    const name = String(base.value).toLowerCase();
    if (!Object.hasOwn(SHIPPED_KEYMAPS, name))
      throw this.fault(base, `"extends" must be ${listed(Object.keys(SHIPPED_KEYMAPS))}.`);
    return this.read(SHIPPED_KEYMAPS[name]);
  }

  /**
   * Returns the bindings of one screen. The file's own keys come first, so that the bottom line names them. `null`
   * frees an inherited key.
   */
  private bound(
    screen: ScreenName,
    inherited: ReadonlyMap<string, string> | undefined,
    members: readonly Member[],
  ): Map<string, string> {
    const own = new Map<string, string | null>();
    for (const member of members) {
      const key = this.keyOf(member, screen);
      if (own.has(key))
        throw this.fault(member, `${key} clashes: it is bound twice on the ${screen} screen. Keep one.`);
      own.set(key, member.value === null ? null : this.actionOf(member, screen));
    }
    const all = [...own, ...[...(inherited ?? [])].filter(([key]) => !own.has(key))];
    return new Map(all.filter((binding): binding is [string, string] => binding[1] !== null));
  }

  private keyOf(member: Member, screen: ScreenName): string {
    const key = keyNamed(member.name);
    if (!key)
      throw this.fault(
        member,
        `There is no key ${excerpt(member.name)}.${suggestion(member.name, KEY_NAMES, 'Write it like x, F5 or Ctrl+End.')}`,
      );
    if (ALIASED_KEYS.includes(key))
      throw this.fault(
        member,
        `${key} clashes with Backspace, Tab or Enter, which terminals send the same way. Choose another key.`,
      );
    if (TYPING_SCREENS.includes(screen) && (isCharacter(key) || key === 'Space')) {
      throw this.fault(
        member,
        `${key} clashes with typing that character. Bind it only on a screen where nothing is typed, such as browse.`,
      );
    }
    return key;
  }

  private actionOf(member: Member, screen: ScreenName): string {
    const id = String(member.value);
    const action = this.actions.get(id.trim().toLowerCase());
    if (!action)
      throw this.fault(
        member,
        `There is no action ${excerpt(id)}.${suggestion(id, [...this.actions.keys()], 'Help, Actions lists them all.')}`,
      );
    if (action.screen && screen !== action.screen && screen !== 'everywhere')
      throw this.fault(member, `${id} works only on the ${action.screen} screen. Bind it there.`);
    return action.id;
  }

  private membersOf(parent: Member, allowed?: readonly string[]): Member[] {
    if (typeof parent.value !== 'object' || parent.value === null || Array.isArray(parent.value)) {
      throw this.fault(parent, `Write ${parent.name} as an object, in braces.`);
    }
    return Object.entries(parent.value).map(([marked, value]: [string, unknown]) => {
      const [name = '', line = '1'] = marked.split('\0');
      const member = { name: allowed ? name.toLowerCase() : name, line: Number(line), value };
      if (!allowed || allowed.includes(member.name)) return member;
      throw this.fault(
        member,
        `"${excerpt(name)}" does not belong here.${suggestion(name, allowed, `Use ${listed(allowed)}.`)}`,
      );
    });
  }

  private fault({ line }: Member, message: string): UserError {
    return new UserError(`${this.path}:${line}: ${message}`);
  }
}

/** Loads a shipped keymap by its name, or the user's own from a file. Unknown actions and clashes are refused. */
export function loadKeymap(nameOrPath: string, actions: readonly Bindable[], files = STARTUP_FILES): Keymap {
  const name = nameOrPath.toLowerCase();
  const json = Object.hasOwn(SHIPPED_KEYMAPS, name)
    ? SHIPPED_KEYMAPS[name]
    : parseWithLines(files.readText(nameOrPath), nameOrPath);
  const reader = new KeymapReader(nameOrPath, new Map(actions.map((action) => [action.id, action])));
  const keymap = new Keymap(reader.read(json), actions);
  if (keymap.keysFor('browse', 'menu.open').length > 0) return keymap;
  throw new UserError(
    `${nameOrPath}: No key opens the menu, so there would be no way to leave. Bind one to menu.open.`,
  );
}

/** Loads the keymap that the setting names. If it is empty, loads the user's own keymap.json, or else the classic one. */
export function keymapOfSetting(
  setting: string,
  actions: readonly Bindable[],
  files = STARTUP_FILES,
): Keymap {
  if (setting) return loadKeymap(setting, actions, files);
  return loadKeymap(findFile(join(userFolder(), 'keymap.json')) ?? 'classic', actions);
}
