// These pages, and the README's picture, are made from the program. `npm run docs` writes them anew.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CONTROL } from '../../src/forms/members/common-members.ts';
import { FORM_MEMBERS } from '../../src/forms/members/index.ts';
import { CLIPPER_FUNCTION_FAMILIES } from '../../src/language/clipper/library.ts';
import type { ListedCommand } from '../../src/language/command.ts';
import { COMMAND_FAMILIES, IGNORED_COMMANDS } from '../../src/language/commands/index.ts';
import { UNSUPPORTED } from '../../src/language/commands/unsupported.ts';
import { PROGRAM_FUNCTION_FAMILIES } from '../../src/language/functions/index.ts';
import type { MemberInfo } from '../../src/language/values/member-list.ts';
import { FUNCTION_FAMILIES } from '../../src/query/functions/index.ts';
import { menuKeys, type ListedAction } from '../../src/screens/actions/help-actions.ts';
import { ACTIONS } from '../../src/screens/actions/index.ts';
import { loadKeymap, SHIPPED_KEYMAPS } from '../../src/screens/session/keymap.ts';
import { SCREEN_NAMES } from '../../src/widgets/layer.ts';
import { DEFAULT_SETTINGS, SETTING_NAMES, SETTINGS, settingText } from '../../src/workspace/settings.ts';
import { ROOT } from '../support/command.ts';
import { EXAMPLE_FILES, EXAMPLE_TABLES } from '../support/example-folder.ts';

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

const cell = (text: string) => text.replaceAll('|', '\\|');

const sections = (families: Record<string, readonly Partial<ListedCommand>[]>, heading: string) =>
  Object.entries(families).flatMap(([title, entries]) => [
    `${heading} ${title}`,
    table(
      ['Write', 'Meaning', 'Example', 'Result'],
      entries.map(({ name, usage, synonyms = [], help, example }) => [
        [[name, usage].filter(Boolean).join(' '), ...synonyms].map((one) => cell(code(one))).join(', '),
        cell(help!.replaceAll('*', '\\*')),
        cell(
          example![0].split('\n').map(code).join('<br>') +
            (example![2] ? `<br>Keys: ${code(example![2])}` : ''),
        ),
        cell(code(example![1])),
      ]),
    ),
  ]);

test("the reference of Clipper's functions", async () => {
  await page('clipper-functions.md', [
    "# Clipper's functions",
    `[Clipper programs](../clipper.md) have these on top of [the functions of every program](commands.md#functions-that-only-programs-have), and in place of any with the same name. Those that start with __ carry out commands. The examples run on [the same files](commands.md#the-files-of-the-examples) as those of the commands. ${NOTICE}`,
    ...sections(CLIPPER_FUNCTION_FAMILIES, '##'),
  ]);
});

test('the command reference', async () => {
  await page('commands.md', [
    '# Commands',
    `Parts in brackets may be left out, and a keyword may be cut to four letters. \`rows\` stands for a scope (ALL, REST, NEXT n or RECORD n), FOR and WHILE, and \`output\` for TO PRINTER or TO FILE name. ${NOTICE}`,
    'A result is the text that the example leaves on the screen, run together on one line. [The examples start](#the-files-of-the-examples) on the first record of a small table.',
    ...sections(COMMAND_FAMILIES, '##'),
    '## Functions that only programs have',
    'They come on top of [those of every expression](functions.md), and take the place of any with the same name.',
    ...sections(PROGRAM_FUNCTION_FAMILIES, '###'),
    '## The files of the examples',
    'Each example runs as `main.prg`, after `USE stock`, with the setting `run` on. This program makes its tables:',
    `\`\`\`text\n${EXAMPLE_TABLES}\n\`\`\``,
    'These files lie beside them. `note.txt` was last changed on 1 August 1991 at 14:30.',
    table(
      ['File', 'Lines'],
      Object.entries(EXAMPLE_FILES).map(([name, text]) => [
        code(name),
        text.split(/\r?\n/).map(code).join('<br>'),
      ]),
    ),
    '## Accepted, with no effect',
    `${IGNORED_COMMANDS.map(({ name }) => name)
      .sort()
      .join(', ')
      .replace(/(?<=SET .*), SET /g, ', ')}.`,
    '## Not supported',
    table(
      ['Kind', 'Commands'],
      Object.entries(UNSUPPORTED).map(([kind, names]) => [kind, names.join(', ')]),
    ),
    '`dbfdesk do --check` finds each use of them.',
  ]);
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
    ...section('SQL window', 'sql'),
    ...section('SQL designer', 'sqldesign'),
    ...section('Debugger', 'debugger'),
    ...section('Source editor', 'source'),
    ...section('Table designer', 'designer'),
    ...section('Report designer', 'layout'),
    ...section('Report viewer', 'report'),
    ...section('Navigator', 'navigator'),
    ...section('Help, moving and popups', undefined),
  ]);
});

test('the reference of controls', async () => {
  const lists = [...new Set(Object.values(FORM_MEMBERS))];
  const rowOf = ({ name, kind, type, parameters, help, choices, computed, ...member }: MemberInfo) => [
    code(kind === 'method' || parameters ? `${name}(${parameters})` : name),
    kind === 'property' ? `${type}${computed === 'readOnly' ? ', read only' : ''}` : kind,
    code(member.default === null ? undefined : JSON.stringify(member.default)),
    help + (choices ? `: ${choices.map((choice, number) => `${number} ${choice}`).join(', ')}` : ''),
  ];
  const section = (title: string, members: MemberInfo[], lead = '') => {
    const idle = members.filter(({ hasEffect }) => !hasEffect);
    const reasons = [...new Set(idle.map(({ help }) => help))];
    const namesFor = (reason: string) =>
      idle.flatMap(({ name, help }) => (help === reason ? code(name) : [])).join(', ');
    const working = members.filter(({ hasEffect }) => hasEffect);
    return [
      `## ${title}`,
      lead,
      working.length > 0 ? table(['Member', 'Kind', 'Default', 'Meaning'], working.map(rowOf)) : '',
      idle.length > 0
        ? table(
            ['No effect here', 'Why'],
            reasons.map((reason) => [namesFor(reason), reason]),
          )
        : '',
    ].filter(Boolean);
  };
  const classes = lists.flatMap((list) => {
    const names = Object.keys(FORM_MEMBERS).filter((name) => FORM_MEMBERS[name] === list);
    const isControl = list.has('TABSTOP');
    const own = [...list].flatMap(([name, member]) =>
      isControl && CONTROL.get(name) === member ? [] : member,
    );
    return section(
      names.join(', '),
      own,
      isControl ? 'These come on top of [the members of every control](#every-control).' : '',
    );
  });
  await page('controls.md', [
    '# Forms, controls and menus',
    `These are the properties, events and methods of the classes that [forms](../forms.md) are made of. ${NOTICE}`,
    ...section('Every control', [...CONTROL.values()]),
    ...classes,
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
