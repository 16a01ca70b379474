// This file has the changes that the user makes to a tree: renaming, adding and deleting items.
import { excerpt } from '../../base/wording.ts';
import type { Steps } from '../../language/steps.ts';
import { datumOf } from '../../language/values/datum.ts';
import { Prompt } from '../../widgets/prompt.ts';
import { joinParent, Refusal } from '../part.ts';
import { TreeItem, type Tree, type TreeParent } from './tree-item.ts';

const HELP = 'Type the text of the item, and press Enter. Esc leaves the tree as it was.';

/** Asks for an item's text, and returns undefined if the user backs out. */
function askLabel({ host }: Tree, title: string, proposed: string): Steps<string | undefined> {
  const make = (done: (text: string | undefined) => void): Prompt =>
    new Prompt(
      { title, help: HELP, proposed },
      (text) => (text.trim() === '' ? 'Type some text, or press Esc.' : void done(text)),
      () => done(undefined),
    );
  return host.machine.user.wait(() => host.screen.show(make));
}

/** Gives an item the text that the user typed, or else the one that onEditLabel returns. */
function* setLabel(item: TreeItem, text: string): Steps {
  item.put({ text });
  const answer = yield* item.tree.fire('onEditLabel', text);
  if (answer?.type === 'C') item.put({ text: answer });
}

/** Lets the user change an item's text, if canEditLabel allows that. */
export function* editLabel(item: TreeItem): Steps {
  if (!(yield* item.tree.allows('canEditLabel'))) throw new Refusal('This item may not be renamed.');
  const text = yield* askLabel(item.tree, 'Rename the item', item.label);
  if (text !== undefined) yield* setLabel(item, text);
}

/** Asks for the text of a new item, and adds it: after the selected item if that has the same owner, or else last. */
export function* addItem(tree: Tree, owner: TreeParent): Steps {
  const { children } = owner;
  if (!(yield* tree.allows('canChange'))) throw new Refusal('The cursor may not leave this item.');
  const text = yield* askLabel(tree, 'New item', '');
  if (text === undefined) return;
  const place = children.indexOf(tree.selected!) + 1 || children.length;
  let number = children.length + 1;
  while (owner.has(`TREEITEM${number}`)) number++;
  const item = joinParent(new TreeItem(owner, tree), owner, datumOf(`TREEITEM${number}`)).put({ text });
  children.splice(place, 0, children.pop()!);
  item.reveal();
  tree.selected = item;
  yield* tree.fire('onChange');
  yield* setLabel(item, text);
}

/** Removes an item and those under it, once the user has agreed. */
export function* deleteItem(item: TreeItem): Steps {
  const { tree, children } = item;
  const { machine, screen } = tree.host;
  const question = `${excerpt(item.label)} is taken out of the tree${children.length > 0 ? ', with the items under it' : ''}.`;
  if (!(yield* machine.user.wait(() => screen.confirm('Delete this item?', question)))) return;
  item.release();
  tree.refresh();
  if (tree.selected) yield* tree.fire('onChange');
}
