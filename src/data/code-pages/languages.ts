// This file holds what a guess knows about languages: which letters each uses, and where in a word a letter can stand.

/** Describes the letters past ASCII that a language uses. */
export interface Language {
  /** These letters are met all the time. They are given in lower case. */
  readonly common: string;
  readonly rare: string;
  /** This factor is below 1 for a language that few tables are in, so that it does not win by chance. */
  readonly weight: number;
  /** Lists the only letters that may follow some of its letters. A blank is the end of a word. */
  readonly followers?: Readonly<Record<string, string>>;
}

function language(common: string, rare: string, weight = 1): Language {
  return { common, rare, weight };
}

/** Lists the languages that are written in each script. */
export const SCRIPTS = {
  latin: [
    language('éèàç', 'êôâîûùëïœ'), // French
    language('üäöß', 'é'), // German
    language('áéíóñú', 'ü'), // Spanish
    { ...language('ãçéáíóõêú', 'âôàü'), followers: { õ: 'e' } }, // Portuguese
    { ...language('àèòùì', 'é'), followers: { à: ' ', è: ' ', ò: ' ' } }, // Italian
    language('àèéíòóç', 'ïúü', 0.95), // Catalan
    language('åäö', 'é'), // Swedish and Finnish
    language('øæå', 'é'), // Danish and Norwegian
    language('ëé', 'ïèöü'), // Dutch
    language('áðíóþæöú', 'éý', 0.92), // Icelandic
    language('áíéěřčšžýů', 'úňťďó'), // Czech
    language('áíčšžýéúľť', 'ňôäďóĺŕ'), // Slovak
    language('łóęążśćń', 'ź'), // Polish
    language('áéóöőíü', 'úű'), // Hungarian
    language('čšžćđ', ''), // Croatian and Slovene
    language('ăşţîâ', '', 0.95), // Romanian
    language('ıüşçğöİ', 'âî'), // Turkish
    language('šėųžįąūč', 'ę', 0.95), // Lithuanian
    language('āēīšū', 'ņļķžčģ', 0.95), // Latvian
    language('äõüö', 'šž'), // Estonian
  ],
  cyrillic: [language('оеаинтсрвлкмдпуія', 'ыьгзбчйхжшюцщэфъёїєґ')],
  greek: [language('αοιετσνηυρπκμλςάέίόή', 'ωδγχθφβξζψύώϊϋ', 0.95)],
  hebrew: [language('יוהלארתמבשנם', 'עדקחכפסןגטצזךףץ')],
  arabic: [language('اليمونربتدعهة', 'سكفقحجشصطخزضأإىغثذظءئآؤ', 0.95)],
  thai: [language('านรอกเงมยลวดทสตะปบคหัิี่้', 'แขจชพไใโำุูึื็์ถธผศษณญซฟภฐฉฮฝฏฎฑฒฬฤๆฯ๊๋', 0.95)],
} satisfies Record<string, readonly Language[]>;

/** Names a script that single-byte code pages hold, such as Latin or Cyrillic. */
export type Script = keyof typeof SCRIPTS;

const VOWEL = '[aeiouyáéíóúàèìòùâêîôûäëïöüãõåæøýěůąęăıőű]';
const NO_VOWEL = VOWEL.replace('[', '[^');
const THAI_CONSONANT = '[ก-ฮ]';

/**
 * Lists the neighbours that some letters must have. A pattern is tried on three characters in lower case, with the
 * letter in the middle and a blank for anything that is no letter. These tell apart pages that both give letters for a
 * byte, such as 1252 with ESPAÑA and 1250 with ESPAŃA.
 */
