// Reads and writes what dbfdesk keeps in the field QDCODE. It is JSON in plain ASCII, so that it reads the same in
// every code page.
import { VALUE_TYPES } from '../../base/value.ts';
import { unicodeEscape } from '../../base/wording.ts';
import { DATE_STYLES, DEFAULT_RULES, unusualRules, type Rules } from '../rules.ts';
import type { Question, SavedQuery, SavedRelation } from './saved-query.ts';

/** The parts of a saved query that the old program's fields have no place for. */
export interface Details extends Pick<SavedQuery, 'relations' | 'questions' | 'rules'> {
  /** The condition is kept here only when QDQUERY cannot hold it. */
  readonly condition?: string | undefined;
  /**
   * The code page of the row's other fields, if they are not ASCII. A guess at the table's code page may change, but
   * this cannot.
   */
  readonly codePage?: string | undefined;
}

type Json = Readonly<Record<string, unknown>>;

/** Gives the JSON for a query's details, leaving out whatever has its usual value. */
export function writeDetails({ relations, questions, rules, condition, codePage }: Details): string {
  const unusual = unusualRules(rules).map((name) => [name, rules[name]] as const);
  const json = JSON.stringify({
    relations: relations.length > 0 ? relations : undefined,
    questions: questions.length > 0 ? questions : undefined,
    rules: unusual.length > 0 ? Object.fromEntries(unusual) : undefined,
    condition,
    codePage,
  });
  return json.replace(/[^ -~]/g, unicodeEscape);
}

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null;
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isTextOrAbsent = (value: unknown): value is string | undefined => value === undefined || isText(value);

function isRelation(value: unknown): value is SavedRelation {
  return (
    isObject(value) &&
    [value.key, value.file, value.on].every(isText) &&
    [value.parent, value.alias].every(isTextOrAbsent)
  );
}

function isQuestion(value: unknown): value is Question {
  return isObject(value) && isText(value.name) && VALUE_TYPES.some((type) => type === value.type);
}

function isRules(value: Json): value is Json & Rules {
  return (
    Object.entries(DEFAULT_RULES).every(([name, usual]) => typeof value[name] === typeof usual) &&
    Object.hasOwn(DATE_STYLES, String(value.date))
  );
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * Reads the JSON back. It gives undefined unless every part is valid, so that a query never runs on half of what was
 * saved.
 */
export function readDetails(text: string | undefined): Details | undefined {
  const json = parsed(text ?? '');
  if (!isObject(json)) return undefined;
  const { relations = [], questions = [], condition, codePage } = json;
  const rules = { ...DEFAULT_RULES, ...(isObject(json.rules) && json.rules) };
  if (!Array.isArray(relations) || !relations.every(isRelation)) return undefined;
  if (!Array.isArray(questions) || !questions.every(isQuestion)) return undefined;
  return isRules(rules) && isTextOrAbsent(condition) && isTextOrAbsent(codePage)
    ? { relations, questions, rules, condition, codePage }
    : undefined;
}
