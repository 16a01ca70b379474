// The weights were taken as facts from the tables that X# publishes. For GENERAL those of CodeBase agree in every
// byte. docs/collations.md lists the characters that the keys of real indexes confirm as well.

/**
 * Holds the weights of a FoxPro collation, written as characters so that one table serves several code pages. A capital
 * stands for its small letter too. A character that is not listed has the weight of the control characters.
 */
export interface Weights {
  /**
   * Lists groups of characters in order, with blanks between the groups. The characters of a group share a main weight.
   * The first group of a row has the weight that labels the row, and each later one has the next. ␣ is the blank.
   */
  readonly main: Readonly<Record<number, string>>;
  /**
   * Lists the characters that have each accent weight, from 0 up. Any other character has none, which is not the same
   * as 0.
   */
  readonly accents: readonly string[];
  /**
   * These characters are weighed as the two letters they stand for, accent weights included, as CodeBase does. X# gives
   * both main weights but no accent weights, and no real key that holds a ligature has been found to decide it.
   */
  readonly ligatures?: Readonly<Record<string, string>>;
  /** These pairs of letters count as one letter, with the main weight given. Such a letter has no accent weight. */
  readonly digraphs?: Readonly<Record<string, number>>;
}

/** This is the main weight of the control characters, and of every character that a collation does not list. */
export const CONTROL_WEIGHT = 16;

const WESTERN_LETTERS = {
  96: 'AÁÀÂÄÃÅ B CÇ',
  100: 'D Ð EÉÈÊË F G H IÍÌÎÏ J K L',
  111: 'M NÑ',
  114: 'OÓÒÔÖÕ P Q R SŠ T UÚÙÛÜ',
  122: 'V W X YÝŸ Z',
  129: 'Ø',
};

/**
 * This is GENERAL in code page 1252. The euro sign and Ž came to this page after FoxPro's order was made, and count as
 * control characters. The no-break space has the main weight of the slash, which looks like a slip but is what real
 * keys hold.
 */
export const GENERAL_1252: Weights = {
  main: {
    17: '␣\t ! "«»“”„ # $ % & \'‘’‚‹› ( ) * + , -\u00ad–— .',
    32: '/\u00a0 : ; < = > ? @ [ \\ ] ^ _ ` { | } ~',
    50: 'ƒ … † ‡ ˆ ‰ • ˜ ™ ¡ ¢ £ ¤ ¥ ¦ § ¨ © ª ¬ ® ¯ ° ± ´ µ ¶ · ¸ º ¼ ½ ¾ ¿ × ÷',
    86: '0 1¹ 2² 3³ 4 5 6 7 8 9',
    ...WESTERN_LETTERS,
  },
  accents: ['ACEINOSUY', 'ÁÉÍÓÚÝ\u00a0', 'ÀÈÌÒÙ', 'ÂÊÎÔÛ', 'ÄËÏÖÜŸ', 'ÃÑÕ', 'Å', 'Ç', 'Š'],
  ligatures: { Æ: 'AE', Œ: 'OE', Þ: 'TH', ß: 'SS' },
};

/** Spanish has its traditional order, in which CH follows C, LL follows L, and Ñ follows N as letters of their own. */
const SPANISH_LETTERS = { ...WESTERN_LETTERS, 111: 'M N Ñ' };
const SPANISH_ACCENTS = ['ACEINOSUY', 'ÁÉÍÓÚÝ', 'ÀÈÌÒÙ', 'ÂÊÎÔÛ', 'ÄËÏÖÜŸ', 'ÃÕ', 'Å', 'Ç', 'Š'];
const SPANISH_DIGRAPHS = { CH: 99, LL: 110 };

/**
 * This is SPANISH in code page 1252. The no-break space goes with the blank here. X# alone says so, and no real key
 * confirms it.
 */
export const SPANISH_1252: Weights = {
  main: {
    ...GENERAL_1252.main,
    17: '␣\t\u00a0 ! "«»“”„ # $ % & \'‘’‚‹› ( ) * + , -\u00ad–— .',
    32: '/ : ; < = > ? @ [ \\ ] ^ _ ` { | } ~',
    ...SPANISH_LETTERS,
  },
  accents: SPANISH_ACCENTS.with(1, 'ÁÉÍÓÚÝ\u00a0'),
  ligatures: { Æ: 'AE', Œ: 'OE', Þ: 'TH', ß: 'SS' },
  digraphs: SPANISH_DIGRAPHS,
};

/** This is SPANISH in code page 437. In the DOS pages, the signs past ASCII count as control characters. */
export const SPANISH_437: Weights = {
  main: {
    17: '␣\t ! " # $ % & \' ( ) * + , - . / : ; < = > ? @ [ \\ ] ^ _ ` { | } ~',
    86: '0 1 2 3 4 5 6 7 8 9',
    ...SPANISH_LETTERS,
  },
  accents: SPANISH_ACCENTS,
  ligatures: { Æ: 'AE', ß: 'SS' },
  digraphs: SPANISH_DIGRAPHS,
};

/**
 * This is SPANISH in code page 850. X# makes thorn a letter after Z in this page, and weighs the degree sign and the
 * cedilla as TH in its place. That looks like a slip, whether FoxPro's or its own, and no real key decides it.
 */
export const SPANISH_850: Weights = {
  ...SPANISH_437,
  main: { ...SPANISH_437.main, 67: '©', 127: 'Þ' },
  ligatures: { Æ: 'AE', ß: 'SS', '°': 'TH', '¸': 'TH' },
};

/**
 * This is RUSSIAN in code page 1251. Latin letters come before Cyrillic ones. Ё and Й are letters of their own, and
 * only Г can bear an accent.
 */
export const RUSSIAN_1251: Weights = {
  main: {
    17: '\' - \u00ad – — ␣ \u00a0 ! " # $ % & ( ) * , . / : ; ? @ [ \\ ] ^ _ ` { | } ~',
    50: '¦ ‘ ’ ‚ “ ” „ ‹ › + < = > ± « » ¤ § © ¬ ® ° µ ¶ · † ‡ • … ‰',
    80: '0 1 2 3 4 5 6 7 8 9',
    91: 'A B C D E F G H I J K L M N № O P Q R S T ™ U V W X Y Z',
    119: 'А Б В ГҐ Д Ѓ Ђ Е Є Ё Ж З Ѕ И І Ї Й Ј К Л Љ М Н Њ О П Р С Т Ќ Ћ У Ў Ф Х Ц Ч Џ Ш Щ Ъ Ы Ь Э Ю Я',
  },
  accents: ['Г', 'Ґ'],
};
