// This file finds and draws the lines of a form: the records of another table that belong to the one on show.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { fullName, type Field } from '../../data/field.ts';
import { aliasOfFile, isSameFile } from '../../engine/connection.ts';
import { captionsOf } from '../../engine/field-names.ts';
import { Link } from '../../engine/relations/link.ts';
import { fieldColumn } from '../../engine/rows/columns.ts';
import { recordScope, type RecordScope } from '../../engine/rows/record-scope.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Relation, WorkArea } from '../../engine/work-area.ts';
import type { AreaAccess } from '../../query/operands.ts';
import { rulesOf } from '../../query/rules.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { Grid } from '../../widgets/grid.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { linkedTables, type LinkedTable } from '../../workspace/links/follow-link.ts';
import { withoutTidying } from '../../workspace/links/stated-links.ts';
import type { TableLink } from '../../workspace/links/table-link.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { drawRows } from '../sheet/draw-rows.ts';
import { SheetColumn } from '../sheet/sheet-column.ts';
import { childKeyOf, keyFieldsOf, type ChildKey } from './child-key.ts';

/** A text field shorter than this is more likely a code than a name. */
const SHORTEST_NAME = 8;

/** Describes a table whose records can be shown as the lines of a form. */
export interface LineSource {
  readonly path: string;
  readonly alias: string;
  readonly key: string;
  readonly on: string;
  /** This says in plain words why the two tables are linked. */
  readonly reason: string;
  readonly isGuess: boolean;
  /** This is set if the user has related the two tables. */
  readonly relation?: Relation | undefined;
}

/** A relation leads to lines if the lower window shows it, or if its table has several records for one key, or none yet. */
function* leadsToMany(link: Link, area: WorkArea, links: readonly LinkedTable[]): Job<boolean> {
  const known = links.filter(({ path }) => isSameFile(path, link.table.path));
  if (known.length > 0) return known.some(({ isMany }) => isMany);
  if (link.alias === area.layout.split || link.table.recordCount === 0) return true;
  yield* link.prepare();
  return link.hasRepeats;
}

/** Lists the tables with many records for one of the area's: the related ones, then stated links, then guesses. */
export function* lineSourcesOf(
  workspace: Workspace,
  area: WorkArea,
  links: readonly TableLink[],
): Job<LineSource[]> {
  const linked = linkedTables(links, area.table.path);
  const related: LineSource[] = [];
  for (const link of new RowScope(workspace, area).links) {
    const { relation, alias, table } = link;
    const { parent, child, key, on } = relation;
    if (parent === area && !child.isResult && (yield* leadsToMany(link, area, linked)))
      related.push({ path: table.path, alias, key, on, reason: 'related by you', isGuess: false, relation });
  }
  const sizeOf = ({ path }: LineSource): number => workspace.access.files.stats(path)?.size ?? 0;
  const others = linked
    .filter(({ path, isMany }) => isMany && !related.some((one) => isSameFile(one.path, path)))
    .map(({ path, key, on, link }) => ({
      path,
      alias: aliasOfFile(path),
      key,
      on,
      reason: link.reason,
      isGuess: link.source === 'guess',
    }))
    .sort((a, b) => Number(a.isGuess) - Number(b.isGuess) || sizeOf(b) - sizeOf(a));
  const isSplit = ({ alias }: LineSource): number => Number(alias === area.layout.split);
  return [...related.sort((a, b) => isSplit(b) - isSplit(a)), ...others];
}

/** Holds the lines of one table for whichever record a form shows. Close it when the form closes. */
export class RecordLines {
  readonly area: WorkArea;
  readonly grid = new Grid();
  readonly scroller = new Scroller(() => this.recnos.length);
  private recnos: readonly number[] = [];
  private columns: SheetColumn[] = [];
  private cursor: Cursor;
  private shown: { readonly link: Link; readonly row: RowScope } | undefined;
  /** These areas were opened for the lines alone, by their paths. They are in no list, so the user's areas stay as they are. */
  private readonly opened = new Map<string, WorkArea>();
  private readonly relations = new Map<string, Relation>();

  constructor(
    private readonly workspace: Workspace,
    private readonly parent: WorkArea,
    readonly source: LineSource,
    private readonly links: readonly TableLink[],
  ) {
    this.area = source.relation?.child ?? this.areaAt(source.path);
    this.cursor = new Cursor(this.area.table);
  }

  /** Gives the record number of the line under the cursor. */
  get recno(): number | undefined {
    return this.recnos[this.scroller.index];
  }

  get count(): number {
    return this.recnos.length;
  }

