// Changes to a rules file's text. They touch only their own lines, so that comments stay.
import { iniSection, type IniSection } from '../../base/files/ini-file.ts';

function lastLineOf({ entries, line }: IniSection): number {
  return entries.at(-1)?.line ?? line;
}

/** An empty value takes the key away. */
export function withKey(text: string, section: IniSection, key: string, value: string): string {
  const lines = text.split('\n');
  const entry = section.entries.findLast(({ name }) => name === key);
  const line = value === '' ? [] : [`${key}=${value.replace(/[\r\n]/g, ' ')}`];
  return (
    entry ? lines.toSpliced(entry.line - 1, 1, ...line) : lines.toSpliced(lastLineOf(section), 0, ...line)
  ).join('\n');
}

export function withSection(
  text: string,
  name: string,
  values: Readonly<Record<string, string | undefined>>,
): string {
  return `${text.trimEnd()}\n\n${iniSection(name, values)}`;
}

export function withoutSection(text: string, section: IniSection): string {
  const kept = text.split('\n').toSpliced(section.line - 1, lastLineOf(section) - section.line + 1);
  return `${kept
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trimEnd()}\n`;
}
