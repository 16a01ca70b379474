// Guesses a code page by reading samples under each candidate and scoring how much they look like words.
// Detection libraries are made for web pages: they need long text and do not know the DOS pages.
import { codePageNamed, REPLACEMENT, type CodePage } from './code-page.ts';

/** Each language's letters past ASCII: the common ones, a blank, then the rarer ones. */
const WESTERN = [
  'éèàç êôâîûùëïœ', // French
  'üäöß é', // German
  'áéíóñ úüºª', // Spanish
  'ãçéáíó õêâôúàºª', // Portuguese
  'àèòùì é', // Italian
  'åäö é', // Swedish and Finnish
  'øæå é', // Danish and Norwegian
  'ëé ïèöü', // Dutch
  'áðíóþ æöéúý', // Icelandic
];
const CENTRAL = [
  'áíéěřčšžý ůúňťďó', // Czech
  'áíčšžýéú ľťňôäďóĺŕ', // Slovak
  'łóęążśćń ź', // Polish
  'áéóöő íüúű', // Hungarian
  'čšžć đ', // Croatian and Slovene
  'ăşţî â', // Romanian
];
const TURKISH = ['ıüşçğöİ âî'];
const BALTIC = ['šėųžįąūč ę', 'āēīšū ņļķžčģ', 'äõü öšž'];
const CYRILLIC = ['оеаинтсрвлкмдпуі яыьгзбчйхжшюцщэфъёїєґ'];
const GREEK = ['αοιετσνηυρπκμλςάέίόή ωδγχθφβξζψύώϊϋ'];
const HEBREW = ['יוהלארתמבשנ םעדקחכפסןגטצזךףץ'];
const ARABIC = ['اليمونربتدعهة سكفقحجشصطخزضأإىغثذظءئآؤ'];
const THAI = ['านรอกเงมยลวดทสตะปบคหัิี่้ แขจชพไใโำุูึื็์ถธผศษณญซฟภฐฉฮฝฏฎฑฒฬฤๆฯ๊๋'];

/** A page is scored by its alphabets, or by the ranges of two-byte codes that hold its everyday characters. */
type Candidate =
  | { readonly name: string; readonly alphabets: readonly string[]; readonly isLatin: boolean }
  | { readonly name: string; readonly everyday: readonly (readonly [number, number, number])[] };

/** The commoner page comes first, and wins a tie. */
const CANDIDATES: readonly Candidate[] = [
  ...['cp1252', 'cp437', 'cp850'].map((name) => ({ name, alphabets: WESTERN, isLatin: true })),
  ...['cp1250', 'cp852'].map((name) => ({ name, alphabets: CENTRAL, isLatin: true })),
  ...['cp1251', 'cp866'].map((name) => ({ name, alphabets: CYRILLIC, isLatin: false })),
  ...['cp1254', 'cp857'].map((name) => ({ name, alphabets: TURKISH, isLatin: true })),
  ...['cp1253', 'cp737'].map((name) => ({ name, alphabets: GREEK, isLatin: false })),
  ...['cp865', 'cp860'].map((name) => ({ name, alphabets: WESTERN, isLatin: true })),
  { name: 'cp1257', alphabets: BALTIC, isLatin: true },
  { name: 'cp1255', alphabets: HEBREW, isLatin: false },
  { name: 'cp1256', alphabets: ARABIC, isLatin: false },
  { name: 'cp874', alphabets: THAI, isLatin: false },
  // Each range is its first code, its last code, and the lowest second byte.
  {
    name: 'cp949',
    everyday: [
      [0xa1a1, 0xa3fe, 0xa1],
      [0xb0a1, 0xc8fe, 0xa1],
    ],
  },
  {
    name: 'cp936',
    everyday: [
      [0xa1a1, 0xa3fe, 0xa1],
      [0xb0a1, 0xd7f9, 0xa1],
    ],
  },
  {
    name: 'eucjp',
    everyday: [
      [0xa1a1, 0xa5f6, 0xa1],
      [0xb0a1, 0xcfd3, 0xa1],
    ],
  },
  {
    name: 'cp932',
    everyday: [
      [0x8140, 0x8396, 0x40],
      [0x889f, 0x9872, 0x40],
    ],
  },
  {
    name: 'cp950',
    everyday: [
      [0xa140, 0xa2fe, 0x40],
      [0xa440, 0xc67e, 0x40],
    ],
  },
];

