// Reads and writes report and label designs. The designer and the command line both produce a design's text, which is
// then parsed here like a saved one.
import { basename, extname, join } from 'node:path';
import { findFile, stemOf } from '../base/files/find-file.ts';
import {
  bareWord,
  FORMAT_VERSION,
  iniSection,
  parseIniOfKind,
  type IniSection,
} from '../base/files/ini-file.ts';
import { UserError } from '../base/user-error.ts';
import { excerpt, listed, suggestion } from '../base/wording.ts';
import type { ReadableFiles } from '../engine/access-files.ts';
import type { Question, SavedRelation } from '../query/library/saved-query.ts';
import { questionIn } from '../workspace/files/held-query.ts';
import { RELATION_KEYS, relationIn, relationSection } from '../workspace/relations/saved-relations.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { DESIGN_KEYS, PARTS, type DesignKey, type DesignKind, type SectionName } from './design-keys.ts';

/** One section of a design, as plain values that can be edited. */
export interface Part {
  readonly name: SectionName;
  readonly values: Readonly<Record<string, string | undefined>>;
}

/** A parsed design. `head` is its first section, and `sections` are the others apart from relations. */
export interface Design {
  readonly kind: DesignKind;
  readonly head: IniSection;
  readonly sections: readonly IniSection[];
  readonly questions: readonly Question[];
  readonly relations: readonly SavedRelation[];
}

/** The ending of the file name for each kind of design. */
export const EXTENSIONS = { report: '.report', label: '.label' } as const;

/** The endings of the old products' designs: dBASE III's, FoxPro's, and that of the program that dBASE IV generates. */
export const OLD_EXTENSIONS = { report: ['.frm', '.frx', '.frg'], label: ['.lbl', '.lbx', '.lbg'] } as const;

/** The endings of all the files that old designs are made of, their memo files included. */
export const OLD_DESIGN_FILES: readonly string[] = [
  ...OLD_EXTENSIONS.report,
  ...OLD_EXTENSIONS.label,
  '.frt',
  '.lbt',
];

/** Says whether a file is named like a report or label design of an old product. */
export function isOldDesign(name: string): boolean {
  return /\.(fr[mxg]|lb[lxg])$/i.test(name);
}

/** Gives the keys that a section may have, with their descriptions. */
export function keysOf(name: SectionName): [string, DesignKey][] {
  return Object.entries(DESIGN_KEYS[name]);
}

/** Gives the text of a design file. The first part must be its `report` or `label` section. */
export function designText(
  [head, ...parts]: readonly Part[],
  relations: readonly SavedRelation[] = [],
): string {
  return [
    iniSection(head!.name, { version: FORMAT_VERSION, ...head!.values }),
    ...parts.map(({ name, values }) => iniSection(name, values)),
    ...relations.map(relationSection),
  ].join('\n');
}

/** Gives a design's sections as parts, starting with its head. */
export function partsOf({ head, sections }: Design): Part[] {
  return [head, ...sections].map((section) => {
    const name = section.name as SectionName;
    return { name, values: Object.fromEntries(keysOf(name).map(([key]) => [key, section.text(key)])) };
  });
}

/** Reads a key that holds a number below 1000, if it is there. */
export function numberIn(section: IniSection, key: string): number | undefined {
  return section.read(key, 'a number below 1000', (text) =>
    /^\d{1,3}([.,]\d{1,4})?$/.test(bareWord(text)) ? Number(bareWord(text).replace(',', '.')) : undefined,
  );
}

/** Reads a key that holds one of a list of words, and gives the word as `DESIGN_KEYS` spells it. */
export function wordIn(section: IniSection, key: string): string | undefined {
  const words = keysOf(section.name as SectionName).find(([name]) => name === key)![1]
    .takes as readonly string[];
  return section.read(key, listed(words), (text) =>
    words.find((word) => word.toLowerCase() === bareWord(text).toLowerCase()),
  );
}

function checkValues(section: IniSection): void {
  for (const [key, { takes }] of keysOf(section.name as SectionName)) {
    if (takes === 'flag') section.flag(key);
    else if (takes === 'number') numberIn(section, key);
    else if (typeof takes === 'object') wordIn(section, key);
  }
}

/** Parses a design's text and checks its values, apart from expressions. `path` is for messages. */
export function parseDesign(path: string, text: string, kind: DesignKind): Design {
  const keys = Object.fromEntries(
    [kind, ...PARTS[kind]].map((name) => [name, Object.keys(DESIGN_KEYS[name])]),
  );
  const [head, ...all] = parseIniOfKind(path, text, kind, {
    ...keys,
    [kind]: ['version', ...keys[kind]!],
    relation: RELATION_KEYS,
  });
  const sections = all.filter(({ name }) => name !== 'relation');
  [head, ...sections].forEach(checkValues);
  const named = (name: string): IniSection[] => all.filter((section) => section.name === name);
  return {
    kind,
    head,
    sections,
    questions: named('question').map(questionIn),
    relations: named('relation').map(relationIn),
  };
}

/** Gives a design's sections of one name, in order. */
export function sectionsOf({ sections }: Design, name: SectionName): IniSection[] {
  return sections.filter((section) => section.name === name);
}

function kindOf(name: string): DesignKind | undefined {
  return (['report', 'label'] as const).find((kind) => EXTENSIONS[kind] === extname(name).toLowerCase());
}

/** Gives the name that lists show for a design. An old one keeps its ending, since one of ours may share its name. */
export function designName(path: string): string {
  return isOldDesign(path) ? basename(path) : stemOf(path);
}

/** Gives the paths of the designs in a folder: ours, and then those of the old products. */
export function designsIn(files: ReadableFiles, folder: string): string[] {
  const names = files.namesIn(folder);
  const old = names.filter((name) => isOldDesign(name) && !/g$/i.test(name));
  return [...names.filter(kindOf), ...old].map((name) => join(folder, name));
}

/** Reads a design from its file. */
export function readDesign({ access, warn }: Workspace, path: string): Design {
  return parseDesign(path, access.files.readText(path, warn), kindOf(path) ?? 'report');
}

/** Finds a design by name, with or without its ending, in `folders` and then as a path. It throws if there is none. */
export function findDesign(files: ReadableFiles, name: string, folders: readonly string[]): string {
  const names =
    kindOf(name) || isOldDesign(name)
      ? [name]
      : [...Object.values(EXTENSIONS), ...Object.values(OLD_EXTENSIONS).flat()].map(
          (extension) => name + extension,
        );
  const path = names
    .flatMap((file) => [...folders.map((folder) => join(folder, file)), file])
    .map(findFile)
    .find(Boolean);
  if (path) return path;
  throw new UserError(
    `There is no report ${excerpt(name)}.${suggestion(name, folders.flatMap((folder) => designsIn(files, folder)).map(stemOf), 'Design one with Print, New.')}`,
    'noFile',
  );
}
