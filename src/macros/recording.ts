// This file turns the lines of a recording into the text of a macro.
import { escapedText } from './macro-variables.ts';

/** Is one recorded line. A `keys` line holds one key, in the notation of macros. */
export interface Line {
  readonly command:
    'keys' | 'type' | 'action' | 'pick' | 'goto' | 'expect' | 'default' | 'include' | 'overwrite';
  readonly text: string;
}

const WIDTH = 72;

/** Returns the line that presses one key. */
export function keyLine(key: string): Line {
  return { command: 'keys', text: [...key].length === 1 && key !== '{' ? key : `{${key}}` };
}

function keysText(keys: readonly string[]): string[] {
  const joined = keys
    .join('\n')
    .replace(/^\{(\w[^}]+)\}(\n\{\1\})+$/gm, (run, name: string) => `{${name} ${run.split('\n').length}}`)
    .split('\n');
  const lines = [''];
  for (const key of joined) {
    // A dollar sign before a brace would be taken for a variable.
    if (lines.at(-1)!.length > WIDTH || (lines.at(-1)!.endsWith('$') && key.startsWith('{'))) lines.push('');
    lines[lines.length - 1] += key;
  }
  return lines.map((line) => `keys ${line.replace(/(?<=.)\{Space\}(?=.)/g, ' ')}`);
}

/** Returns the text of the lines. Runs of `keys` lines, and of `type` lines, are joined. */
export function textOfLines(lines: readonly Line[]): string[] {
  const runs: { command: Line['command']; texts: string[] }[] = [];
  for (const { command, text } of lines) {
    const last = runs.at(-1);
    if (last?.command === command && (command === 'keys' || command === 'type')) last.texts.push(text);
    else runs.push({ command, texts: [text] });
  }
  return runs.flatMap(({ command, texts }) =>
    command === 'keys' ? keysText(texts) : `${command} ${escapedText(texts.join(''))}`,
  );
}
