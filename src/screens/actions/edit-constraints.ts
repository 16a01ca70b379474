// This file carries out Table, Rules, which edits the constraints in a table's .rules file from popups.
import { dirname } from 'node:path';
import { findFile, stemOf } from '../../base/files/find-file.ts';
import { unquoted, type IniSection } from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { Database } from '../../data/database.ts';
import { fullName, type Field } from '../../data/field.ts';
import { checkConstraints } from '../../engine/constraints/check-constraints.ts';
import {
  CONSTRAINT_KEYS,
  constraintsPathOf,
  NO_CONSTRAINTS,
  parseConstraints,
  REFERENTIAL_ACTIONS,
} from '../../engine/constraints/constraints-file.ts';
import { describeDatabaseRules } from '../../engine/constraints/describe-database.ts';
import { withKey, withoutSection, withSection } from '../../engine/constraints/edit-constraints.ts';
import { parse } from '../../query/syntax/parser.ts';
import { textLiteral } from '../../query/syntax/print-tree.ts';
import type { Item } from '../../widgets/list-popup.ts';
import type { Desk } from '../desk/desk.ts';

type Kind = Exclude<keyof typeof CONSTRAINT_KEYS, 'rules'>;

const HELP = `Rules hold for every change that is made through dbfdesk: on screen, by a subcommand or by a program. The old application does not know them, and the records that are there already are not checked.`;

const KEY_NOTES: Readonly<Record<string, string>> = {
  required: 'Whether the field must be filled in',
  minimum: 'The least value, such as 1, 2020-01-01 or DATE()',
  maximum: 'The greatest value, such as 999, 2030-12-31 or DATE()',
  default: 'What a new record starts with, such as 1, "OH" or DATE()',
  picture: 'The form of the text: 9 a digit, A a letter, ! a capital, X anything, as in (999) 999-9999',
  valid: 'A condition that must hold, such as SHIPPED >= ORDERED',
  message: 'What to tell whoever breaks the rule',
  key: 'A field, or several divided by commas',
  on: "The parent's field or fields, if their names differ",
  delete: 'When a parent with children is deleted: refuse that, or delete them too',
  change: "When a parent's key changes: refuse that, or change its children's too",
};
const CHOICES: Readonly<Record<string, readonly string[]>> = {
  required: ['on', 'off'],
  delete: REFERENTIAL_ACTIONS,
  change: REFERENTIAL_ACTIONS,
};

class ConstraintsEditor {
  private readonly path: string;
  private text: string;

  constructor(private readonly desk: Desk) {
    this.path = constraintsPathOf(desk.area.table.path);
    this.text = findFile(this.path) ? desk.workspace.access.files.readText(this.path) : NO_CONSTRAINTS;
  }

  private get sections(): IniSection[] {
    return parseConstraints(this.path, this.text);
  }

  async run(): Promise<void> {
    const database = this.desk.workspace.databases.memberOf(this.desk.area.table)?.database;
    for (;;) {
      const add = (label: string, detail: string, value: () => Promise<void>): Item<() => Promise<void>> => ({
        label,
        detail,
        value,
      });
      const items = [
        ...this.sections.map((section, index) => ({ ...summaryOf(section), value: () => this.edit(index) })),
        add('Field rule...', 'Required, limits, default, picture, condition', () => this.addField()),
        add('Check...', 'A condition on the whole record', () => this.addWith('check', 'valid')),
        add('Unique key...', 'No two records may have the same', () => this.addWith('unique', 'key')),
        add('Parent table...', 'Each record must belong to one there', () => this.addParent()),
        ...(database
          ? [add('Database...', `What ${database.fileName} asks besides`, () => this.showDatabase(database))]
          : []),
      ];
      const step = await this.pick(`Rules of ${this.desk.area.alias}`, items);
      if (!step) return;
      await step();
    }
  }

  private showDatabase({ fileName }: Database): Promise<void> {
    const { session, workspace, area } = this.desk;
    return session.tell({
      title: `Rules of ${area.alias} in ${fileName}`,
      text: describeDatabaseRules(workspace, area.table),
    });
  }

  private pick<T>(title: string, items: readonly Item<T>[]): Promise<T | undefined> {
    return this.desk.session.pickUnderMenu(title, items, { help: HELP });
  }

  private pickField(title: string): Promise<Field | undefined> {
    return this.pick(
      title,
      this.desk.area.table.fields.map((field) => ({
        label: fullName(field),
        detail: field.kind.title,
        value: field,
      })),
    );
  }

  /**
   * Returns the text if the constraint at `index` is valid. The others are not checked, so that a faulty one can
   * still be reached and corrected.
   */
  private checked(text: string, index: number): string {
    const fault = attempt(() =>
      checkConstraints(
        this.desk.workspace.access,
        this.desk.area.table,
        parseConstraints(this.path, text).slice(index, index + 1),
        this.desk.workspace.settings,
      ),
    );
    if (fault)
      throw new UserError(
        fault.message
          .replace(this.path, '')
          .replace(/^:\d+: /, '')
          .replace(/\n[^]*/, ''),
      );
    return text;
  }

