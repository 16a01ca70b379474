import { describe, expect, test } from 'vitest';
import { codePageNamed } from '../../src/data/code-pages/code-page.ts';
import { CLIPPER_COLLATIONS } from '../../src/data/collations/clipper.ts';
import { HARBOUR_WORDS } from '../support/harbour-words.ts';

describe.each(CLIPPER_COLLATIONS)('$name', (collation) => {
  const harbour = HARBOUR_WORDS[collation.name as keyof typeof HARBOUR_WORDS];
  const bytes = (text: string) => codePageNamed(collation.codePage).encode(text)!.toString('latin1');

  test('puts words in the order that Harbour does', () => {
    const keys = bytes(harbour.order)
      .split(' ')
      .map((word) => word.padEnd(10));
    expect(keys.toReversed().map(collation.weightsOf).sort()).toEqual(keys.map(collation.weightsOf));
    expect(new Set(keys.map(collation.weightsOf)).size).toBe(keys.length);
  });

  test('changes the case of the letters that Harbour changes', () => {
    expect(collation.upper(bytes(harbour.order))).toBe(bytes(harbour.upper));
    expect(collation.lower(bytes(harbour.order))).toBe(bytes(harbour.lower));
  });

  test('gives every text weights in proportion to its length', () => {
    const text = `${String.fromCharCode(...Array(256).keys())}chCHChcHcchhc`;
    expect(collation.weightsOf(text)).toHaveLength(text.length * collation.weightSize);
  });
});

test('in Czech, "ch" is one letter whose case is that of its "c"', () => {
  const { weightsOf } = CLIPPER_COLLATIONS.find(({ name }) => name === 'CS852')!;
  expect(weightsOf('Chata').startsWith(weightsOf('Ch'))).toBe(true);
  expect(weightsOf('Chata').startsWith(weightsOf('C'))).toBe(false);
  expect(weightsOf('Chata').startsWith(weightsOf('H'))).toBe(false);
  expect(weightsOf('CHata')).toBe(weightsOf('Chata'));
  expect(weightsOf('Ch. N') < weightsOf('CHATA')).toBe(true);
});
