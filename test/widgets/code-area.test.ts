import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comment, cut, indent, outdent } from '../../src/screens/source/blocks.ts';
import { CodeArea } from '../../src/widgets/code-area.ts';

const START = 'one two\n\n\t中😀 three\nfour';
const STEPS: ((area: CodeArea) => unknown)[] = [
  ...Object.keys(new CodeArea('').handlers()).map((id) => (area: CodeArea) => area.handlers()[id]!.run()),
  ...['x', '😀', 'a\nb\n'].map((text) => (area: CodeArea) => area.change(() => area.insert(text), 'typing')),
  ...[indent, outdent].map((move) => (area: CodeArea) => move(area, '  ')),
  ...[comment, cut, (area: CodeArea) => area.startMark(), (area: CodeArea) => area.undo()],
];

test('undo leads back through texts that were there to the first, and redo to the last', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(STEPS.length - 1), { maxLength: 40, size: 'max' }), (steps) => {
      const area = new CodeArea(START);
      const texts = [START, ...steps.map((step) => (STEPS[step](area), area.text))];
      let count = 0;
      for (; area.canUndo; count++) {
        area.undo();
        expect(texts).toContain(area.text);
      }
      expect(area.text).toBe(START);
      for (; count > 0; count--) area.redo();
      expect(area.text).toBe(texts.at(-1));
    }),
  );
});

test('the caret keeps its column over a short line and a tab', () => {
  const area = new CodeArea('123456\n\n\t5678');
  for (const id of ['move.end', 'move.down', 'move.down']) area.handlers()[id]!.run();
  area.insert('|');
  expect(area.lines[2]).toBe('\t56|78');
});
