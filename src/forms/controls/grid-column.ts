import { asRowField, type RowField } from '../../language/rowsets/row-field.ts';
import { Instance, type Members } from '../../language/values/instance.ts';
import type { GridColumn } from '../../widgets/grid.ts';
import { widthOf } from '../../widgets/text-width.ts';
import type { Host } from '../control.ts';
import { linkToField } from '../links.ts';
import { Part } from '../part.ts';
import { ComboBox } from './combo-box.ts';
import { EntryField, valueText } from './entry-field.ts';

const WIDEST = 40;

/** Implements GRIDCOLUMN. Its cells are edited through its editorControl, which lies on no form. */
export class FormColumn extends Part {
  editor: EntryField;
  readonly usualSize = { width: 12, height: 1 };
  private readonly heading = new Instance('HEADINGCONTROL').put({ value: '' });

  constructor(private readonly host: Host) {
    super('GRIDCOLUMN');
    this.editor = new EntryField('ENTRYFIELD', host).put({ parent: this });
    this.put({ headingControl: this.heading });
  }

  get rowField(): RowField | undefined {
    return this.editor.link?.rowField;
  }

  /** Returns the column's text for the rowset's current row. */
  get cell(): string {
    const { editor, host } = this;
    return valueText(editor.link?.get() ?? null, editor.picture, host.machine.settings).trim();
  }

  /**
   * Returns the title and the width. Form designers measure in a narrower letter than a terminal has, so a column is
   * made no wider than its values can be.
   */
  shapeFor(cells: readonly string[]): GridColumn {
    const { rowField, editor } = this;
    const field = editor.link?.field;
    const title = this.heading.text('value').trim() || (rowField?.text('fieldName') ?? '');
    const isNumber = field ? field.kind.valueType === 'N' : editor.link?.get()?.type === 'N';
    const widest = Math.max(widthOf(title), ...cells.map(widthOf), field?.kind.valueType === 'D' ? 10 : 1);
    const natural = Math.max(widest, field && !field.kind.isMemo ? field.length : 0);
    const width = Math.min(natural, Math.round(this.geometry.cells('width') ?? WIDEST));
    return { title, isNumber, width: isNumber ? Math.max(width, widest) : Math.max(1, width) };
  }

  linkTo(rowField: RowField): this {
    if (rowField.lookup && !(this.editor instanceof ComboBox))
      this.editor = new ComboBox('COMBOBOX', this.host).put({ parent: this });
    this.editor.link = linkToField(rowField);
    return this.put({ dataLink: rowField });
  }

  protected override members(): Members {
    return {
      ...super.members(),
      editorControl: { get: () => this.editor },
      dataLink: { get: () => this.rowField, set: (field) => void this.linkTo(asRowField(field)) },
    };
  }
}