/** The pages that a guess chooses among, to offer to users as well. */
export const COMMON_PAGES: readonly string[] = ['utf-8', ...CANDIDATES.map(({ name }) => name)];

/** Points for each byte past ASCII. */
const POINTS = { common: 3, everyday: 2.7, rare: 1.5, sign: 1, foreign: -1, junk: -3, misplaced: -4 };
const SIGNS = '°£€§©®±²³½¼µ·«»“”„‘’–—…•№¿¡\u00a0';
/** Signs that stand before or between words, where other pages would read a word of one letter. */
const OPENING_SIGNS = '¿¡│║';
const BOX_DRAWING = /[\u2500-\u259f]/;

const isLetter = (character: string): boolean => /[\p{L}\p{M}]/u.test(character);
const isAsciiLetter = (character: string): boolean => /[a-z]/i.test(character);
const isUpper = (character: string): boolean => character !== character.toLowerCase();
const isLower = (character: string): boolean =>
  character !== character.toUpperCase() && !'ßµ'.includes(character);

/** A character past ASCII, with those around it. */
interface Spot {
  readonly character: string;
  readonly before: string;
  readonly after: string;
  readonly twoBefore: string;
}

function spotsIn(text: string): Spot[] {
  return Array.from(text.matchAll(/[\u0080-\uffff]/g), ({ 0: character, index }) => ({
    character,
    before: text[index - 1] ?? ' ',
    after: text[index + 1] ?? ' ',
    twoBefore: text[index - 2] ?? ' ',
  }));
}

/** Words do not change case in the middle or mix scripts, and Latin ones are mostly plain letters. */
function isMisplaced({ character, before, after, twoBefore }: Spot, isLatin: boolean): boolean {
  if (isUpper(character) && isLower(before)) return true;
  if (isLower(character) && (isUpper(after) || (isUpper(before) && isUpper(twoBefore)))) return true;
  if (isLatin) return [before, after].every((neighbour) => neighbour > '\x7f' && isLetter(neighbour));
  return isAsciiLetter(before) || isAsciiLetter(after);
}

function isNumberSign({ character, before, after, twoBefore }: Spot): boolean {
  return character === 'º' && before === 'N' && !isLetter(twoBefore) && !isLetter(after);
}

function signPoints({ character, before, after }: Spot): number {
  const isInsideWord = isLetter(before) && isLetter(after);
  if (OPENING_SIGNS.includes(character) && !isLetter(before) && after < '\x7f') return POINTS.common;
  if (SIGNS.includes(character))
    return isInsideWord && !'’…–—'.includes(character) ? POINTS.junk : POINTS.sign;
  return BOX_DRAWING.test(character) && character === before ? POINTS.sign : POINTS.junk;
}

function alphabetScore(text: string, alphabets: readonly string[], isLatin: boolean): number {
  const letters = new Map<string, number>();
  let score = 0;
  for (const spot of spotsIn(text)) {
    const letter = spot.character === 'İ' ? 'İ' : spot.character.toLowerCase();
    if (isNumberSign(spot)) score += 2 * POINTS.common;
    else if (!isLetter(letter)) score += signPoints(spot);
    else if (isMisplaced(spot, isLatin)) score += POINTS.misplaced;
    else letters.set(letter, (letters.get(letter) ?? 0) + 1);
  }
  const everyLetter = alphabets.join('');
  const scoreIn = (alphabet: string): number =>
    [...letters].reduce((sum, [letter, count]) => {
      const place = alphabet.indexOf(letter);
      // Names from neighbouring countries are usual in business data.
      if (place < 0) return sum + count * (everyLetter.includes(letter) ? POINTS.sign : POINTS.foreign);
      return sum + count * (place < alphabet.indexOf(' ') ? POINTS.common : POINTS.rare);
    }, 0);
  return score + Math.max(...alphabets.map(scoreIn));
}