  private askText(
    title: string,
    key: string,
    proposed: string | undefined,
    read: (text: string) => string,
  ): Promise<string | undefined> {
    const { session } = this.desk;
    return session.askUnderMenu({ title, help: HELP, proposed, note: KEY_NOTES[key]! }, (text) =>
      read(text.trim()),
    );
  }

  private async save(text: string | undefined): Promise<boolean> {
    if (text === undefined) return false;
    await this.desk.workspace.access.files.saveText(
      this.path,
      (before = NO_CONSTRAINTS) => {
        if (before !== this.text)
          throw new UserError('Someone else has changed the rules meanwhile. Look at them again.');
        return text;
      },
      this.desk.area.table.path,
    );
    this.text = text;
    return true;
  }

  private async addField(): Promise<void> {
    const field = await this.pickField('Rules for which field?');
    if (!field) return;
    const indexOf = (): number =>
      this.sections.findIndex((section) => section.name === 'field' && this.fieldOf(section) === field);
    if (indexOf() < 0) await this.save(withSection(this.text, 'field', { name: fullName(field) }));
    await this.edit(indexOf());
    const section = this.sections[indexOf()];
    if (section?.entries.length === 1) await this.save(withoutSection(this.text, section));
  }

  private fieldOf(section: IniSection): Field | undefined {
    return this.desk.area.table.fieldNamed(unquoted(section.text('name') ?? ''));
  }

  private async addWith(
    kind: Kind,
    key: string,
    given: Record<string, string> = {},
    proposed?: string,
  ): Promise<void> {
    const index = this.sections.length;
    const title =
      kind === 'parent' ? `The key in ${given.table}` : `The ${key === 'valid' ? 'condition' : key}`;
    const text = await this.askText(title, key, proposed, (typed) =>
      this.checked(withSection(this.text, kind, { ...given, [key]: typed }), index),
    );
    if (await this.save(text)) await this.edit(index);
  }

  private async addParent(): Promise<void> {
    const names = this.desk.workspace.access.files.tablesIn(dirname(this.desk.area.table.path)).map(stemOf);
    const table = await this.pick(
      'Which is the parent table?',
      names.map((name) => ({ label: name.toUpperCase(), value: name })),
    );
    const field =
      table === undefined ? undefined : await this.pickField(`Which field names the record of ${table}?`);
    if (field) await this.addWith('parent', 'on', { table: table!, key: fullName(field) }, fullName(field));
  }

  private async edit(index: number): Promise<void> {
    for (;;) {
      const section = this.sections[index]!;
      const keys = CONSTRAINT_KEYS[section.name as Kind].filter((key) => key !== 'name' && key !== 'table');
      const items = keys.map((key): Item<string> => ({
        label: key,
        detail: section.text(key) ?? (key in CHOICES ? CHOICES[key]![key === 'required' ? 1 : 0] : ' '),
        note: KEY_NOTES[key],
        value: key,
      }));
      const key = await this.pick(summaryOf(section).label, [
        ...items,
        { label: 'Remove this rule', value: '' },
      ]);
      if (key === undefined) return;
      if (key !== '') await this.editKey(index, key);
      else if (await this.desk.session.confirm('Remove this rule?', summaryOf(section).detail))
        return void (await this.save(withoutSection(this.text, section)));
    }
  }

  private async editKey(index: number, key: string): Promise<void> {
    const section = this.sections[index]!;
    const changed = (value: string): string =>
      this.checked(withKey(this.text, section, key, this.spelled(section, key, value)), index);
    const choices = CHOICES[key]?.map((choice) => ({ label: choice, value: choice }));
    const choice = choices && (await this.pick(key, choices));
    await this.save(
      choices ? choice && changed(choice) : await this.askText(key, key, section.text(key), changed),
    );
  }

  /** Puts quotes around a limit or a default of a text field, unless it is a field name or an expression. */
  private spelled(section: IniSection, key: string, value: string): string {
    if (
      value === '' ||
      !['minimum', 'maximum', 'default'].includes(key) ||
      this.fieldOf(section)?.kind.valueType !== 'C'
    )
      return value;
    const tree = attempt(() => parse(value));
    const isText =
      tree instanceof UserError ||
      tree.kind === 'number' ||
      (tree.kind === 'name' && !this.desk.area.table.fieldNamed(tree.name));
    return isText ? textLiteral(value) : value;
  }
}

function summaryOf({ name: kind, entries }: IniSection): { label: string; detail: string } {
  const subject = entries.find(
    ({ name }) => name === (kind === 'field' ? 'name' : kind === 'parent' ? 'table' : 'key'),
  );
  const rest = entries.filter((entry) => entry !== subject && entry.name !== 'message');
  return {
    label: [kind === 'field' ? '' : kind.charAt(0).toUpperCase() + kind.slice(1), subject?.value]
      .filter(Boolean)
      .join(' '),
    detail: rest.map(({ name, value }) => `${name} ${value}`).join(', ') || ' ',
  };
}

/** Lets the user edit the constraints of the current table. */
export function editConstraints(desk: Desk): Promise<void> {
  return new ConstraintsEditor(desk).run();
}
