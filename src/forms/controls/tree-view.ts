import type { Steps } from '../../language/steps.ts';
import { asText, asWhole } from '../../language/values/datum.ts';
import type { Members } from '../../language/values/instance.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { mapHandlers } from '../../widgets/layer.ts';
import { drawList } from '../../widgets/list-box.ts';
import { outlineOf } from '../../widgets/outline.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { Control, type DropPlace, type OwnCommand, type Shape } from '../control.ts';
import type { KeyActions } from '../part.ts';
import { listStyles } from './list-box.ts';
import { addItem, deleteItem, editLabel } from './tree-editing.ts';
import { loadTree, saveTree } from './tree-file.ts';
import { parentMembers, TreeItem, type Tree, type TreeParent } from './tree-item.ts';

/** Implements TREEVIEW. */
export class TreeView extends Control implements Tree {
  override readonly takesFocus = true;
  readonly children: TreeItem[] = [];
  private lines: { item: TreeItem; lead: string }[] = [];
  private readonly scroller = new Scroller(() => this.lines.length);
  selected: TreeItem | undefined;

  readonly usualSize = { width: 24, height: 8 };

  shape(): Shape {
    return { least: { width: Math.min(Math.floor(this.box.width), 10), height: 3 } };
  }

  draw(canvas: Canvas, area: Rectangle): void {
    const textOf = (index: number): string => {
      const { item, lead } = this.lines[index]!;
      return lead + (this.flag('checkBoxes') ? (item.flag('checked') ? '[X] ' : '[ ] ') : '') + item.label;
    };
    const { scroller, lines } = this;
    const inside = canvas.box(area, 'frame');
    drawList(canvas, inside, scroller, textOf, listStyles(this.hasFocus));
    for (const [row, index] of scroller.visible(inside.height).entries())
      if (index !== scroller.index && lines[index]!.item.flag('bold'))
        canvas.write(inside.x + 1, inside.y + row, textOf(index), 'heading', inside.width - 2);
  }

  override refresh(): void {
    this.lines = outlineOf(this.children);
    const index = this.lines.findIndex(({ item }) => item === this.selected);
    this.scroller.moveTo(index < 0 ? this.scroller.index : index);
    this.selected = this.lines[this.scroller.index]?.item;
  }

  override actions(): KeyActions {
    const { selected, scroller } = this;
    const mayEdit = this.flag('allowEditTree');
    const adding = mayEdit && {
      'form.insert': {
        run: () => addItem(this, selected?.owner ?? this),
        hint: selected ? undefined : 'Add an item',
      },
    };
    if (!selected) return { ...adding };

    const { isExpanded, children, owner } = selected;
    return {
      ...mapHandlers(
        scroller.handlers(),
        (move) => () => (move(), this.select(this.lines[scroller.index]!.item)),
      ),
      'move.right': {
        run: () => (isExpanded ? this.select(children[0] ?? selected) : this.expand(selected, true)),
        hint: 'Open',
      },
      'move.left': {
        run: () =>
          isExpanded
            ? this.expand(selected, false)
            : this.select(owner instanceof TreeItem ? owner : selected),
      },
      'dialog.accept': {
        run: () =>
          this.get('ONLEFTDBLCLICK') ? this.fire('onLeftDblClick') : this.expand(selected, !isExpanded),
      },
      ...(this.flag('allowEditLabels') && {
        'value.choices': { run: () => editLabel(selected), hint: 'Rename' },
      }),
      ...adding,
      ...(mayEdit && { 'text.delete': { run: () => deleteItem(selected) } }),
    };
  }

  override ownCommands(): OwnCommand[] {
    const { selected } = this;
    const mayEdit = this.flag('allowEditTree');
    const commands = [
      selected && this.flag('allowEditLabels') && { label: 'Rename', value: () => editLabel(selected) },
      mayEdit && { label: 'Add an item', value: () => addItem(this, selected?.owner ?? this) },
      selected && mayEdit && { label: 'Add an item under this one', value: () => addItem(this, selected) },
      selected && mayEdit && { label: 'Delete', value: () => deleteItem(selected) },
    ];
    return this.flag('disablePopup') ? [] : commands.flatMap((command) => command || []);
  }

  override dropPlaces(): DropPlace[] {
    return this.lines.map(({ item }, index) => ({ label: item.label, top: index + 1 }));
  }

  override *enterText(text: string): Steps {
    const { selected } = this;
    if (selected && '+-'.includes(text)) yield* this.expand(selected, text === '+');
    if (!selected || text !== ' ' || !this.flag('checkBoxes')) return;
    selected.put({ checked: !selected.flag('checked') });
    yield* this.fire('onCheckBoxClick');
  }

  *select(item: TreeItem): Steps {
    if (item === this.selected || !(yield* this.allows('canChange'))) return;
    item.reveal();
    this.selected = item;
    yield* this.fire('onChange');
  }

  protected override members(): Members {
    const count = ({ children }: TreeParent): number =>
      children.reduce((sum, child) => sum + 1 + count(child), 0);
    return {
      ...super.members(),
      ...parentMembers(this),
      selected: { get: () => this.selected },
      firstVisibleChild: { get: () => this.lines[this.scroller.top]?.item ?? this.children[0] },
      getItemByPos: (_, top) => outlineOf(this.children)[asWhole(top) - 1]?.item,
      streamChildren: (name) => saveTree(this, asText(name)),
      loadChildren: (name) => loadTree(this, asText(name)),
      count: () => count(this),
      visibleCount: () => outlineOf(this.children).length,
    };
  }

  private *expand(item: TreeItem, expanded: boolean): Steps {
    if (
      item.children.length === 0 ||
      item.isExpanded === expanded ||
      !(yield* this.allows('canExpand', item))
    )
      return;
    item.put({ expanded });
    yield* this.fire('onExpand', item);
  }
}
