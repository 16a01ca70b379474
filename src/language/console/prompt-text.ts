// The text of a choice or a button, in which FoxPro marks the letter that picks it with \<.
import { upper } from '../../query/values/text.ts';

export function promptText(text: string): string {
  return text.replace('\\<', '');
}

export function letterOf(text: string): string {
  return upper(/\\<(.)/.exec(text)?.[1] ?? text.trim().charAt(0));
}
