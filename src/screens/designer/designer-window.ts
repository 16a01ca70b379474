import { counted } from '../../base/wording.ts';
import { recordLengthOf } from '../../data/header.ts';
import { designOfField, keepsStorage, offerOf, type FieldDesign } from '../../data/structure/field-design.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import { Grid } from '../../widgets/grid.ts';
import type { Handlers, Layer, Places } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { MenuWindow } from '../session/menu-window.ts';
import type { Design } from './design.ts';
import { ADD_FIELDS, DESIGNER_MENU } from './designer-actions.ts';

const TITLES = ['', 'Field', 'Type', 'Width', 'Decimals', 'NULL', 'Change'];
const NUMBER_COLUMNS = [0, 3, 4];
const HELP = `Each line is a field. A first letter from the top line acts at once: A adds fields, R renames this one, T and W change its type and width.

Nothing happens to the table until you save. You are then told of every value that would be lost, and a backup is kept.`;

function changeOf(field: FieldDesign): string {
  if (!field.source) return 'new';
  const { name, type, length, decimals, isNullable } = designOfField(field.source);
  const was = [
    name !== field.name && name,
    !keepsStorage(field) && `${type} ${length}${decimals > 0 ? `.${decimals}` : ''}`,
    isNullable && !field.isNullable && 'NULL',
  ].filter(Boolean);
  return was.length > 0 ? `was ${was.join(', ')}` : '';
}

class DesignerWindow extends MenuWindow<Design> implements Layer {
  readonly screen = 'designer';
  readonly help = { title: 'The table designer', text: HELP };
  private readonly grid = new Grid();

  constructor(design: Design) {
    super(design.desk.session, DESIGNER_MENU, design);
    this.grid.column = 1;
  }

  get landmark(): string {
    return this.host.title;
  }

  get unsaved(): string | undefined {
    return this.host.hasChanges ? 'the design' : undefined;
  }

  handlers(): Handlers {
    return {
      ...this.menuHandlers({ 'design.save': 'Save', 'design.quit': 'Quit' }),
      ...this.host.scroller.handlers(),
    };
  }

  places(): Places {
    return this.host.scroller.placesNamed(this.host.fields.map(({ name }) => name));
  }

  status(): readonly string[] {
    const { fields } = this.host;
    return [counted(fields.length, 'field'), `${counted(recordLengthOf(fields), 'byte')} a record`];
  }

  draw(canvas: Canvas): void {
    const { title, family, fields, scroller } = this.host;
    drawMenuLine(canvas, this.entries, 'EDIT');
    canvas.write(1, 1, 'Type a first letter. Nothing changes until you save.');
    const inside = canvas.box(canvas.body, 'frame', `${title} ── ${family.title}`);
    const lines = fields.map((field, index) => [
      String(index + 1),
      field.name,
      offerOf(family, field)?.title ?? field.source?.kind.title ?? field.type,
      String(field.length),
      field.decimals > 0 ? String(field.decimals) : '',
      field.isNullable ? 'yes' : '',
      changeOf(field),
    ]);
    const columns = TITLES.map((heading, column) => ({
      title: heading,
      width:
        Math.max(heading.length, column === 1 ? 10 : 0, ...lines.map((line) => widthOf(line[column]!))) + 1,
      isNumber: NUMBER_COLUMNS.includes(column),
    }));
    const rows = scroller.visible(inside.height - 1).map((index) => ({
      cell: (column: number): string => lines[index]![column]!,
      isCurrent: index === scroller.index,
    }));
    this.grid.draw(canvas, inside, columns, rows);
    drawMoreArrows(canvas, inside, scroller);
  }
}

/** Shows the table designer until the user saves or leaves. */
export function showDesigner(design: Design): Promise<void> {
  const { session } = design.desk;
  return session.show((close) => {
    const window = new DesignerWindow(Object.assign(design, { close }));
    if (design.fields.length === 0) window.performOnceShown(ADD_FIELDS);
    return window;
  });
}