function twoByteScore(
  text: string,
  page: CodePage,
  everyday: readonly (readonly [number, number, number])[],
): number {
  let score = 0;
  for (const { character, before, after } of spotsIn(text)) {
    const bytes = character === REPLACEMENT ? undefined : page.encode(character);
    const code = bytes?.length === 2 ? bytes.readUInt16BE() : 0;
    const isEveryday = everyday.some(
      ([first, last, lowest]) => code >= first && code <= last && (code & 0xff) >= lowest,
    );
    // An accented letter and the plain one after it often make a valid pair, but one that stands alone.
    const isAlone = before <= '\x7f' && after <= '\x7f';
    if (!bytes) score += POINTS.misplaced;
    else if (isAlone && !isEveryday) score += POINTS.junk;
    else if (isEveryday && !isAlone)
      score += POINTS.everyday * bytes.filter((byte) => byte >= 0x80).length + (bytes[1]! < 0x80 ? 1 : 0);
  }
  return score;
}

/** Text in another page is almost never valid UTF-8. A field may end in the middle of a character, though. */
function isUtf8(samples: readonly Buffer[]): boolean {
  const spots = spotsIn(samples.map((sample) => sample.toString('utf8').replace(/\ufffd$/, '')).join(' '));
  const broken = spots.filter(({ character }) => character === REPLACEMENT).length;
  return spots.length > 0 && broken <= spots.length / 50;
}

/** dBASE and Clipper mark a memo's soft line breaks so. That says nothing of its language, but points to DOS. */
const SOFT_BREAK = '\x8d\n';

/** The bytes that DOS draws lines and shades with: four alike, or the line of a grid. No word has them so. */
const RULES = /([\xb0-\xb2\xc4\xcd\xdb])\1{3,}|([\xc4\xcd])\2\2[\xc1-\xd8]\2\2/g;
const DRAWING = /[\xb0-\xdf]+/g;
const FRAME_PIECE = /[\xb0-\xb3\xba]|[\xc4\xcd]{3}|^[\xdb-\xdf]+$/;
const DOS_PAGE = /^cp(437|737|8[56]\d)$/;

/** Frames point to DOS, but are much the same in all its pages, and would outnumber the letters. */
function withoutFrames(text: string): string {
  return text.replace(DRAWING, (run) => (FRAME_PIECE.test(run) ? ' ' : run));
}

export function guessCodePage(samples: readonly Buffer[]): CodePage {
  if (isUtf8(samples)) return codePageNamed('utf-8');
  const joined = samples.map((sample) => sample.toString('latin1')).join('  ');
  const rules = joined.match(RULES)?.length ?? 0;
  const words = (rules > 0 ? withoutFrames(joined) : joined).replaceAll(SOFT_BREAK, '\n');
  const bytes = Buffer.from(words, 'latin1');
  const scored = CANDIDATES.map((candidate) => {
    const page = codePageNamed(candidate.name);
    const text = page.decode(bytes, 0, bytes.length);
    const score =
      'everyday' in candidate
        ? twoByteScore(text, page, candidate.everyday)
        : alphabetScore(text, candidate.alphabets, candidate.isLatin);
    const forFrames = DOS_PAGE.test(page.name) ? rules * POINTS.common : 0;
    const forBreaks = page.name === 'cp437' && joined.includes(SOFT_BREAK) ? POINTS.sign : 0;
    return { page, score: score + forFrames + forBreaks };
  });
  return scored.reduce((best, next) => (next.score > best.score ? next : best)).page;
}
