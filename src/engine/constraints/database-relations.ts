// This file reads the keys and the persistent relations of a Visual FoxPro database, whose expressions are in its tags.
import { resolvedPath } from '../../base/files/find-file.ts';
import { withOpenFile } from '../../base/files/open-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import type { Database, DatabaseRelation, DatabaseTable } from '../../data/database.ts';
import { indexIn, structuralIndexesOf } from '../../data/indexes/index-file.ts';
import type { Tag } from '../../data/indexes/index-format.ts';
import { parse } from '../../query/syntax/parser.ts';
import { operandsOf } from '../../query/syntax/tree.ts';
import type { ForeignKey } from './constraints-file.ts';
import { DatabaseSection } from './database-section.ts';

const TAG_NAME_LENGTH = 10;
const KEEPS_LIVE_RECORDS = /^(|(!|\.?NOT\.?)DELE\w*\(\))$/i;

/** Splits a key such as ORDERNO+STR(ITEM) into the expressions that it joins. */
export function keyPartsOf(key: string): string[] {
  const tree = ifPossible(() => parse(key));
  const isJoined = tree?.kind === 'chain' && tree.links.every(({ operator }) => operator === '+');
  return isJoined ? operandsOf(tree).map(({ at, end }) => key.slice(at, end)) : [key];
}

/** Reads the keys of a database's tables. Each index is read once. */
export class DatabaseKeyReader {
  private readonly known = new Map<DatabaseTable, { path: string; tags: readonly Tag[] } | undefined>();

  constructor(
    private readonly database: Database,
    private readonly codePage: CodePage,
  ) {}

  /** Says where one table's file is, whatever the database states. Call it before any key is read. */
  locate(table: DatabaseTable, path: string | undefined): void {
    // No lock is taken, since a change to records never alters the expressions of a tag.
    const tagsIn = (index: string): readonly Tag[] =>
      ifPossible(() => withOpenFile(index, (file) => indexIn(file).tags)) ?? [];
    const real = path && resolvedPath(path);
    this.known.set(table, real ? { path: real, tags: structuralIndexesOf(real).flatMap(tagsIn) } : undefined);
  }

  /** Gives a [unique] section for each primary or candidate key that holds for all of a table's records. */
  uniqueKeysOf(table: DatabaseTable): DatabaseSection[] {
    return table.keyTags.flatMap((name) => {
      const tag = this.tagOf(table, name);
      if (!tag || !KEEPS_LIVE_RECORDS.test(this.textOf(tag.condition).replaceAll(' ', ''))) return [];
      const values = { key: this.textOf(tag.key), tag: tag.isCandidate ? tag.name : undefined };
      return new DatabaseSection(`${this.database.fileName}, table ${table.name}`, 'unique', values);
    });
  }

  /** Gives a relation as a foreign key, or undefined if one of its tables or tags is missing. */
  foreignKeyOf({ child, childTag, parent, parentTag, rules }: DatabaseRelation): ForeignKey | undefined {
    const [ofChild, ofParent] = [this.tagOf(child, childTag), this.tagOf(parent, parentTag)];
    if (!ofChild || !ofParent) return undefined;
    const on = keyPartsOf(this.textOf(ofParent.key));
    const place = `${this.database.fileName}, relation from ${child.name}.${childTag} to ${parent.name}.${parentTag}`;
    return {
      section: new DatabaseSection(place, 'parent', {}),
      childPath: this.known.get(child)!.path,
      parentPath: this.known.get(parent)!.path,
      // FoxPro matches the start of the child's key, so a tag on ORDERNO+ITEM serves a parent's ORDERNO.
      key: keyPartsOf(this.textOf(ofChild.key)).slice(0, on.length).join(', '),
      on: on.join(', '),
      onInsert: rules.insert === 'ignore' ? 'ignore' : 'restrict',
      onDelete: rules.delete,
      onChange: rules.update,
    };
  }

  private tagOf(table: DatabaseTable, name: string): Tag | undefined {
    if (!this.known.has(table)) this.locate(table, this.database.fileOf(table));
    return this.known.get(table)?.tags.find((tag) => tag.name === name.slice(0, TAG_NAME_LENGTH));
  }

  private textOf(bytes: Buffer): string {
    return this.codePage.decode(bytes, 0, bytes.length).trim();
  }
}
