// Times the source editor's keys in a real pseudo-terminal, in a file of 20,000 lines and in one of 100, by turns.
// Usage: npm run bench:editor
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openScreen } from './key-time.mjs';
import { makeTables } from './tables.mjs';

const [SIZES, PRESSES] = [[100, 20_000], 15];
const KEYS = {
  'Type a letter': () => 'x',
  'Start a line': () => '\r',
  Undo: () => '\x1bz',
  'Turn a page': (round) => (round % 2 ? '\x1b[6~' : '\x1b[5~'),
  'Type at the top, then at the end': () => '\x14y\x02z',
};

/** Gives a program in which every tenth line starts a procedure, with blocks, comments and continued lines. */
const programOf = (lineCount) =>
  Array.from({ length: lineCount / 10 }, (_, index) =>
    [
      `PROCEDURE part${index}`,
      `/* This adds up the orders of group ${index}. */`,
      'total = 0',
      `SCAN FOR ITEM = "item ${index}" .AND. ;`,
      '      .NOT. PAID',
      `   total = total + AMOUNT * ${index} && with tax`,
      'ENDSCAN',
      `? "Group ${index}:", total`,
      'RETURN',
      '',
    ].join('\r\n'),
  ).join('\r\n');

const cwd = mkdtempSync(join(tmpdir(), 'dbfdesk-bench-'));
const screens = [];
try {
  makeTables(cwd, 100);
  for (const size of SIZES) {
    writeFileSync(join(cwd, `p${size}.prg`), programOf(size));
    const screen = await openScreen(cwd);
    screens.push(screen);
    screen.write(`/DMODIFY COMMAND p${size}\r\x02`);
    for (let tries = 0; !screen.text().includes(`Line ${size} of`); tries++) {
      assert(tries < 100, screen.text());
      await screen.press('\x0c');
    }
  }
  const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
  console.log('| Key | 100 lines, ms | 20,000 lines, ms | Ratio |\n| --- | --- | --- | --- |');
  for (const [name, keysOf] of Object.entries(KEYS)) {
    const times = screens.map(() => []);
    for (let round = 0; round < PRESSES; round++)
      for (const [index, screen] of screens.entries()) times[index].push(await screen.press(keysOf(round)));
    const [small, large] = times.map(median);
    console.log(`| ${name} | ${small.toFixed(1)} | ${large.toFixed(1)} | ${(large / small).toFixed(1)} |`);
  }
} finally {
  for (const screen of screens) await screen.close();
  rmSync(cwd, { recursive: true });
}
