/** The most characters that the memo editor and the EDITOR control will edit. */
export const LONGEST_EDITED = 1024 * 1024;
