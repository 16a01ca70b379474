// Changes a table's .rules file, and makes sure that the records in the table keep any new rule.
import { findFile } from '../../base/files/find-file.ts';
import type { IniSection } from '../../base/files/ini-file.ts';
import type { Job } from '../../base/job.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import { DELETE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { changeAlone } from '../../engine/changes/change-alone.ts';
import { replaceFile } from '../../engine/constraints/carry-constraints.ts';
import { checkConstraints } from '../../engine/constraints/check-constraints.ts';
import {
  constraintsPathOf,
  foreignKeyOf,
  NO_CONSTRAINTS,
  parseConstraints,
} from '../../engine/constraints/constraints-file.ts';
import { NO_PARENT } from '../../engine/constraints/foreign-keys.ts';
import { KeyCounter, keyText } from '../../engine/constraints/key-counter.ts';
import { RecordValidator } from '../../engine/constraints/record-validator.ts';
import { scan } from '../../engine/rows/scan.ts';
import type { ChangeContext } from './change-context.ts';
import { withSections, type NewSection } from './table-rules.ts';

/** Throws if a record breaks a rule. */
export type RecordCheck = (record: RecordBytes) => void;

/** Gives new sections as they will be read from a table's .rules file. */
export function parsedSections(tablePath: string, sections: readonly NewSection[]): IniSection[] {
  return parseConstraints(constraintsPathOf(tablePath), withSections(NO_CONSTRAINTS, sections));
}

function uniqueCheck(table: Table, section: IniSection): RecordCheck {
  const counter = new KeyCounter(table, section.required('key'), section);
  const seen = new Map<string, number>();
  return (record) => {
    const key = counter.keyOf(record);
    if (key === undefined) return;
    const first = seen.get(key);
    if (first !== undefined)
      throw counter.refusal(
        record.recno,
        `${counter.text} must be unique, and record ${grouped(first)} has ${excerpt(keyText(key))} too.`,
      );
    seen.set(key, record.recno);
  };
}

/** Reads the keys of the parent of each [parent] section. */
export function* parentKeysOf(
  { workspace }: ChangeContext,
  tablePath: string,
  sections: readonly IniSection[],
): Job<Map<IniSection, Set<string | undefined>>> {
  const keys = new Map<IniSection, Set<string | undefined>>();
  for (const section of sections.filter(({ name }) => name === 'parent')) {
    const { parentPath, on } = foreignKeyOf(section, tablePath);
    const { table } = workspace.openApart(parentPath, '');
    try {
      const [counter, cursor, found] = [
        new KeyCounter(table, on, section),
        new Cursor(table),
        new Set<string | undefined>(),
      ];
      yield* scan({ cursor, hidesDeleted: true, visit: () => void found.add(counter.keyOf(cursor)) });
      keys.set(section, found);
    } finally {
      table.close();
    }
  }
  return keys;
}

/** Gives the check of each record in turn against new sections. `parentKeys` are what `parentKeysOf` gave for them. */
export function recordCheck(
  { workspace }: ChangeContext,
  table: Table,
  sections: readonly IniSection[],
  parentKeys: ReadonlyMap<IniSection, ReadonlySet<string | undefined>>,
): RecordCheck {
  const validator = new RecordValidator(table, sections, workspace.settings);
  const parentChecks = [...parentKeys].map(([section, keys]): RecordCheck => {
    const counter = new KeyCounter(table, section.required('key'), section);
    return (record) => {
      const key = counter.keyOf(record);
      if (key === undefined || keys.has(key) || NO_PARENT.test(key)) return;
      throw counter.refusal(
        record.recno,
        `${section.required('table')} has no record with ${excerpt(keyText(key))}.`,
      );
    };
  });
  const checks = [
    ...sections.filter(({ name }) => name === 'unique').map((one) => uniqueCheck(table, one)),
    ...parentChecks,
  ];
  return (record) => {
    if (record.bytes[record.at] === DELETE_MARK) return;
    validator.check(undefined, record);
    for (const check of checks) check(record);
  };
}

/** Makes a .rules file with this text, which appears whole or not at all. */
export function createRulesFile({ workspace }: ChangeContext, path: string, text: string): void {
  const files = workspace.access.files.newFiles(false);
  try {
    files.add(path).write(0, Buffer.from(text));
    files.publish();
    files.keep();
  } finally {
    files.close();
  }
}

/**
 * Runs `work` while the table has a .rules file, since the journal can only change a file that exists. A file that was
 * made for this and has got no rule is removed again.
 */
export function* withRulesFile<T>(context: ChangeContext, { path: tablePath }: Table, work: Job<T>): Job<T> {
  const { files } = context.workspace.access;
  const path = constraintsPathOf(tablePath);
  if (context.isTrial || findFile(path)) return yield* work;
  createRulesFile(context, path, NO_CONSTRAINTS);
  try {
    return yield* work;
  } finally {
    if (files.readText(path) === NO_CONSTRAINTS) files.remove(path);
  }
}

/** Edits a table's rules and adds sections, under the table's lock. Every record must keep the sections that are added. */
export function changeRules(
  context: ChangeContext,
  table: Table,
  added: readonly NewSection[],
  edit = (text: string): string => text,
): Job {
  const { workspace, isTrial } = context;
  const path = constraintsPathOf(table.path);
  const sections = parsedSections(table.path, added);
  const change = changeAlone(workspace, table, { isTrial, mayShare: true }, function* ({ transaction }) {
    checkConstraints(workspace.access, table, sections, workspace.settings);
    const check = recordCheck(context, table, sections, yield* parentKeysOf(context, table.path, sections));
    const cursor = new Cursor(table);
    if (added.length > 0) yield* scan({ cursor, hidesDeleted: true, visit: () => check(cursor) });
    if (!isTrial)
      replaceFile(transaction, path, withSections(edit(workspace.access.files.readText(path)), added));
  });
  return withRulesFile(context, table, change);
}
