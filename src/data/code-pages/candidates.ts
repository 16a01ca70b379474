// This file lists the code pages that a guess chooses among.
import type { DoubleByteLayout } from './double-byte-score.ts';
import { FREQUENT_CHARACTERS, type Script } from './languages.ts';

/** Describes a code page that a guess may choose. */
export interface Candidate {
  readonly name: string;
  /** This is the script of a single-byte page, or the layout of a double-byte page. */
  readonly writing: Script | DoubleByteLayout;
  /** The page must beat the commonest ones by this many points. */
  readonly handicap: number;
  /** This names the Windows page of the countries that use this one. */
  readonly windowsPage: string;
}

const ANY_LEAD = /[\x81-\xfe][\x40-\x7e\x80-\xfe]|[\x80-\xff]/g;

const KOREAN: DoubleByteLayout = {
  character: ANY_LEAD,
  everyday: /[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]/,
  frequent: FREQUENT_CHARACTERS.korean,
};
const SIMPLIFIED_CHINESE: DoubleByteLayout = {
  character: ANY_LEAD,
  everyday: /[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]/,
  frequent: FREQUENT_CHARACTERS.simplified,
};
const TRADITIONAL_CHINESE: DoubleByteLayout = {
  character: ANY_LEAD,
  everyday: /[\xa1\xa2\xa4-\xc5][\x40-\x7e\xa1-\xfe]|\xc6[\x40-\x7e]/,
  frequent: FREQUENT_CHARACTERS.traditional,
};
const EUC_JAPANESE: DoubleByteLayout = {
  character: /[\x8e\xa1-\xfe][\xa1-\xfe]|[\x80-\xff]/g,
  everyday: /[\xa1-\xa5\xb0-\xcf][\xa1-\xfe]/,
  frequent: FREQUENT_CHARACTERS.japanese,
};
const SHIFT_JIS: DoubleByteLayout = {
  character: /[\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]|[\x80-\xff]/g,
  everyday: /[\x81\x82\x89-\x97][^]|\x83[\x40-\x96]|\x88[\x9f-\xfc]|\x98[\x40-\x72]/,
  single: /[\xa1-\xdf]/,
  frequent: FREQUENT_CHARACTERS.japanese,
};

function candidate(
  name: string,
  writing: Candidate['writing'],
  handicap: number,
  windowsPage = name,
): Candidate {
  return { name, writing, handicap, windowsPage };
}

/** Lists the pages that are tried, apart from UTF-8. The earlier page wins a tie. */
export const CANDIDATES: readonly Candidate[] = [
  candidate('cp1252', 'latin', 0),
  candidate('cp437', 'latin', 0, 'cp1252'),
  candidate('cp850', 'latin', 0, 'cp1252'),
  candidate('cp1250', 'latin', 0.5),
  candidate('cp852', 'latin', 0.75, 'cp1250'),
  candidate('cp1251', 'cyrillic', 0.5),
  candidate('cp866', 'cyrillic', 0.5, 'cp1251'),
  candidate('cp1254', 'latin', 0.75),
  candidate('cp857', 'latin', 1.25, 'cp1254'),
  candidate('cp1253', 'greek', 2),
  candidate('cp737', 'greek', 2.5, 'cp1253'),
  candidate('cp865', 'latin', 2, 'cp1252'),
  candidate('cp860', 'latin', 2, 'cp1252'),
  candidate('cp1257', 'latin', 1.25),
  candidate('cp1255', 'hebrew', 2.5),
  candidate('cp1256', 'arabic', 2.5),
  candidate('cp874', 'thai', 2.5),
  candidate('cp949', KOREAN, 3),
  candidate('cp936', SIMPLIFIED_CHINESE, 2.5),
  candidate('eucjp', EUC_JAPANESE, 5, 'cp932'),
  candidate('cp932', SHIFT_JIS, 3),
  candidate('cp950', TRADITIONAL_CHINESE, 3),
  candidate('cp895', 'latin', 3, 'cp1250'),
  candidate('cp620', 'latin', 3, 'cp1250'),
];