  /** Gives the key for a new line. Call it only while the lines of a stored record are shown. */
  get newKey(): ChildKey {
    const { link, row } = this.shown!;
    return childKeyOf(link, row);
  }

  /** Finds the lines of a record, and puts the cursor on `line` if that is one of them. A new record has none. */
  *show(recno: number | undefined, line?: number): Job {
    const { workspace, parent, source, area, scroller } = this;
    area.table.refresh();
    const row = new RowScope(workspace, parent);
    const relation = source.relation ?? this.relationTo(parent, source.key, area, source.on);
    const link =
      row.links.find((one) => one.relation === relation) ?? new Link(workspace, relation, row.cursor, row);
    if (recno !== undefined) yield* link.prepare();
    const scope = recordScope(area.table, rulesOf(workspace.settings));
    const columns = yield* this.columnsOf(scope, keyFieldsOf(link));
    const isSameRecord = this.shown?.row.cursor.recno === recno;
    row.cursor.goTo(recno ?? 0);
    this.recnos = recno === undefined ? [] : link.children();
    [this.shown, this.columns, this.cursor] = [{ link, row }, columns, scope.cursor];
    const place = line === undefined ? -1 : this.recnos.indexOf(line);
    scroller.moveTo(place >= 0 ? place : isSameRecord ? scroller.index : 0);
  }

  /** Draws the lines in a frame. `whenEmpty` stands in their place if there are none. */
  draw(canvas: Canvas, frame: Rectangle, hasFocus: boolean, whenEmpty: string): void {
    const { source, recnos, grid, columns, cursor, scroller } = this;
    const title = `${source.alias}: ${counted(recnos.length, 'line')} with this ${source.on}${source.isGuess ? ' (a guessed link)' : ''}`;
    const inside = canvas.box(frame, 'frame', title);
    cursor.forget();
    drawRows(canvas, inside, {
      grid,
      columns,
      cursor,
      recnos: scroller.visible(inside.height - 1).map((index) => recnos[index]!),
      current: hasFocus ? this.recno : undefined,
      frozen: 0,
    });
    if (recnos.length === 0) canvas.write(inside.x + 1, inside.y + 1, whenEmpty, 'normal', inside.width - 2);
    drawMoreArrows(canvas, inside, scroller);
  }

  close(): void {
    for (const { table } of this.opened.values()) table.close();
    this.opened.clear();
  }

  /** Gives a column for each field but the key. A field that refers to a third table is followed by that record's name. */
  private *columnsOf(scope: RecordScope, keyFields: readonly Field[]): Job<SheetColumn[]> {
    const { table } = this.area;
    const column = (area: AreaAccess, field: Field, captions = captionsOf(area.table)): SheetColumn =>
      new SheetColumn(fieldColumn(area, field), captions.get(field) ?? fullName(field), scope.rules);
    const captions = captionsOf(table);
    const parents = linkedTables(this.links, table.path).filter(({ isMany }) => !isMany);
    const others = table.fields.filter((field) => !keyFields.includes(field));
    const columns: SheetColumn[] = [];
    for (const field of others.length > 0 ? others : table.fields) {
      columns.push(column(scope.current, field, captions));
      const linked = parents.find(({ key }) => table.fieldNamed(withoutTidying(key)) === field);
      const link = linked && (yield* this.linkTo(linked, scope));
      const name = link?.table.fields.find(
        (one) => one.kind.isPlainText && !keyFieldsOf(link).includes(one) && one.length >= SHORTEST_NAME,
      );
      if (link && name) columns.push(column(link, name));
    }
    return columns;
  }

  /** The names are only a help, so a table that cannot be read is passed over. */
  private *linkTo({ path, key, on }: LinkedTable, scope: RecordScope): Job<Link | undefined> {
    try {
      const relation = this.relationTo(this.area, key, this.areaAt(path), on);
      relation.child.table.refresh();
      const link = new Link(this.workspace, relation, scope.cursor, scope);
      yield* link.prepare(true);
      return link;
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }

  private areaAt(path: string): WorkArea {
    const { workspace, opened } = this;
    const known = workspace.areaOfFile(path) ?? opened.get(path);
    return known ?? opened.set(path, workspace.openApart(path, aliasOfFile(path))).get(path)!;
  }

  /** The same relation is given each time, since its hash index is kept with it. */
  private relationTo(parent: WorkArea, key: string, child: WorkArea, on: string): Relation {
    const name = [parent.id, key, child.id, on].join('\0');
    const rules = rulesOf(this.workspace.settings);
    const relation = this.relations.get(name) ?? { match: 'equal', parent, key, child, on, rules };
    this.relations.set(name, relation);
    return relation;
  }
}