const NEIGHBOURS: readonly (readonly [letters: string, pattern: string])[] = [
  ['ñ', `(${VOWEL}| ).${VOWEL}|${VOWEL}. `],
  ['ń', `${VOWEL}.${NO_VOWEL}`],
  ['ã', `[^ ].[aeios ]`],
  ['ìù', `[^ ]. `],
  ['àèòê', `(${NO_VOWEL}|[iu]).${NO_VOWEL}|[aeo].[^ aeiou]`],
  ['æø', `${NO_VOWEL}.(${NO_VOWEL}|[yei])|i.[^ aeiou]`],
  ['ßğ', `${VOWEL}..`],
  ['ð', `(${VOWEL}|[rgf])..`],
  ['þ', `(${NO_VOWEL}|[óí]).(${VOWEL}|[rvj])`],
  ['ıýů', `${NO_VOWEL}.${NO_VOWEL}`],
  ['ě', `[bdfmnptv].${NO_VOWEL}`],
  ['ąę', `[^ aeouy].${NO_VOWEL}`],
  ['źś', `..${NO_VOWEL}`],
  ['ż', `( |${VOWEL}|[lr])..|..${VOWEL}`],
  ['į', ` ..|.. |[rl].[žs]`],
  ['ř', `..${VOWEL}|${VOWEL}..`],
  ['ьы', '[бвгджзклмнпрстфхцчшщ]..'],
  ['ъ', '[^ аеиоуыэюя]..'],
  ['й', '[ аеиоуыэюяіїєё]..'],
  ['ςםןךףץة', '[^ ]. '],
  ['σ', '..[^ ]'],
  ['ัิีึื็ุู', `${THAI_CONSONANT}..`],
  ['เแโใไ', `..${THAI_CONSONANT}`],
  ['่้๊๋์าะำ', '[ก-ฮัิีึืุู่้๊๋า]..'],
];

const PATTERNS = new Map(
  NEIGHBOURS.flatMap(([letters, pattern]) => {
    const whole = new RegExp(`^(?:${pattern})$`);
    return Array.from(letters, (letter) => [letter, whole] as const);
  }),
);

/** Tells whether a letter can stand between these two. All three are in lower case, and a blank ends a word. */
export function canStandBetween(before: string, letter: string, after: string): boolean {
  return PATTERNS.get(letter)?.test(before + letter + after) ?? true;
}

/** Lists some of the commonest characters in names, addresses and business records, by language. */
export const FREQUENT_CHARACTERS = {
  korean:
    '가각간감강개거건경계고공과관광교구국군권금기김나남내는니다단당대도동되된등라로록료류를리마만매면명모목무문물미민박반방배번보복본부북분비사산상서선설성세소송수순스습시식신실아안야양어업없에여역연영예오요용우운울원월위유윤은을음의이인일임입자작장재저적전점정제조종주중지진창천청최충치코태터통트파판평포표품하학한할함합해행현호화회',
  simplified:
    '的一是不了在人有我中大为上个国以到时要出会可也对生能子那得于下自之年过发后作里用道行所家种事成方多经法学如都同现当动面起定天分进好小部其主理心本前开因从实日军者意无力与长机民第公此已工使情明性知全三关点正业外将高间由问最重物应手向文体政美相利二等产新制身果加西月合特代内信表化老位次度门任常通教东水名员华数安电金目市区县省镇乡村路街号南北京海山江河州城林阳男女王李张刘陈杨黄赵周吴品价单量称类型编码系管统计设商户库存录入姓别级班科期',
  traditional:
    '的一是不了在人有我中大為上個國以到時要出會可也對生能子得於下自之年過發後作里用道行所家種事成方多經法學如同現當動面定天分進小部其主理心本前開實日者無力與長機民第公工使明性全三關點正業外高間重物文體政美利二等產新加西月合代內信表化位次度門通教東水名員華數安電金目市區縣省鎮鄉村路街號南北台臺海山江州城林男女王李張劉陳楊黃吳品價單量稱類型編碼系管統計設商戶庫存錄入姓別司限',
  japanese:
    'のにはをたがでてとしれさいるかなすまらりんうくこもっつきけせあおーンスルトイクリラッタドシフレアマロコテプ日本人大年一中国会社東京都道府県市区町村郡山川田島野原井木藤佐高小上下北南西部名前番号品商株式有限金額数月時分新業行所地産長崎岡福',
};
