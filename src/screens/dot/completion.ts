import { extname } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { fullName } from '../../data/field.ts';
import { COMMAND_FAMILIES, COMMANDS } from '../../language/commands/index.ts';
import type { Machine } from '../../language/machine.ts';
import { leadingWords, nameAmong } from '../../language/source/keywords.ts';
import { COMMAND_NAMES } from '../../language/statements.ts';
/** Returns the words that could complete the end of the text, and the text before that last word. */
export function completionsOf(machine: Machine, text: string): { before: string; words: string[] } {
  const { calls, areas, folders, language } = machine;
  const [, before = '', alias, start = ''] = /^(.*?(?:(\w+)->)?)(\w*)$/s.exec(text) ?? [];
  const lead = before.trim().toUpperCase();
  const files = (extensions: readonly string[]): string[] =>
    machine.workspace.access.files
      .namesIn(folders.current)
      .filter((name) => extensions.includes(extname(name).toLowerCase()))
      .map(stemOf);
  const fields = (
    (alias === undefined ? areas.current : areas.named(alias.toUpperCase()))?.table.fields ?? []
  ).map(fullName);
  const command = nameAmong(leadingWords(`${lead} `.trim()), COMMAND_NAMES);
  const usage = COMMANDS.find(({ name }) => name === command)?.usage ?? '';
  const commands = Object.values(COMMAND_FAMILIES)
    .flat()
    .flatMap(({ name }) =>
      `${name} `.startsWith(lead && `${lead} `)
        ? (name.split(' ')[lead.split(' ').filter(Boolean).length] ?? [])
        : [],
    );
  const choices = (): string[][] => {
    if (alias !== undefined) return [fields];
    if (lead === '' || lead === 'SET') return [commands];
    if (lead === 'USE') return [files(['.dbf'])];
    if (/^(DO|MODI\w* COMM\w*|SET PROC\w* TO)$/.test(lead)) return [commands, files(['.prg'])];
    if (/^SELE\w*$|INTO$/.test(lead)) return [areas.open.map((one) => one.alias)];
    const keywords = usage.replace('rows', 'ALL NEXT REST FOR WHILE').match(/\b[A-Z]{2,}\b/g) ?? [];
    const functions = [...language.functions.keys()].map((name) => `${name}(`);
    const others = [
      ...calls.memory.visible().map(({ name }) => name),
      ...areas.open.map((one) => `${one.alias}->`),
    ];
    return start === '' ? [commands, fields] : [commands, fields, keywords, others, functions];
  };
  return {
    before,
    words: [...new Set(choices().flat())].filter((word) =>
      word.toUpperCase().startsWith(start.toUpperCase()),
    ),
  };
}

/** Returns the longest start that all the words share, ignoring letter case. */
export function sharedStart(words: readonly string[]): string {
  const [first = ''] = words;
  let length = first.length;
  while (words.some((word) => word.slice(0, length).toUpperCase() !== first.slice(0, length).toUpperCase()))
    length--;
  return first.slice(0, length);
}
