// streamChildren() saves a tree's items as JSON, and loadChildren() reads them back. docs/form-editing.md has the format.
import { basename } from 'node:path';
import { finish, stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import { outputPath } from '../../language/clauses/destination.ts';
import { datumOf } from '../../language/values/datum.ts';
import { joinParent, nameOfPart } from '../part.ts';
import { DEEPEST_ITEM, releaseChildren, TreeItem, type Tree, type TreeParent } from './tree-item.ts';

const VERSION = 1;
/** These properties say what an item is, and so are not taken from a file. */
const NOT_SAVED = ['NAME', 'CLASSNAME', 'PARENT'];

type SavedValue = string | number | boolean;

interface SavedItem {
  readonly name: string;
  readonly properties: Readonly<Record<string, SavedValue>>;
  readonly items: readonly SavedItem[];
}

/** An item's texts, numbers and logical values are saved, those that a program has added too, unless they are the defaults. */
function savedItem(item: TreeItem): SavedItem {
  const properties = [...item.properties].flatMap(([name, datum]): [string, SavedValue][] => {
    const isPlain = datum?.type === 'C' || datum?.type === 'N' || datum?.type === 'L';
    const isWanted =
      isPlain && !NOT_SAVED.includes(name) && datum.value !== item.memberList.get(name)?.default;
    return isWanted ? [[name.toLowerCase(), datum.value as SavedValue]] : [];
  });
  const name = nameOfPart(item);
  return {
    name: item.owner.properties.get(name.toUpperCase()) === item ? name : '',
    properties: { ...Object.fromEntries(properties), text: item.label },
    items: item.children.map(savedItem),
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function areItems(items: unknown, level: number): items is SavedItem[] {
  const isValue = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);
  const isItem = (item: unknown): boolean =>
    level <= DEEPEST_ITEM &&
    isRecord(item) &&
    typeof item.name === 'string' &&
    isRecord(item.properties) &&
    Object.values(item.properties).every(isValue) &&
    areItems(item.items, level + 1);
  return Array.isArray(items) && items.every(isItem);
}

function itemsIn(text: string, name: string): readonly SavedItem[] {
  const damaged = new UserError(
    `${name} does not hold a tree. Name a file that streamChildren() wrote in dbfdesk.`,
  );
  let saved: unknown;
  try {
    saved = JSON.parse(text);
  } catch {
    throw damaged;
  }
  if (!isRecord(saved) || saved.kind !== 'tree' || typeof saved.version !== 'number') throw damaged;
  if (saved.version > VERSION)
    throw new UserError(`${name} was saved by a later dbfdesk. Upgrade to read it.`);
  if (saved.version !== VERSION || !areItems(saved.items, 1)) throw damaged;
  return saved.items;
}

function addItems(tree: Tree, owner: TreeParent, saved: readonly SavedItem[]): void {
  for (const { name, properties, items } of saved) {
    const isFree = !owner.has(name.trim().toUpperCase());
    const item = joinParent(new TreeItem(owner, tree), owner, datumOf(isFree ? name : ''));
    item.put(
      Object.fromEntries(
        Object.entries(properties).filter(([key]) => !NOT_SAVED.includes(key.toUpperCase())),
      ),
    );
    addItems(tree, item, items);
  }
}

/** Writes all the items of a tree to a file, whole or not at all. */
export function saveTree(tree: Tree, name: string): void {
  const { machine } = tree.host;
  const text = JSON.stringify({ kind: 'tree', version: VERSION, items: tree.children.map(savedItem) });
  const path = outputPath(machine, name, '');
  finish(
    writeWholeFile(machine.workspace.access, path, true, (output) =>
      stepless(() => output.text(`${text}\n`)),
    ),
  );
}

/** Replaces the items of a tree with those in a file. If the file cannot be read, the tree stays as it was. */
export function loadTree(tree: Tree, name: string): void {
  const { folders } = tree.host.machine;
  const path = folders.existing(name, [], 'file');
  const items = itemsIn(folders.files.readText(path), basename(path));
  releaseChildren(tree);
  addItems(tree, tree, items);
  tree.refresh();
}
