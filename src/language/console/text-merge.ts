/** The state of FoxPro's text merge, apart from the switch that turns it on. */
export class TextMerge {
  delimiters: readonly [string, string] = ['<<', '>>'];
  /** False after NOSHOW, when merged text goes only to its file. */
  isShown = true;
}
