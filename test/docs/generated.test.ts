// These pages, and the README's picture, are made from the program. `npm run docs` writes them anew.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FUNCTION_FAMILIES } from '../../src/query/functions/index.ts';
import { menuKeys, type ListedAction } from '../../src/screens/actions/help-actions.ts';
import { ACTIONS } from '../../src/screens/actions/index.ts';
import { loadKeymap, SHIPPED_KEYMAPS } from '../../src/screens/keymap.ts';
import { SCREEN_NAMES } from '../../src/widgets/layer.ts';
import { DEFAULT_SETTINGS, SETTING_NAMES, SETTINGS, settingText } from '../../src/workspace/settings.ts';
import { ROOT } from '../support/command.ts';

const NOTICE = 'This page is made from the program by `npm run docs`.';
const code = (text: string | undefined) => (text ? `\`${text}\`` : '');
const table = (headings: string[], rows: string[][]) =>
  [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
const page = (name: string, parts: string[]) =>
  expect(`${parts.join('\n\n')}\n`).toMatchFileSnapshot(join(ROOT, 'docs/reference', name));

test('the function reference', async () => {
  const families = Object.entries(FUNCTION_FAMILIES).flatMap(([title, entries]) => [
    `## ${title}`,
    table(
      ['Function', 'Gives', 'Example', 'Result'],
      entries.map(({ usage, synonyms = [], help, example }) => [
        [usage, ...synonyms].map(code).join(', '),
        help.replaceAll('*', '\\*'),
        ...example.map(code),
      ]),
    ),
  ]);
  const intro =
    "Arguments in brackets may be left out, and a name may be cut to four letters. Examples about tables are for the demo's first order.";
  await page('functions.md', ['# Functions', `${intro} ${NOTICE}`, ...families]);
});

test('the key reference', async () => {
  const [classic, ...others] = Object.keys(SHIPPED_KEYMAPS).map((name) => loadKeymap(name, ACTIONS));
  const keysIn = (keymap: typeof classic, { id, screen }: ListedAction) => [
    ...new Set((screen ? [screen] : SCREEN_NAMES).flatMap((one) => keymap.keysFor(one, id))),
  ];
  const rowOf = (action: ListedAction) => {
    const usual = keysIn(classic, action);
    const added = others.map((keymap) => keysIn(keymap, action).filter((key) => !usual.includes(key)));
    return [
      action.help,
      code(menuKeys(action)),
      ...[usual, ...added].map((keys) => keys.map(code).join(' ')),
      code(action.id),
    ];
  };
  const section = (title: string, screen: string | undefined) => [
    `## ${title}`,
    table(
      ['Action', 'Menu', ...Object.keys(SHIPPED_KEYMAPS), 'Id'],
      ACTIONS.filter((action) => action.screen === screen).map(rowOf),
    ),
  ];
  const intro =
    'The vi and emacs keymaps keep the classic keys, except those that they bind anew. Macros and keymaps name actions by id.';
  await page('keys.md', [
    '# Keys and actions',
    `${intro} ${NOTICE}`,
    ...section('Browse window', 'browse'),
    ...section('Query editor', 'editor'),
    ...section('Table designer', 'designer'),
    ...section('Report designer', 'layout'),
    ...section('Report viewer', 'report'),
    ...section('Help, moving and popups', undefined),
  ]);
});

test('the list of settings', async () => {
  const rows = SETTING_NAMES.map((name) => [
    [name, SETTINGS[name].synonym].filter(Boolean).map(code).join(', '),
    code(settingText(DEFAULT_SETTINGS, name)),
    SETTINGS[name].help,
    SETTINGS[name].expects,
  ]);
  await page('settings.md', [
    '# All settings',
    NOTICE,
    table(['Name', 'Default', 'Meaning', 'Values'], rows),
  ]);
});

test("the README's picture is the program's", async () => {
  const { withPicture } = await import('../../scripts/picture.mjs');
  const readme = readFileSync(join(ROOT, 'README.md'), 'utf8');
  expect(readme).toContain('┌─ ◄ CUSTOMER');
  expect(withPicture(readme)).toBe(readme);
});
