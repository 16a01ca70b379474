// This file stores a query that is in no library, as sections of a view or of a rescued query's file.
import { BLANK_DATE } from '../../base/calendar.ts';
import { iniSection, type IniSection } from '../../base/files/ini-file.ts';
import { VALUE_TYPES } from '../../base/value.ts';
import { listed } from '../../base/wording.ts';
import type { Question, SavedQuery } from '../../query/library/saved-query.ts';
import { RULE_NAMES, rulesOf } from '../../query/rules.ts';
import { DEFAULT_SETTINGS, unusualRuleTexts, withSetting } from '../settings.ts';

/** The keys of the sections that store a query. */
export const HELD_QUERY_KEYS = {
  filter: ['condition', 'description', ...RULE_NAMES],
  question: ['name', 'type'],
};

/** Returns the [filter] and [question] sections that store a query. */
export function heldQuerySections({ condition, description, rules, questions }: SavedQuery): string[] {
  return [
    iniSection('filter', {
      condition,
      description: description || undefined,
      ...Object.fromEntries(unusualRuleTexts(rules)),
    }),
    ...questions.map(({ name, type }) => iniSection('question', { name, type })),
  ];
}

/** Reads a [question] section. Throws if its name or type is missing or wrong. */
export function questionIn(section: IniSection): Question {
  section.required('type');
  const type = section.read('type', listed(VALUE_TYPES), (text) =>
    VALUE_TYPES.find((one) => one === text.toUpperCase()),
  )!;
  return { name: section.required('name').toUpperCase(), type };
}

/** Reads a query from the sections that `heldQuerySections` wrote. It has no name and no relations. */
export function heldQuery(filter: IniSection, questions: readonly IniSection[]): SavedQuery {
  let settings = DEFAULT_SETTINGS;
  for (const { name, value, line } of filter.entries) {
    const rule = RULE_NAMES.find((one) => one === name);
    if (rule) settings = filter.at(line, () => withSetting(settings, rule, value));
  }
  return {
    name: '',
    description: filter.text('description') ?? '',
    lastEdit: BLANK_DATE,
    condition: filter.required('condition'),
    relations: [],
    questions: questions.map(questionIn),
    rules: rulesOf(settings),
  };
}
