import { describe, expect, it } from 'vitest';
import { codePageNamed } from '../../src/data/code-pages/code-page.ts';
import { FOXPRO_COLLATION_NAMES, foxProCollation } from '../../src/data/collations/foxpro.ts';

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

  it('weighs the no-break space as a slash with an accent', () => {
    expect(key('b\u00a0d')).toBe('61 20 64 01 00 00');
  });

  it('takes CH and LL as two letters each', () => {
    expect(key('chll')).toBe('62 69 6d 6d 00 00 00 00');
  });

  // No real key with a ligature is known. These follow CodeBase's account of FoxPro's keys.
  it('weighs a ligature as its two letters', () => {
    expect(key('ßé')).toBe('76 76 66 00');
    expect(key('ßé  ')).toBe('76 76 66 00 00 01 00 00');
    expect(key('Ææ')).toBe('60 66 60 66');
  });

  it('keeps as many weights as the key has room for', () => {
    expect(key('V-995', 4)).toBe('7a 1e 5f 5f');
    expect(key('éé', 3)).toBe('66 66 01');
    expect(key('b'.repeat(120))).toBe([...Array(120).fill('61'), ...Array(120).fill('00')].join(' '));
    expect(key('d', 4)).toBe('64 00 00 00');
  });

  it('starts a key with the main weights alone', () => {
    expect(start('Perú ')).toBe('73 66 75 78');
  });
});

describe('SPANISH', () => {
  const { key, start } = collation('SPANISH', 'cp1252');

  it.each(['cp1252', 'cp850', 'cp437'])('takes CH and LL as one letter each in %s', (codePage) => {
    const { key } = collation('SPANISH', codePage);
    expect(key('OCHO')).toBe('72 63 72 00 00 00 00 00');
    expect(key('Valle-9')).toBe('7a 60 6e 66 1e 5f 00 00 00 00 00 00 00 00');
    expect(key('Ch')).toBe('63 00 00 00');
    expect(key('C H')).toBe('62 11 69 00 00 00');
  });

  it('takes Ñ as a letter between N and O', () => {
    expect(key('año')).toBe('60 71 72 00 00 00');
  });

  it('gives a digraph no accent weight', () => {
    expect(key('ché')).toBe('63 66 01 00 00 00');
  });

  it('counts signs past ASCII as control characters in a DOS page only', () => {
    expect(key('Nº')).toBe('70 4f 00 00');
    expect(collation('SPANISH', 'cp850').key('Ð║')).toBe('65 10 00 00');
  });

  it('does not start CH with C', () => {
    expect(start('c')).toBe('62');
    expect(start('ch')).toBe('63');
  });
});

describe('RUSSIAN in code page 1251', () => {
  const { key } = collation('RUSSIAN', 'cp1251');

  it('weighs Cyrillic letters alike in both cases', () => {
    expect(key('Новый')).toBe('8d 8f 79 a0 87 00 00 00 00 00');
    expect(key('нОВЫЙ')).toBe('8d 8f 79 a0 87 00 00 00 00 00');
  });

  it('has weights of its own for ASCII', () => {
    expect(key('H. 1')).toBe('62 22 16 51 00 00 00 00');
  });
});

describe('finding a collation', () => {
  it('takes the name in any case', () => {
    expect(FOXPRO_COLLATION_NAMES).toEqual(['GENERAL', 'RUSSIAN', 'SPANISH']);
    expect(foxProCollation('Spanish', 'cp850')).toMatchObject({
      kind: 'foxpro',
      name: 'SPANISH',
      codePage: 'cp850',
    });
  });

  it.each([
    ['MACHINE', 'cp1252'],
    ['PINYIN', 'cp936'],
    ['GENERAL', 'utf-8'],
    ['RUSSIAN', 'cp866'],
    ['GENERAL', 'constructor'],
  ])('knows no %s in %s', (name, codePage) => {
    expect(foxProCollation(name, codePage)).toBeUndefined();
  });
});
