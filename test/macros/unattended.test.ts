import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { playMacro } from '../../src/index.ts';
import { dbfdesk } from '../support/command.ts';
import { shop } from '../support/shop.ts';

function play(files: Record<string, string>, folder = shop(files)) {
  return playMacro(join(folder, 'm.keys'), { tables: [join(folder, 'orders')], variables: { folder } });
}

test('an included macro runs in place, under its own keymap, and errors name its own line', async () => {
  const files = { 'm.keys': 'include part\ninclude PART.KEYS\nkeys j', 'part.keys': 'keymap vi\nkeys j' };
  expect(await play(files)).toContain('Rec 3/7');
  await expect(play({ ...files, 'part.keys': '\nexpect Never' })).rejects.toThrow(
    /part\.keys:2: The screen does not/,
  );
});

test('includes that never end, go too deep or grow too large are refused before a key is played', async () => {
  await expect(play({ 'm.keys': 'include b', 'b.keys': 'include m' })).rejects.toThrow('would never end');
  const chain = (length: number, times: number) =>
    Object.fromEntries(
      Array.from({ length }, (_, at) => [
        `${at || 'm'}.keys`,
        (at + 1 < length ? `include ${at + 1}\n` : 'keys x\n').repeat(times),
      ]),
    );
  await expect(play(chain(12, 1))).rejects.toThrow('limit of 8 deep');
  await expect(play(chain(4, 60))).rejects.toThrow('limit of 100,000 lines');
});

test("files are dated by the user's own calendar", async () => {
  vi.useFakeTimers({ now: new Date(2024, 2, 1, 23, 59, 5), toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const folder = shop({
    'm.keys': 'screen ${folder}/${today}_${yesterday}_${year}${month}${day}-${time}.txt',
  });
  await play({}, folder);
  expect(readdirSync(folder)).toContain('2024-03-01_2024-02-29_20240301-235905.txt');
});

test.each(['keys /TP', 'keys /TP\nexpect Pack', 'keys /QN', 'keys /QU', 'keys /T'])(
  '%j ends on a question',
  async (macro) => {
    await expect(play({ 'm.keys': macro })).rejects.toThrow(/waits for an answer[^]*┌─ ORDERS/);
  },
);

test('a macro saved on Windows plays the same, and success is silent', () => {
  const text = '\ufeffKEYS {DOWN 2}{ctrl+END}{up}\r\nGoto qty\r\nEXPECT Rec 6/7\r\n';
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(text, 'utf16le'),
    Buffer.from(text, 'utf16le').swap16(),
  ])
    expect(dbfdesk(shop({ 'M.KEYS': bytes }), ['run', 'm', 'orders'])).toMatchObject({
      status: 0,
      stdout: '',
      stderr: '',
    });
});
