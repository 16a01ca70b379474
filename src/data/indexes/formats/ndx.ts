// This file reads and writes dBASE III's NDX.
import type { OpenFile } from '../../../base/files/open-file.ts';
import { indexLocks } from '../../locks/schemes.ts';
import { headerAt, type IndexFormat, type Tag, type TagSpec } from '../index-format.ts';
import { PLAIN_DOUBLES, plainDates, textKeys } from '../key-encodings.ts';
import { DBASE_LONGEST_KEY, DBASE_UNIT, dbaseCodec, newTagHeader, TAG, tagFacts } from './dbase-pages.ts';
import { PLAIN_TAG, singleKeyEditor, tagNameOf } from './single-key.ts';

const ITEM = { firstAt: 4, recnoAt: 4, keyAt: 8 };
const PAGE_COUNT_AT = 4;
const BLANK_DATE_KEY = 1e100;

function readTags(file: OpenFile): Tag[] {
  const header = headerAt(file, 0, DBASE_UNIT);
  const facts = tagFacts(file, header, DBASE_UNIT, ITEM);
  return [
    {
      ...PLAIN_TAG,
      ...facts,
      name: tagNameOf(file.path),
      isUnique: header[TAG.uniqueAt] === 1,
      keyType: header[TAG.isDoubleAt] === 0 ? 'C' : 'N',
    },
  ];
}

function headerOf(spec: TagSpec): Buffer {
  if (spec.header) return Buffer.from(spec.header);
  const header = newTagHeader(spec, DBASE_UNIT, ITEM);
  header[TAG.isDoubleAt] = Number(spec.keyType !== 'C');
  header[TAG.uniqueAt] = Number(spec.isUnique);
  return header;
}

/** This is dBASE III's index, which holds one key and takes no condition. */
export const NDX: IndexFormat = {
  title: 'NDX',
  isCompound: false,
  storesDescending: false,
  hasAsciiCase: true,
  takes: { condition: false, descending: false, candidate: false },
  most: { keyLength: DBASE_LONGEST_KEY, expression: DBASE_LONGEST_KEY, tags: 1 },
  // No lock of dBASE III's is known. dBASE IV's stands in for it.
  locks: (_, scheme) => indexLocks(scheme, 'dbase'),
  readTags,
  codecOf: (tag) => dbaseCodec(tag, ITEM),
  encodingOf({ type, width }, tag) {
    if (tag && (tag.keyType === 'C') !== (type === 'C')) return undefined;
    if (type === 'C') return textKeys(tag?.keyLength ?? width);
    return type === 'N' ? PLAIN_DOUBLES : type === 'D' ? plainDates(BLANK_DATE_KEY) : undefined;
  },
  edit: singleKeyEditor({
    headerSize: DBASE_UNIT,
    pageSize: DBASE_UNIT,
    rootAt: TAG.rootAt,
    unit: DBASE_UNIT,
    sizeAt: PAGE_COUNT_AT,
    headerOf,
  }),
};
