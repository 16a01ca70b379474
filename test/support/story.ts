// Drives the real screens as a user would: keys in, screen text out.
import { expect } from 'vitest';
import { STARTUP_FILES } from '../../src/engine/access.ts';
import { interactiveMacros } from '../../src/macros/interactive-macros.ts';
import { parseMacro } from '../../src/macros/parse-macro.ts';
import { openDesk, type DeskStart } from '../../src/screens/open-desk.ts';
import { DEFAULT_SETTINGS, type Settings } from '../../src/workspace/settings.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { reading } from './reading.ts';
import { open, shop, type OpenOptions } from './shop.ts';

export interface StoryOptions extends OpenOptions, Partial<DeskStart> {
  hasNoTable?: boolean;
  /** The settings of a story that has no table. */
  settings?: Partial<Settings>;
}

export async function story(options: StoryOptions = {}) {
  const { folder = shop() } = options;
  const workspace = options.hasNoTable
    ? new Workspace({ settings: { ...DEFAULT_SETTINGS, ...options.settings } })
    : open(folder, options).workspace;
  const desk = openDesk(workspace, {
    given: new Map(),
    isUnattended: false,
    macros: options.isUnattended ? undefined : interactiveMacros,
    size: { width: 80, height: 24 },
    ...options,
    folder,
  });
  const { session } = desk;
  await session.idle();
  const mirror = process.env.SCREEN_LIBRARY
    ? await (await import('./mirror.ts')).mirror(session.size)
    : undefined;
  const screen = () => session.draw().lines().join('\n');
  const inputsOf = (keys: string) =>
    parseMacro(STARTUP_FILES, 'story', `keys ${keys}`, new Map()).steps.flatMap((step) =>
      step.kind === 'input' ? Array(step.times).fill(step.input) : [],
    );
  return {
    desk,
    session,
    folder,
    screen,
    /** In the notation of macros. */
    async keys(keys: string) {
      for (const input of inputsOf(keys)) {
        screen();
        session.send(input);
        await session.idle();
        while (session.isDriven) await new Promise(setImmediate);
        await session.idle();
      }
      await mirror?.check(session.draw());
    },
    /** Sends them all at once, without waiting. */
    typeAhead: (keys: string) => inputsOf(keys).forEach((input) => session.send(input)),
    /** Runs of blanks count as one, and a dialog's text may wrap anywhere. */
    sees(...texts: string[]) {
      for (const text of texts) expect(reading(screen()), screen()).toContain(text);
    },
    /** For keys that were typed ahead. */
    comesToSee: (text: string) => expect.poll(() => reading(screen())).toContain(text),
    /** Looks after every turn of the event loop, so it cannot miss what is shown for only one step of a job. */
    async until(pattern: RegExp) {
      while (!pattern.test(screen())) await new Promise(setImmediate);
    },
    seesNo(text: string) {
      expect(reading(screen()), screen()).not.toContain(text);
    },
    /** The numbers in the first column of the browse window. */
    rows: () => Array.from(screen().matchAll(/^│[ *] *(\d+) /gm), (match) => Number(match[1])),
    /** The text of the cell or line under the cursor. */
    selected() {
      const { glyphs, styles } = session.draw();
      const cells = glyphs
        .slice(1, -1)
        .flatMap((row, y) => row.filter((_, x) => /selected/i.test(styles[y + 1][x])));
      return cells.join('').replace(/ +/g, ' ').trim();
    },
  };
}
