/** The memo editor and the EDITOR control edit texts of at most this many characters. */
export const LONGEST_EDITED = 1024 * 1024;
