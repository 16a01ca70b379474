import type { Machine } from '../machine.ts';
import { asText } from '../values/datum.ts';

/** Matches the name of a variable after an & in text, with the point that may end it. */
export const IN_TEXT = /&([A-Z_]\w*)\.?/gi;

/** Puts the text of variables in place of their names, in a constant or a line of TEXT. An unknown name is left alone. */
export function withVariables({ calls }: Machine, text: string): string {
  return text.replace(IN_TEXT, (whole, name: string) => {
    const value = calls.variable(name.toUpperCase());
    return value?.type === 'C' ? asText(value) : whole;
  });
}
