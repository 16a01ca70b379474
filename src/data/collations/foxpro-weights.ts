/**
 * The weights of a FoxPro collation, written as characters so that one table serves several code pages. A capital
 * stands for its small letter too. A character that is not listed has the weight of the control characters.
 */
export interface Weights {
  /**
   * Groups of characters in order, with blanks between the groups. The characters of a group share a main weight.
   * The first group of a row has the weight that labels the row, and each later one has the next. ␣ is the blank.
   */
  readonly main: Readonly<Record<number, string>>;
  /** The characters that have each accent weight, from 0 up. Any other character has none, which is not the same as 0. */
  readonly accents: readonly string[];
  /** Characters that are weighed as the two letters they stand for. */
  readonly ligatures?: Readonly<Record<string, string>>;
  /** Pairs of letters that count as one letter, with its main weight. Such a letter has no accent weight. */
  readonly digraphs?: Readonly<Record<string, number>>;
}

export const CONTROL_WEIGHT = 16;

/**
 * GENERAL in code page 1252. The euro sign and Ž came to that page after FoxPro's order was made, and count as
 * control characters. The no-break space has the weight of the slash, odd as that is.
 */
export const WESTERN: Weights = {
  main: {
    17: '␣\t ! "«»“”„ # $ % & \'‘’‚‹› ( ) * + , -\u00ad–— . /\u00a0 : ; < = > ? @ [ \\ ] ^ _ ` { | } ~',
    50: 'ƒ … † ‡ ˆ ‰ • ˜ ™ ¡ ¢ £ ¤ ¥ ¦ § ¨ © ª ¬ ® ¯ ° ± ´ µ ¶ · ¸ º ¼ ½ ¾ ¿ × ÷',
    86: '0 1¹ 2² 3³ 4 5 6 7 8 9',
    96: 'AÁÀÂÄÃÅ B CÇ',
    100: 'D Ð EÉÈÊË F G H IÍÌÎÏ J K L',
    111: 'M NÑ',
    114: 'OÓÒÔÖÕ P Q R SŠ T UÚÙÛÜ',
    122: 'V W X YÝŸ Z',
    129: 'Ø',
  },
  accents: ['ACEINOSUY', 'ÁÉÍÓÚÝ\u00a0', 'ÀÈÌÒÙ', 'ÂÊÎÔÛ', 'ÄËÏÖÜŸ', 'ÃÑÕ', 'Å', 'Ç', 'Š'],
  ligatures: { Æ: 'AE', Œ: 'OE', Þ: 'TH', ß: 'SS' },
};
