// ALTER TABLE. All the actions of one statement make one change of structure, together with the table's rules.
import { unquoted, type IniSection } from '../../base/files/ini-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { ifPossible, UserError } from '../../base/user-error.ts';
import { counted, excerpt, grouped } from '../../base/wording.ts';
import type { Field, RecordBytes, Writing } from '../../data/field.ts';
import { buildHeader } from '../../data/structure/build-header.ts';
import { familyOf, type TableFamily } from '../../data/structure/families.ts';
import { checkedName, designOf, keepsStorage, type FieldDesign } from '../../data/structure/field-design.ts';
import type { Table } from '../../data/table.ts';
import { assign } from '../../engine/changes/assignment.ts';
import { constraintsPathOf, parseConstraints } from '../../engine/constraints/constraints-file.ts';
import { withKey, withoutSection } from '../../engine/constraints/edit-constraints.ts';
import { RecordValidator } from '../../engine/constraints/record-validator.ts';
import { tagsOf } from '../../engine/indexes/table-tags.ts';
import { fieldsIn } from '../../engine/rows/record-scope.ts';
import { lossCount, restructure, type Additions, type Loss } from '../../engine/structure/restructure.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import type {
  Alteration,
  AlterTable,
  ColumnAlteration,
  Definitions,
} from '../../query/sql/change-statement.ts';
import type { Named } from '../../query/sql/query.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import {
  existingPath,
  faultAt,
  fieldOf,
  outcomeOf,
  placed,
  withArea,
  type ChangeContext,
  type SqlOutcome,
} from './change-context.ts';
import { fitted, storageOf } from './column-types.ts';
import { designOfColumn } from './create-table.ts';
import { RuleWriter } from './rule-text.ts';
import { changeRules, parentKeysOf, parsedSections, recordCheck, withRulesFile } from './rules-file.ts';
import { needsRequired, TableRules, withSections, type NewSection } from './table-rules.ts';

/** The keys of a .rules file whose values name the table's own fields. */
const FIELD_KEYS = ['name', 'key', 'valid'];

function lossError({ fileName }: Table, { field, count, samples: [first] }: Loss): UserError {
  return new UserError(
    `${fileName}: ${field} would lose ${counted(count, 'value')}, such as ${excerpt(first!.old) || 'NULL'} in record ${grouped(first!.recno)}. Nothing was changed. UPDATE those values first.`,
  );
}

/** Gathers the actions of one statement into a new design and a new text of the rules. */
class Redesigning {
  private readonly table: Table;
  private readonly family: TableFamily;
  private design: FieldDesign[];
  private readonly added: Definitions = { columns: [], constraints: [] };
  private readonly sections: NewSection[] = [];
  private readonly edits: ((text: string) => string)[] = [];

  constructor(
    private readonly context: ChangeContext,
    private readonly area: WorkArea,
  ) {
    this.table = area.table;
    this.family = familyOf(area.table);
    this.design = designOf(area.table);
  }

  take(action: Alteration): void {
    const { context, table, family, design } = this;
    if (action.kind === 'add') {
      if (action.mayExist && action.columns.some(({ name }) => table.fieldNamed(name))) return;
      for (const column of action.columns)
        design.push(designOfColumn(context, column, action.constraints, family, design));
      this.added.columns.push(...action.columns);
      this.added.constraints.push(...action.constraints);
    } else if (action.kind === 'rename') {
      const { column, to } = action;
      const old = this.designNamed(column);
      const others = design.filter((one) => one !== old);
      this.replace(old, { name: placed(context, to, () => checkedName(to.name, others, family)) });
    } else if (action.kind === 'alter') this.alter(action);
    else if (!action.mayBeMissing || table.fieldNamed(action.column.name)) this.drop(action.column);
  }

  /** Makes the change, and gives the name of the backup if the table had to be written anew. */
  *run(): Job<string | undefined> {
    const { context, table, area, design } = this;
    const { workspace, isTrial } = context;
    const isSame =
      design.length === table.fields.length &&
      design.every(
        (one) =>
          keepsStorage(one) &&
          one.name === one.source!.label &&
          one.isNullable === Boolean(one.source!.isNull),
      );
    const planned = isSame ? table : table.withHeader(buildHeader(design, this.family, table.header));
    const sections = [
      ...this.sections,
      ...new TableRules(context, planned, table.path).sectionsOf(this.added),
    ];
    const edit = (text: string): string => this.edits.reduce((done, next) => next(done), text);
    if (isSame) return void (yield* changeRules(context, table, sections, edit));
    const parsed = parsedSections(table.path, sections);
    const parentKeys = yield* parentKeysOf(context, table.path, parsed);
    const additions: Additions = {
      editConstraints: (text) => withSections(edit(text), sections),
      completer: (fresh, writing) => {
        const fill = this.filler(fresh, parsed, writing);
        const check = recordCheck(context, fresh, parsed, parentKeys);
        return (record) => (fill(record), check(record));
      },
    };
    const { losses } = yield* stage(0, 0.4, restructure(workspace, area, design, undefined, additions));
    const unwanted = losses.find(({ isRemoved }) => !isRemoved);
    if (unwanted) throw lossError(table, unwanted);
    if (isTrial) return undefined;
    const change = restructure(workspace, area, design, lossCount(losses), additions);
    return (yield* stage(0.4, 1, withRulesFile(context, table, change))).backup;
  }

