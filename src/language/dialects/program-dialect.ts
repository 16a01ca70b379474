// This file adds the rules that only programs need to an entry of the table of dialects.
import { DIALECTS, type DialectRules, type ProgramDialectName } from '../../query/dialects.ts';
import { CLIPPER_RULES } from './clipper-rules.ts';
import { COMMON_RULES } from './common-rules.ts';
import { FOXPRO_RULES } from './foxpro-rules.ts';
import { REPORT_RULES } from './report-rules.ts';
import type { Rule } from './rule.ts';

const RULES = { ...COMMON_RULES, ...CLIPPER_RULES, ...FOXPRO_RULES, ...REPORT_RULES };

type RuleValues = { readonly [Name in keyof typeof RULES]: ReturnType<(typeof RULES)[Name]> };

/** All the rules that one program runs by. */
export interface ProgramDialect extends RuleValues {
  /** The dialect's name, or undefined if none was chosen. */
  readonly name: ProgramDialectName | undefined;
  /** The rules of its expressions, or undefined for dbfdesk's own. They are those of the dialect's index keys. */
  readonly expressions: DialectRules | undefined;
}

/** Gives the rules of a dialect. An empty name gives those of a program for which no dialect was chosen. */
export function programDialect(chosen: ProgramDialectName | ''): ProgramDialect {
  const name = chosen || undefined;
  const values = Object.entries<Rule<unknown>>(RULES).map(([key, valueIn]) => [key, valueIn(name)]);
  // A program's text is held as characters, whereas an index key is made of the record's bytes.
  const expressions: DialectRules | undefined = name && { ...DIALECTS[name], textUnit: 'characters' };
  return { ...(Object.fromEntries(values) as RuleValues), name, expressions };
}
