import { describe, expect, it } from 'vitest';
import { codePageNamed } from '../../src/data/code-pages/code-page.ts';
import { foxProCollation } from '../../src/data/collations/foxpro.ts';

// The expected keys are put together from the bytes that tags made by FoxPro hold for the same letters.

const hex = (key) =>
  [...Buffer.from(key, 'latin1')].map((byte) => byte.toString(16).padStart(2, '0')).join(' ');

function collation(name, codePage) {
  const found = foxProCollation(name, codePage);
  const bytes = (text) => codePageNamed(codePage).encode(text).toString('latin1');
  return {
    key: (text, keyLength = 2 * text.length) => hex(found.keyOf(bytes(text), keyLength)),
    start: (text) => hex(found.startOf(bytes(text))),
  };
}

describe('GENERAL in code page 1252', () => {
  const { key, start } = collation('GENERAL', 'cp1252');

  it('gives both cases the same key', () => {
    expect(key('Red 3')).toBe('75 66 64 11 59 00 00 00 00 00');
    expect(key('rED 3')).toBe('75 66 64 11 59 00 00 00 00 00');
  });

  it('puts accent weights after the main ones, for the letters that can bear an accent', () => {
    expect(key('Perú')).toBe('73 66 75 78 00 01 00 00');
    expect(key('leña')).toBe('6d 66 70 60 00 05 00 00');
  });

  it('leaves out trailing blanks, but not leading ones', () => {
    expect(key(' é  ')).toBe('11 66 01 00 00 00 00 00');
    expect(key('  ')).toBe('00 00 00 00');
  });

  it('starts a key with the main weights alone', () => {
    expect(start('Perú ')).toBe('73 66 75 78');
  });
});
