// In a dialect that counts bytes, text is held as its bytes, one to a character. Fields and constants are put in that
// form as they enter an expression, so that every text function then counts and cuts bytes.
import { isAsciiText } from '../base/ascii.ts';
import { latin1Text } from '../base/byte-copy.ts';
import type { CodePage } from '../data/code-pages/code-page.ts';
import type { Field, FieldReader } from '../data/field.ts';
import { encodedWithLoneBytes } from './values/bytes.ts';

/** Gives the bytes of a text in a code page, one to a character. Throws if the page lacks one of its characters. */
export function bytesOfText(text: string, page: CodePage): string {
  return isAsciiText(text) ? text : encodedWithLoneBytes(text, page).toString('latin1');
}

/** Gives a text field that reads as its bytes. A field of fixed width is taken exactly as it lies in the record. */
export function fieldAsBytes(field: Field, page: CodePage): Field {
  const { kind, offset, length, isNull, reader } = field;
  if (kind.isBinary) return field;
  const asStored: FieldReader['value'] = (record) =>
    isNull?.(record) ? null : latin1Text(record.bytes, record.at + offset, record.at + offset + length);
  const encoded: FieldReader['value'] = (record) => {
    const text = reader.value(record) as string | null;
    return text && bytesOfText(text, page);
  };
  return { ...field, reader: { ...reader, value: kind.isPlainText ? asStored : encoded } };
}
