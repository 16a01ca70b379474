import type { FieldReader, FieldSetting, FieldType, FieldWriter } from '../field.ts';

const UNREADABLE = 0;
const TRUE = 1;
const FALSE = 2;
const BLANK = 3;

/** Besides the documented letters, some exporters write 1 and 0. */
const MEANINGS = new Uint8Array(256);
for (const [meaning, characters] of [
  [TRUE, 'TtYy1'],
  [FALSE, 'FfNn0'],
  [BLANK, ' ?\0'],
] as const) {
  for (const character of characters) MEANINGS[character.charCodeAt(0)] = meaning;
}

function logicalReader({ offset, report }: FieldSetting): FieldReader {
  return {
    value(record) {
      const meaning = MEANINGS[record.bytes[record.at + offset]!];
      if (meaning === UNREADABLE)
        report(record, 'logical', 'The value is neither true nor false, and is read as blank.');
      return meaning === TRUE;
    },
    isBlank({ bytes, at }) {
      const meaning = MEANINGS[bytes[at + offset]!];
      return meaning !== TRUE && meaning !== FALSE;
    },
  };
}

function logicalWriter({ offset, length }: FieldSetting): FieldWriter {
  return ({ bytes, at }, value) =>
    bytes.write((value === true ? 'T' : value === false ? 'F' : '').padEnd(length), at + offset, 'latin1');
}

/** This is the field type L, which holds true, false or a blank. */
export const LOGICAL_TYPE: FieldType = {
  letters: 'L',
  title: 'logical',
  valueType: 'L',
  fits: ({ length }) => length > 0,
  reader: logicalReader,
  writer: logicalWriter,
};
