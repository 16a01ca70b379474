import type { Steps } from '../../language/steps.ts';
import { Instance, type Members } from '../../language/values/instance.ts';
import { LimitError } from '../../query/limits.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { mapHandlers } from '../../widgets/layer.ts';
import { drawList } from '../../widgets/list-box.ts';
import { outlineOf } from '../../widgets/outline.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { Control, type Host, type Shape } from '../control.ts';
import { leaveParent, nameOfPart, type KeyActions } from '../part.ts';
import { listStyles } from './list-box.ts';

/** Describes the parent of a tree item, which is the tree or another item. */
interface TreeParent extends Instance {
  readonly children: TreeItem[];
}

function parentMembers({ children }: TreeParent): Members {
  return {
    firstChild: { get: () => children[0] },
    noOfChildren: { get: () => children.length },
    sortChildren: () => void children.sort((a, b) => a.text('text').localeCompare(b.text('text'))),
    releaseAllChildren: () => children.splice(0).forEach((child) => leaveParent(child)),
  };
}

const DEEPEST = 100;

/** Implements TREEITEM. */
export class TreeItem extends Instance {
  readonly children: TreeItem[] = [];
  readonly tree: TreeView;
  readonly level: number;

  constructor(readonly owner: TreeView | TreeItem) {
    super('TREEITEM');
    [this.tree, this.level] = owner instanceof TreeItem ? [owner.tree, owner.level + 1] : [owner, 1];
    if (this.level > DEEPEST) throw new LimitError(`A tree is nested past the limit of ${DEEPEST} levels.`);
    this.put({ text: '', checked: false, expanded: false, bold: false });
    owner.children.push(this);
  }

  get isExpanded(): boolean {
    return this.flag('expanded');
  }

  reveal(): void {
    if (this.owner instanceof TreeItem) this.owner.put({ expanded: true }).reveal();
  }

  protected override members(): Members {
    const { children: siblings } = this.owner;
    return {
      ...super.members(),
      ...parentMembers(this),
      name: { get: () => nameOfPart(this), set: (name) => void this.put({ name }) },
      level: { get: () => this.level },
      nextSibling: { get: () => siblings[siblings.indexOf(this) + 1] },
      prevSibling: { get: () => siblings[siblings.indexOf(this) - 1] },
      select: () => this.tree.select(this),
      ensureVisible: () => this.reveal(),
      setAsFirstVisible: () => this.reveal(),
      release: () => leaveParent(this, siblings),
    };
  }
}

/** Implements TREEVIEW. */
export class TreeView extends Control {
  override readonly takesFocus = true;
  readonly children: TreeItem[] = [];
  private lines: { item: TreeItem; lead: string }[] = [];
  private readonly scroller = new Scroller(() => this.lines.length);
  private selected: TreeItem | undefined;

  constructor(baseClassName: string, host: Host) {
    super(baseClassName, host);
    this.put({ checkBoxes: false }).declare('canChange onChange canExpand onExpand onCheckBoxClick');
  }

  readonly usualSize = { width: 24, height: 8 };

  shape(): Shape {
    return { least: { width: Math.min(Math.floor(this.box.width), 10), height: 3 } };
  }

  draw(canvas: Canvas, area: Rectangle): void {
    const textOf = (index: number): string => {
      const { item, lead } = this.lines[index]!;
      return (
        lead + (this.flag('checkBoxes') ? (item.flag('checked') ? '[X] ' : '[ ] ') : '') + item.text('text')
      );
    };
    drawList(canvas, canvas.box(area, 'frame'), this.scroller, textOf, listStyles(this.hasFocus));
  }

  override refresh(): void {
    this.lines = outlineOf(this.children);
    const index = this.lines.findIndex(({ item }) => item === this.selected);
    this.scroller.moveTo(index < 0 ? this.scroller.index : index);
    this.selected = this.lines[this.scroller.index]?.item;
  }

  override actions(): KeyActions {
    const { selected, scroller } = this;
    if (!selected) return {};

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
    };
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
      firstVisibleChild: { get: () => this.children[0] },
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
