import { PassThrough } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { decodeKeys } from '../../src/widgets/key-decoder.ts';
import { keyInput } from '../../src/widgets/keys.ts';
import { story } from '../support/story.ts';

function decoded(...pieces: (string | Buffer)[]) {
  const stream = new PassThrough();
  const inputs: string[] = [];
  decodeKeys(stream, 1000, ({ key, text }) => inputs.push(key ?? `text ${text}`));
  for (const piece of pieces) stream.emit('data', Buffer.from(piece));
  return inputs;
}

test.each([
  [['a/É \r\n\t\x7f\x17'], ['a', '/', 'É', 'Space', 'Enter', 'Tab', 'Backspace', 'Ctrl+W']],
  [['\x1b', '[1;', '5F'], ['Ctrl+End']],
  [['\x1bOP\x1b[11~\x1b[[A\x1b[21~'], ['F1', 'F1', 'F1', 'F10']],
  [['\x1b[99;99z', 'x'], ['x']],
  [['\x1b[200~/E\r', '\x1b[201~'], ['text /E\r']],
  [[Buffer.of(0xe6, 0x97), Buffer.of(0xa5)], ['日']],
  [['e\u0301x'], ['é', 'x']],
  [['\x1bq'], ['Alt+q']],
  [['\x1b\x1b[A\x1b\r'], ['Esc', 'Up', 'Esc', 'Enter']],
  [
    ['\x1b[7^\x1b[Z\x1bOM\x1bOq\x1b[', '[', 'B'],
    ['Ctrl+Home', 'Shift+Tab', 'Enter', '1', 'F2'],
  ],
  [['\x1b\x1b/'], ['Esc', 'Alt+/']],
])('%j is %j', (pieces, keys) => expect(decoded(...pieces)).toEqual(keys));

test('Esc alone is a key once the delay has passed', () => {
  vi.useFakeTimers();
  const inputs = decoded('\x1b');
  expect(inputs).toEqual([]);
  vi.runAllTimers();
  vi.useRealTimers();
  expect(inputs).toEqual(['Esc']);
});

test('Esc with a quick key after it counts as both', async () => {
  const user = await story();
  await user.keys('/Q');
  user.session.send(keyInput('Alt+o'));
  await user.session.idle();
  user.sees('Ascending Descending');
});
