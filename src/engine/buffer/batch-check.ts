// Foresees whether the constraints and the indexes will take a changed record. One that they are sure to take can wait for its
// batch. Any other is written at once, so that the real refusal names its own record and the program's line.
import { isAsciiText } from '../../base/ascii.ts';
import { finish } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { RecordBytes } from '../../data/field.ts';
import { openIndexesOf, readIndex } from '../../data/indexes/index-file.ts';
import type { Tag } from '../../data/indexes/index-format.ts';
import type { Table } from '../../data/table.ts';
import { differsIn, hasChanged, MARK_SPAN } from '../../data/writing/records.ts';
import type { Connection } from '../connection.ts';
import type { ForeignKey } from '../constraints/constraints-file.ts';
import { checkKeyTypes, keyFieldsCounter, NO_PARENT } from '../constraints/foreign-keys.ts';
import { KeyCounter } from '../constraints/key-counter.ts';
import { RecordValidator } from '../constraints/record-validator.ts';
import { constraintsOf } from '../constraints/table-constraints.ts';
import { readsOf } from '../indexes/key-text.ts';
import { definitionOf, TagVerifier } from '../indexes/tag-verifier.ts';

/** Gives false, or throws, if the change might be refused. `old` is absent for a new record. */
type Test = (old: RecordBytes | undefined, fresh: RecordBytes) => boolean;

/** Gives a record's plain key, undefined if the tag leaves it out, or null if the rules that fit the tag disagree. */
export function agreedKeyOf({ choice }: TagVerifier, record: RecordBytes): string | undefined | null {
  const [key, ...others] = choice.outcomesOf(record);
  return others.length > 0 || key instanceof UserError ? null : key;
}

function isStored(counter: KeyCounter, key: string): boolean {
  let isFound = false;
  finish(counter.visitRecordsWith([key], () => (isFound = true)));
  return isFound;
}

/** Foresees refusals for one batch only, since it remembers the keys that the batch has taken. */
export class BatchCheck {
  private tests: readonly Test[] | undefined;
  private readonly parents: Table[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly table: Table,
  ) {}

  isSureOf(old: RecordBytes | undefined, fresh: RecordBytes): boolean {
    try {
      this.tests ??= [...this.ruleTests(), ...this.tagTests()];
      return this.tests.every((test) => test(old, fresh));
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }

  close(): void {
    for (const parent of this.parents.splice(0)) parent.close();
    this.tests = undefined;
  }

  private ruleTests(): Test[] {
    const { table, connection } = this;
    const { sections, parents, children, triggers, omissions } = constraintsOf(connection, table);
    const refused = connection.settings.triggers === 'refuse' ? omissions : [];
    const validator = new RecordValidator(table, sections, connection.settings);
    // A field that numbers itself has no value until its record is written.
    const hasCounter = table.fields.some(({ counter }) => counter);
    const ownTest: Test = (old, fresh) => {
      if (validator.usesProgram || (hasCounter && !old)) return false;
      validator.check(old, fresh);
      for (const trigger of triggers) trigger(old, fresh);
      return !refused.some(({ appliesTo }) => appliesTo(old, fresh));
    };
    return [
      ownTest,
      ...sections
        .filter((section) => section.name === 'unique' && !section.text('tag'))
        .map((section) =>
          this.uniqueTest(new KeyCounter(table, section.required('key'), section, connection.keyLookups)),
        ),
      ...parents.filter(({ onInsert }) => onInsert !== 'ignore').map((rule) => this.parentTest(rule)),
      ...children.map(({ on, section }): Test => {
        const counter = keyFieldsCounter(table, on, section);
        return (old, fresh) => counter.moveOf(old, fresh)?.from === undefined;
      }),
    ];
  }

  private uniqueTest(counter: KeyCounter): Test {
    const taken = new Set<string>();
    return (old, fresh) => {
      if (!counter.isDeterministic) return false;
      const key = counter.moveOf(old, fresh)?.to;
      if (key === undefined) return true;
      if (taken.has(key) || isStored(counter, key)) return false;
      taken.add(key);
      return true;
    };
  }

  private parentTest(rule: ForeignKey): Test {
    const child = keyFieldsCounter(this.table, rule.key, rule.section);
    let parent: KeyCounter | undefined;
    return (old, fresh) => {
      const key = child.moveOf(old, fresh)?.to;
      if (key === undefined || NO_PARENT.test(key)) return true;
      parent ??= this.parentCounter(rule);
      checkKeyTypes(rule, parent, child);
      return isStored(parent, key);
    };
  }

  /** The table is opened anew, since the program may close its own opening of it before the batch is written. */
  private parentCounter({ parentPath, on, section }: ForeignKey): KeyCounter {
    const { connection } = this;
    const encoding = connection.areaOfFile(parentPath)?.table.codePage.name;
    const parent = connection.access.openTable(parentPath, {
      isReadOnly: true,
      encoding,
      onWarning: connection.warn,
    });
    this.parents.push(parent);
    return keyFieldsCounter(parent, on, section, connection.keyLookups);
  }

  private tagTests(): Test[] {
    return openIndexesOf(this.table).flatMap((path) =>
      readIndex(path, this.connection.settings, ({ tags }) => tags.map((tag) => this.tagTest(path, tag))),
    );
  }

  private tagTest(path: string, tag: Tag): Test {
    const verifier = this.verifierOf(path, tag);
    const fields = verifier?.keys.usesProgram ? this.table.fields : readsOf(this.table, tag).fields;
    const taken = new Set<string>();
    return (old, fresh) => {
      const isTouched =
        !old || differsIn(MARK_SPAN, old, fresh) || fields.some((field) => hasChanged(field, old, fresh));
      if (!isTouched) return true;
      if (!verifier || verifier.unknown || verifier.isStale || verifier.keys.usesProgram) return false;
      const [from, to] = [old && agreedKeyOf(verifier, old), agreedKeyOf(verifier, fresh)];
      if (from === null || to === null) return false;
      if (from === to) return true;
      // What becomes of a key that is given up in a UNIQUE tag depends on the other records.
      if (tag.isUnique && from !== undefined) return false;
      if (to === undefined) return true;
      if (!verifier.keys.isSureOf(to) || (verifier.choice.hasAmbiguousOrder && !isAsciiText(to)))
        return false;
      if (!tag.isUnique && !tag.isCandidate) return true;
      if (taken.has(to) || this.isInTag(verifier, to)) return false;
      taken.add(to);
      return true;
    };
  }

  /** Gives the verifier that the last change to the table left, which the next one will go on from. */
  private verifierOf(path: string, tag: Tag): TagVerifier | undefined {
    const verifier = this.connection.tagVerifiers.get(`${path} ${tag.name}`);
    const isOwn =
      verifier instanceof TagVerifier &&
      verifier.keys.table === this.table &&
      definitionOf(verifier.keys.tag) === definitionOf(tag);
    return isOwn ? verifier : undefined;
  }

  private isInTag({ keys, path }: TagVerifier, plain: string): boolean {
    const key = keys.sortable(plain);
    return readIndex(path, this.connection.settings, (index) => {
      const tag = index.tags.find(({ name }) => name === keys.tag.name);
      return !tag || keys.treeIn(index, tag).firstKey(key) === key;
    });
  }
}
