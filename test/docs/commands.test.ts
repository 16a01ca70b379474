// Every command that the docs and --help show is run on the demo, and every sample file is put to use.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { buildProgram } from '../../src/cli/main.ts';
import { ACTIONS } from '../../src/screens/actions/index.ts';
import { loadKeymap } from '../../src/screens/session/keymap.ts';
import { COMMAND, ROOT, succeeds } from '../support/command.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { story } from '../support/story.ts';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));
const textOf = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page: string) =>
  Array.from(textOf(page).matchAll(/^```(\w*) ?(.*)\n([^]*?)^```/gm), ([, language, file, body]) => ({
    language,
    file,
    body,
  }));

function demo() {
  const folder = join(scratch(), 'dbfdesk-demo');
  succeeds(dirname(folder), 'demo');
  return folder;
}

/** Full-screen commands get as far as asking for a terminal; the tests in tmux take them further. */
function run(cwd: string, line: string) {
  const bin = scratch();
  symlinkSync(COMMAND, join(bin, 'dbfdesk'));
  const env = { ...process.env, PATH: `${bin}:${dirname(process.execPath)}:${process.env.PATH}` };
  const { status, stdout, stderr } = spawnSync('sh', ['-ec', line], {
    cwd,
    env,
    encoding: 'utf8',
    detached: true,
  } as { encoding: 'utf8' });
  if (!stderr.includes('needs a terminal'))
    expect({ line, status, stderr }).toEqual({
      line,
      status: 0,
      stderr: expect.not.stringMatching(/Warning|error/),
    });
  return stdout;
}

async function followPage(page: string, folder: string) {
  let user: Awaited<ReturnType<typeof story>> | undefined;
  for (const { language, file, body } of blocksOf(page)) {
    if (file) addFiles(folder, { [file]: body });
    if (language === 'json') loadKeymap(join(folder, file), ACTIONS);
    if (language === 'sh' && /\bdbfdesk /.test(body) && !body.includes('npm ')) run(folder, body);
    if (language === 'crontab' || file.endsWith('.service'))
      expect(run(folder, /(?:\* |ExecStart=)([^*\n]+)$/m.exec(body)![1].replace('/srv/shop', folder))).toBe(
        '',
      );
    if (language === 'console') {
      for (const [, line, output] of body.matchAll(/^\$ (.*)\n((?:[^$].*\n)*)/gm))
        expect(run(folder, line)).toBe(output);
    }
    if (language === 'keystrokes')
      await (user ??= await story({ folder, hasNoTable: page.endsWith('tutorial.md') })).keys(
        body.replaceAll('\n', ''),
      );
    if (language === 'screen')
      user!.sees(
        ...body
          .trim()
          .replace(/ +/g, ' ')
          .split('\n')
          .map((line) => line.trim()),
      );
  }
}

test.each(PAGES.filter((page) => blocksOf(page).length > 0))('%s does as it says', (page) =>
  followPage(page, demo()),
);

test('links lead somewhere, and npm scripts exist', () => {
  const { scripts } = JSON.parse(textOf('package.json'));
  for (const page of PAGES) {
    for (const [, target] of textOf(page).matchAll(/\]\((?!http)([^)#]+)/g))
      expect(existsSync(join(ROOT, dirname(page), target)), `${page}: ${target}`).toBe(true);
    for (const [, script] of textOf(page).matchAll(/npm run ([\w:]+)/g))
      expect(scripts).toHaveProperty([script]);
  }
});

const subcommands = buildProgram().commands.flatMap((command) => [
  [command.name()],
  ...command.commands.map((inner) => [command.name(), inner.name()]),
]);

test.each([[], ...subcommands].map((path) => [path.join(' ')]))(
  'dbfdesk %s --help has examples that work',
  (path) => {
    const folder = demo();
    const [usage, examples = ''] = run(folder, `dbfdesk ${path} --help`).split('\nExamples:\n');
    expect(usage.split('\n').filter((line) => line.length > 80)).toEqual([]);
    expect(examples).toContain('dbfdesk');
    run(folder, examples);
  },
);
