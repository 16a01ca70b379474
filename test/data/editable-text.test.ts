import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EditableText } from '../../src/data/editable-text.ts';

const PIECES = [
  'a',
  ' ',
  '\r',
  '\n',
  '\r\n',
  '\x1a',
  '\0',
  '\x8d',
  '\x81',
  '\xc3\xa4',
  '\xef\xbb\xbf',
  '\xff\xfe',
  '\xfe\xff',
];
const anyFile = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 14 })
  .map((all) => Buffer.from(all.join(''), 'latin1'));

test('any bytes are saved as they were, unless they are edited', () => {
  fc.assert(
    fc.property(anyFile, fc.constantFrom('cp437', 'cp932', 'utf-8'), (bytes, encoding) => {
      const text = new EditableText(bytes, encoding);
      expect(text.bytesOf([...text.lines]).toString('hex')).toBe(bytes.toString('hex'));
    }),
  );
});

test.each([
  ['mixed line ends', 'a\r\nb\nc\r\nd', 'x\r\nb\nc\r\ny'],
  ['lone CRs', 'a\rb\rd', 'x\rb\ry'],
  ['a byte-order mark', '\xef\xbb\xbfa\nd', '\xef\xbb\xbfx\ny'],
  ['a broken byte among UTF-8', 'a\n\xc3\xa4\xc3\xa4\xc3\xa4\xff\nd', 'x\n\xc3\xa4\xc3\xa4\xc3\xa4\xff\ny'],
  ['the rest of a sector', 'a\r\n\x1aold', 'x\r\ny\r\n\x1aold'],
  ['UTF-16', '\xfe\xff\0a\0\r\0\n\0d', '\xfe\xff\0x\0\r\0\n\0y'],
])('with its first and last lines changed, a file keeps %s', (_, before, after) => {
  const text = new EditableText(Buffer.from(before, 'latin1'));
  expect(text.bytesOf(['x', ...text.lines.slice(1, -1), 'y']).toString('latin1')).toBe(after);
});

test('a file in ASCII takes new letters in the code page that is given', () => {
  expect(new EditableText(Buffer.from('a'), 'cp850').bytesOf(['ä'])).toEqual(Buffer.of(0x84));
});
