import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { userFolder } from '../../src/base/environment.ts';
import { menuKeys } from '../../src/screens/actions/help-actions.ts';
import { ACTIONS } from '../../src/screens/actions/index.ts';
import { loadKeymap } from '../../src/screens/session/keymap.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { oldLibrary, shop, TO_CUSTOMER } from '../support/shop.ts';
import { story } from '../support/story.ts';

test.each([
  ['', 'The browse window shows the rows'],
  ['/Q{Right}', 'Help: Query, New'],
  ['/QNQ{Enter}{Enter}{Down}', 'CUSTNO: A field of ORDERS, of type character'],
  ['/QNQ{Enter}{Enter}ITEM{Enter}is like', 'is like: Fits a pattern'],
  ['/QNQ{Enter}{Enter}{F4}gomonth', 'GOMONTH(date, months)'],
  ['/QNQ{Enter}{Enter}ITEM{Enter}{Enter}', 'Type the value as you would write it'],
  ['/QNQ{Enter}{Enter}PAID{Enter}{Enter}Done{Enter}', 'Line 1, "is true"'],
])('F1 after "%s" explains that very place', async (keys, text) => {
  const user = await story();
  await user.keys(keys || '{Home}');
  const before = user.screen();
  user.sees('F1 Help');
  await user.keys('{F1}');
  user.sees(text);
  await user.keys('{Esc}');
  expect(user.screen()).toBe(before);
});

test('the list of actions can be searched, shows their keys, and runs one', async () => {
  const user = await story();
  await user.keys(':highest first');
  user.sees('Order Descending /OD >', 'order.descending');
  await user.keys('{Enter}');
  user.sees('By ORDERNO, descending');
});

test('ids and menu letters are unique', () => {
  const paths = ACTIONS.flatMap((action) =>
    action.path ? `${action.screen ?? 'browse'} ${menuKeys(action)}` : [],
  );
  expect(new Set(ACTIONS.map(({ id }) => id)).size).toBe(ACTIONS.length);
  expect(
    paths.filter((path, index) => paths.some((other, at) => at !== index && other.startsWith(path))),
  ).toEqual([]);
});

describe('keymaps', () => {
  test.each([
    ['vi', 'Gkl'],
    ['emacs', '{Alt+>}{Ctrl+P}{Ctrl+F}'],
  ])('%s', async (keymap, keys) => {
    const user = await story({ settings: { keymap } });
    await user.keys(keys);
    expect(user.selected()).toBe('C9');
  });

  test("the user's own file is found, and the bottom line follows it", async () => {
    addFiles(userFolder(), {
      'keymap.json': '\ufeff{"version": 1, "keys": {"browse": {"f9": "record.form", "F2": null}}}',
    });
    const user = await story();
    await user.keys('{F2}');
    user.sees('F9 Edit');
    await user.keys('{F9}');
    user.sees('Record 1', 'EDIT');
  });

  test.each([
    ['"browse": {\n"x": "query.nwe"}', ':2: There is no action query.nwe. Did you mean query.new?'],
    ['"browse": {"F5": "query.new",\n"F5": "query.use"}', ':2: F5 clashes: it is bound twice'],
    ['"browse": {"Ctrl+X": "query.new", "ctrl+x": "query.use"}', 'Ctrl+X clashes'],
    ['"list": {"j": "move.down"}', 'j clashes with typing'],
    ['"browse": {"Ctrl+M": "query.new"}', 'clashes with Backspace, Tab or Enter'],
    ['"editor": {"F6": "query.new"}', 'works only on the browse screen'],
    ['"browse": {"Entr": "query.new"}', 'Did you mean Enter?'],
    ['"browse": {"/": null, "F10": null}', 'No key opens the menu'],
    ['"brows": {}', 'Did you mean browse?'],
    ['\n\n"browse": {,}', ':3: This is not valid JSON'],
  ])('%j is refused', (keys, message) => {
    const path = join(scratch({ 'k.json': `{"keys": {${keys}}}` }), 'k.json');
    expect(() => loadKeymap(path, ACTIONS)).toThrow(message);
  });
});

test('no run of keys leads to a fault, at any size', async () => {
  const named = [
    'Enter',
    'Enter',
    'Enter',
    'Enter',
    'Down',
    'Down',
    'Right',
    'Left',
    'Up',
    'Esc',
    'End',
    'Tab',
    'F1',
    'F4',
    'F5',
    'Ctrl+W',
    'Backspace',
  ];
  const menus = ACTIONS.filter(({ id }) => id !== 'desk.exit' && id !== 'view.settings').flatMap(
    (action) => menuKeys(action) ?? [],
  );
  const step = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom(...named.map((name) => `{${name}}`), '1', '/QEQ{Enter}') },
    fc.constantFrom(...menus),
  );
  const size = fc.record({
    width: fc.integer({ min: 50, max: 90 }),
    height: fc.integer({ min: 14, max: 26 }),
  });
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 40, maxLength: 40 }),
    size,
    async (steps, size) => {
      const folder = shop({
        'ORDERS.QDB': oldLibrary({ Q: '(PAID .OR. ITEM = "M") .AND. customer->STATE = "OH"' }),
      });
      const user = await story({ folder, relate: TO_CUSTOMER, size });
      for (const keys of steps) {
        await user.keys(keys);
        user.screen();
        expect(user.session.problem ?? '').not.toContain('fault of its own');
      }
      user.session.end();
      user.desk.workspace.closeAll();
    },
  );
  await fc.assert(property, { numRuns: fc.readConfigureGlobal().numRuns! / 5 });
}, 600_000);

test.each(['classic', 'vi', 'emacs'])(
  'in %s, whatever a function key does has another route',
  async (name) => {
    const { bindings } = (await story({ keymap: name })).session.keymap;
    const isPlain = (key: string) => !/F\d|Ctrl\+(Home|End|Pg)/.test(key);
    const stranded = Object.entries(bindings).flatMap(([screen, own]) => {
      const all = [...new Map([...bindings.everywhere, ...own])];
      const hasRoute = (id: string) =>
        ACTIONS.some((one) => one.id === id && one.path) ||
        all.some(([key, one]) => one === id && isPlain(key));
      return all.filter(([, id]) => !hasRoute(id)).map(([key]) => `${screen} ${key}`);
    });
    expect(stranded).toEqual([]);
  },
);

test.each(['classic', 'vi', 'emacs'])('in %s, Ctrl+L only ever draws the screen again', async (name) => {
  const { bindings } = (await story({ keymap: name })).session.keymap;
  const meanings = Object.values(bindings).flatMap((own) => own.get('Ctrl+L') ?? []);
  expect(meanings).toEqual(['desk.redraw']);
});
