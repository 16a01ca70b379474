// This file words a table's rules for its data dictionary, whether they are in its database or in its .rules file.
import { unquoted, type IniSection } from '../../base/files/ini-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../../engine/connection.ts';
import { readConstraints } from '../../engine/constraints/constraints-file.ts';

/** The rules of a table, as short phrases. */
export interface RuleTexts {
  /** There is a list for each field, in the table's order. */
  readonly ofFields: readonly (readonly string[])[];
  readonly ofTable: readonly string[];
}

const FIELD_ENTRIES = {
  minimum: 'at least',
  maximum: 'at most',
  default: 'default',
  picture: 'picture',
  valid: 'rule',
};

function phrases(values: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(values).flatMap(([words, value]) => (value ? `${words} ${value}` : []));
}

function phrasesOfSection(section: IniSection): string[] {
  const values = Object.entries(FIELD_ENTRIES).map(([key, words]) => [words, section.text(key)] as const);
  return [
    ...(ifPossible(() => section.flag('required')) ? ['required'] : []),
    ...phrases(Object.fromEntries(values)),
  ];
}

/** Gives the captions, defaults, rules and triggers of a table. Those that cannot be read are left out. */
export function ruleTextsOf(connection: Connection, table: Table): RuleTexts {
  const entry = connection.databases.memberOf(table)?.entry;
  const sections = ifPossible(() => readConstraints(table.path)) ?? [];
  const ofFields = table.fields.map((field) => {
    const stated = entry?.fields.find(({ name }) => table.fieldNamed(name) === field);
    const own = sections.filter(
      (one) => one.name === 'field' && table.fieldNamed(unquoted(one.text('name') ?? '')) === field,
    );
    const { caption, inputMask, rule } = stated ?? {};
    return [
      ...phrases({
        caption: caption && `"${caption}"`,
        'input mask': inputMask,
        default: stated?.default,
        rule,
      }),
      ...own.flatMap(phrasesOfSection),
    ];
  });
  const ofTable = [
    entry?.rule ?? [],
    sections.flatMap((section) => (section.name === 'check' ? (section.text('valid') ?? []) : [])),
    Object.entries(entry?.triggers ?? {}).flatMap(([kind, trigger]) =>
      trigger ? `on ${kind}, ${trigger}` : [],
    ),
  ].flat();
  return { ofFields, ofTable };
}
