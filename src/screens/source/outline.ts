// This file lists the procedures, classes, methods and objects of a program, and goes to the one that is picked.
import { isKeyword } from '../../language/source/keywords.ts';
import { logicalLines } from '../../language/source/lines.ts';
import type { Item } from '../../widgets/list-popup.ts';
import type { SourceEditor } from './source-editor.ts';

const HEAD =
  /^(?:(?:STAT\w*|INIT|EXIT|DEFI\w*|CREA\w*|PROT\w*|HIDD\w*)\s+)?(\w+)\s+([\w$:.\u00a1-\uffff-]+)/i;
const OBJECT = /^(?:this|form)\.([\w.]+)\s*=\s*NEW\s+(\w+)/i;
const KINDS = ['PROCEDURE', 'FUNCTION', 'METHOD', 'CLASS'];

/** Lists the parts of a program, each with the number of its first line. Members of a class are named after it. */
function outlineOf(source: string): Item<number>[] {
  const items: Item<number>[] = [];
  let owner: string | undefined;
  const add = (name: string, kind: string, line: number): void => {
    const label = owner === undefined ? name : `${owner}.${name}`;
    items.push({ label, aliases: [name], detail: `${kind}, line ${line}`, value: line });
  };
  for (const { text, number } of logicalLines(undefined, source)) {
    const [, word = '', name = ''] = HEAD.exec(text) ?? [];
    const kind = KINDS.find((one) => isKeyword(word.toUpperCase(), one) && !name.startsWith(':'));
    const [, object, className] = OBJECT.exec(text) ?? [];
    if (kind === 'CLASS' || /^END\s*(CLASS|DEFI)/i.test(text)) owner = undefined;
    if (kind) add(name, owner === undefined ? kind.toLowerCase() : 'method', number);
    else if (object && owner !== undefined) add(object, className!, number);
    if (kind === 'CLASS') owner = name;
  }
  return items;
}

/** Shows the outline of the program in the editor, with the cursor on the part that the caret is in. */
export async function showOutline({ area, session }: SourceEditor): Promise<void> {
  const items = outlineOf(area.text);
  const line = await session.pickUnderMenu('Outline', items, {
    help: 'Pick a procedure, a class, a method or an object to go to its first line. Type to narrow the list.',
    leadIfEmpty: 'This file has no procedures, functions or classes.',
    current: items.findLast(({ value }) => value <= area.lineNumber)?.value,
  });
  if (line !== undefined) area.goToLine(line);
}
