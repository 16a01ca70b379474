// These functions edit the text of a .rules file. They touch only the lines concerned, so that comments stay.
import { iniSection, type IniSection } from '../../base/files/ini-file.ts';

function lastLineOf({ entries, line }: IniSection): number {
  return entries.at(-1)?.line ?? line;
}

/** Sets a key in a section. An empty value removes the key. */
export function withKey(text: string, section: IniSection, key: string, value: string): string {
  const lines = text.split('\n');
  const entry = section.entries.findLast(({ name }) => name === key);
  const line = value === '' ? [] : [`${key}=${value.replace(/[\r\n]/g, ' ')}`];
  return (
    entry ? lines.toSpliced(entry.line - 1, 1, ...line) : lines.toSpliced(lastLineOf(section), 0, ...line)
  ).join('\n');
}

/** Adds a section at the end of the text. */
export function withSection(
  text: string,
  name: string,
  values: Readonly<Record<string, string | undefined>>,
): string {
  return `${text.trimEnd()}\n\n${iniSection(name, values)}`;
}

/** Removes a section, from its heading to its last key. */
export function withoutSection(text: string, section: IniSection): string {
  const kept = text.split('\n').toSpliced(section.line - 1, lastLineOf(section) - section.line + 1);
  return `${kept
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trimEnd()}\n`;
}
