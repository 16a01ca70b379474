// In the text of a choice or a button, FoxPro marks the letter that picks it with \<.
import { upper } from '../../query/values/text.ts';

/** Gives a choice's text without the mark of its letter. */
export function promptText(text: string): string {
  return text.replace('\\<', '');
}

/** Gives the letter that picks a choice, in upper case. It is the marked one, or else the first. */
export function letterOf(text: string): string {
  return upper(/\\<(.)/.exec(text)?.[1] ?? text.trim().charAt(0));
}