  /** Gives the function that puts its default, or else NULL, in each new field of a record. */
  private filler(
    planned: Table,
    sections: readonly IniSection[],
    writing: Writing,
  ): (record: RecordBytes) => void {
    const validator = new RecordValidator(planned, sections, this.context.workspace.settings);
    const fresh = planned.fields.filter((field, index) => !this.design[index]!.source && !field.counter);
    const assignments = fresh.flatMap((field) => {
      const isNull =
        !this.context.isFoxPro &&
        (field.isNull ?? (planned.header.dialect.isVisualFoxPro || validator.required.has(field)));
      return (
        validator.defaults.find((one) => one.field === field) ??
        (isNull ? { field, value: (): null => null } : [])
      );
    });
    return (record) => {
      validator.standOn(record);
      assign(this.table, record, assignments, writing);
    };
  }

  private designNamed(column: Named): FieldDesign {
    const field = fieldOf(this.context, this.table, column);
    const found = this.design.find(({ source }) => source === field);
    if (found) return found;
    throw faultAt(this.context, column, `${column.name} is dropped earlier in this statement.`);
  }

  private replace(old: FieldDesign, changes: Partial<FieldDesign>): void {
    this.design[this.design.indexOf(old)] = { ...old, ...changes };
  }

  private fieldsOf(section: IniSection, table: Table): Field[] {
    return FIELD_KEYS.flatMap((key) => {
      const text = section.text(key);
      return text === undefined
        ? []
        : splitList(key === 'name' ? unquoted(text) : text).flatMap((part) => fieldsIn(part, table));
    });
  }

  /** Edits each section that `isWanted` picks. Later ones are done first, so that the lines of the others stay. */
  private editSections(
    isWanted: (section: IniSection) => boolean,
    edit: (text: string, section: IniSection) => string,
  ): void {
    const path = constraintsPathOf(this.table.path);
    this.edits.push((text) =>
      parseConstraints(path, text)
        .filter(isWanted)
        .reduceRight((done, one) => edit(done, one), text),
    );
  }

  private removeKey(field: Field, key: string): void {
    this.editSections(
      (section) =>
        section.name === 'field' && this.table.fieldNamed(unquoted(section.required('name'))) === field,
      (text, section) => withKey(text, section, key, ''),
    );
  }

  /** A column takes its own rules with it. One that also reads other columns stays, and so refuses the change. */
  private drop(column: Named): void {
    const { context, table } = this;
    const old = this.designNamed(column);
    const reads = (text: string): boolean =>
      ifPossible(() => fieldsIn(text, table))?.includes(old.source!) === true;
    const tag = tagsOf(context.workspace, table).find(({ key, condition }) => reads(key) || reads(condition));
    if (tag)
      throw faultAt(
        context,
        column,
        `The index ${tag.name} uses this column. Remove it first, with DROP INDEX.`,
      );
    this.design = this.design.filter((one) => one !== old);
    this.editSections((section) => {
      const fields = this.fieldsOf(section, table);
      return section.name === 'field'
        ? fields[0] === old.source
        : fields.length > 0 && fields.every((field) => field === old.source);
    }, withoutSection);
  }

  private alter({ column, type, isNullable, defaultValue }: ColumnAlteration): void {
    const { context, table, family } = this;
    const old = this.designNamed(column);
    const field = old.source!;
    const storage = type && placed(context, type, () => fitted(storageOf(type, context.isFoxPro), family));
    this.replace(old, { ...storage, ...(family.takesNull && isNullable !== undefined && { isNullable }) });
    if (isNullable) this.removeKey(field, 'required');
    if (isNullable === false && needsRequired(context, field, table))
      this.sections.push(['field', { name: field.name, required: 'on' }]);
    if (defaultValue !== undefined) this.removeKey(field, 'default');
    const text = defaultValue && new RuleWriter(context, table).defaultOf(field, defaultValue);
    if (text) this.sections.push(['field', { name: field.name, default: text }]);
  }
}

/** Runs ALTER TABLE. A value that a new type cannot hold refuses the whole change. */
export function alterTable(context: ChangeContext, { table, alterations }: AlterTable): Job<SqlOutcome> {
  return withArea(context, existingPath(context, table), function* (area) {
    const redesigning = new Redesigning(context, area);
    for (const alteration of alterations) redesigning.take(alteration);
    const backup = yield* redesigning.run();
    const { message } = outcomeOf(context, area.table.fileName, 'altered');
    return { message: backup ? `${message} Its backup is ${backup}.` : message, count: 0 };
  });
}
