// This file has the form for a child record, which leaves the list of its fellows in sight below it.
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import { folderLinks } from '../../workspace/links/folder-links.ts';
import type { Desk } from '../desk/desk.ts';
import { childKeyOf, type ChildKey } from './child-key.ts';
import { FormWindow, upperHalfOf } from './form-window.ts';
import { RecordDraft } from './record-draft.ts';

const HELP = `This form shows one line of the list below. In a new line, the key that ties it to the record above is filled in already.

Enter on the last field saves it and goes back. PgDn saves it and starts a new line, so several can be typed in a row.`;

/** Says which child record a form is for. */
export interface LineRequest {
  readonly area: WorkArea;
  /** This gives the key of a new line, or throws if there can be none. */
  readonly key: () => ChildKey;
  /** Without a record number, the form starts on a new line. */
  readonly recno?: number | undefined;
  /** This is called after each save, to bring the list up to date. */
  readonly onSaved: (recno: number) => Promise<void> | void;
}

class LineForm extends FormWindow {
  readonly help = { title: 'A line', text: HELP };
  private parent = '';

  constructor(
    desk: Desk,
    private readonly request: LineRequest,
    close: () => void,
  ) {
    const draft = new RecordDraft(request.area, desk.workspace, request.recno ?? 'blank');
    super(desk, draft, draft.firstToType, close);
    if (request.recno === undefined) this.startNew();
  }

  get landmark(): string {
    return this.draft.seen ? 'A line, record' : 'A new line';
  }

  override async save(): Promise<boolean> {
    if (!(await super.save())) return false;
    await this.request.onSaved(this.draft.recno!);
    return true;
  }

  draw(canvas: Canvas): void {
    const { seen, area } = this.draft;
    this.drawFields(canvas, upperHalfOf(canvas), area.alias);
    this.drawTopLines(
      canvas,
      seen ? `A line, record ${grouped(seen.record.recno)}` : `A new line of ${this.parent}`,
    );
  }

  /** A new line in which nothing was typed is not added. */
  protected async turn(by: number): Promise<void> {
    const { seen, hasChanges } = this.draft;
    if ((seen ?? hasChanges) && !(await this.save())) return;
    if (by > 0) this.startNew();
    else this.close();
  }

  private startNew(): void {
    const { assignments, parent } = this.request.key();
    const draft = new RecordDraft(this.request.area, this.desk.workspace, 'blank', assignments);
    this.parent = parent;
    this.startOn(draft, draft.firstToType);
  }
}

/** Shows the form for a child record until the user closes it. */
export function showLineForm(desk: Desk, request: LineRequest): Promise<void> {
  desk.changes.checkRepaired(request.area);
  return desk.session.show((close) => new LineForm(desk, request, close));
}

/** Adds records to the table in the lower half of the browse window, for the row in the upper half. */
export async function addToLowerWindow(desk: Desk): Promise<void> {
  const sheet = desk.open;
  const link = sheet.row.links.find(({ alias }) => alias === sheet.area.layout.split)!;
  const area = link.relation.child;
  if (area.isResult)
    throw new UserError('Records cannot be added to a result. Add them to the table itself.');
  if (sheet.recno === undefined)
    throw new UserError(`There is no row of ${sheet.area.alias} to add to. Add that first.`);
  sheet.standOnRow();
  const key = childKeyOf(link, sheet.row);
  await desk.session.wait('Looking for linked tables', folderLinks(desk.workspace, area.folder));
  const keepFocus = (): void => {
    if (desk.sheet?.children) desk.sheet.children.hasFocus = true;
  };
  await showLineForm(desk, { area, key: () => key, onSaved: keepFocus });
}
