import type { Steps } from '../../language/steps.ts';
import type { Instance, Members } from '../../language/values/instance.ts';
import { ListedInstance } from '../../language/values/member-list.ts';
import { LimitError } from '../../query/limits.ts';
import type { Host } from '../control.ts';
import { membersOfClass } from '../members/index.ts';
import { captionText, leaveParent, nameOfPart } from '../part.ts';

/** Describes the parent of a tree item, which is the tree or another item. */
export interface TreeParent extends Instance {
  readonly children: TreeItem[];
}

/** Describes what items need of the tree that shows them. */
export interface Tree extends TreeParent {
  readonly host: Host;
  /** This is the item under the cursor. */
  selected: TreeItem | undefined;
  /** Moves the cursor to an item, and fires the events of that move. */
  select(item: TreeItem): Steps;
  /** Works out the lines anew, after items were added or removed. */
  refresh(): void;
}

/** Items are nested at most this deep. */
export const DEEPEST_ITEM = 100;

/** Removes all the items under a tree or an item. */
export function releaseChildren({ children }: TreeParent): void {
  const [first] = children;
  const gone = new Set<unknown>(children.splice(0));
  for (const [name, value] of first?.owner.properties ?? [])
    if (gone.has(value)) first!.owner.properties.delete(name);
}

/** Returns the members that a tree and its items have in common. */
export function parentMembers(parent: TreeParent): Members {
  const { children } = parent;
  return {
    firstChild: { get: () => children[0] },
    noOfChildren: { get: () => children.length },
    sortChildren: () => void children.sort((a, b) => a.label.localeCompare(b.label)),
    releaseAllChildren: () => releaseChildren(parent),
  };
}

/** Implements TREEITEM. */
export class TreeItem extends ListedInstance {
  readonly children: TreeItem[] = [];
  readonly level: number;

  constructor(
    readonly owner: TreeParent,
    readonly tree: Tree,
  ) {
    super('TREEITEM', membersOfClass('TREEITEM'));
    this.level = owner instanceof TreeItem ? owner.level + 1 : 1;
    if (this.level > DEEPEST_ITEM)
      throw new LimitError(`A tree is nested past the limit of ${DEEPEST_ITEM} levels.`);
    owner.children.push(this);
  }

  get label(): string {
    return captionText(this, this.tree.host.machine);
  }

  get isExpanded(): boolean {
    return this.flag('expanded');
  }

  reveal(): void {
    if (this.owner instanceof TreeItem) this.owner.put({ expanded: true }).reveal();
  }

  release(): void {
    leaveParent(this, this.owner.children);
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
      release: () => this.release(),
    };
  }
}
