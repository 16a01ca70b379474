// ACHOICE lets the user pick from a list, and ALERT from the answers to a message.
import { upper } from '../../../query/values/text.ts';
import { wrapText } from '../../../query/values/wrap-text.ts';
import { EDGES, type Region } from '../../console/screen.ts';
import type { Steps } from '../../steps.ts';
import { asText } from '../../values/datum.ts';
import { List } from '../../values/list.ts';
import { colorsIn } from '../colors.ts';
import { waitForKey } from '../keys.ts';
import type { Runtime } from '../runtime.ts';
import { itemsOf, textOr, valueText, wholeOr, type Argument } from '../values.ts';

const MODES = { idle: 0, hitTop: 1, hitBottom: 2, otherKey: 3, noItem: 4 };
const ANSWERS = { abort: 0, select: 1, goOn: 2, goToLetter: 3 };

/** Runs ACHOICE, and gives the number of the item that is picked, or 0. The list ends at its first empty element. */
export function* pickItem(
  runtime: Runtime,
  region: Region,
  [array, allowed, given, start, startRow]: readonly Argument[],
): Steps<number> {
  const { machine } = runtime;
  const [height, width] = [region.bottom - region.top + 1, region.right - region.left + 1];
  const decider = given?.type === 'O' || textOr(given, '').trim() !== '' ? given : undefined;
  const isOpen = (index: number): boolean =>
    (allowed instanceof List ? allowed.items[index] : allowed)?.value !== false;
  let index = Math.max(0, wholeOr(start, 1) - 1);
  let top = Math.max(0, index - wholeOr(startRow, 0));
  for (let mode: number | undefined, typed: string | undefined; ;) {
    const all = itemsOf(array).map((item) => textOr(item, ''));
    const items = all.slice(0, all.includes('') ? all.indexOf('') : undefined);
    const open = [...items.keys()].filter(isOpen);
    const from = (place: number): number => open.find((one) => one >= place) ?? open.at(-1) ?? -1;
    const upTo = (place: number): number => open.findLast((one) => one <= place) ?? open[0] ?? -1;
    const lettered = open.filter((one) => typed !== undefined && upper(items[one]!).startsWith(upper(typed)));
    index = lettered.find((one) => one > index) ?? lettered[0] ?? from(index);
    top = Math.max(0, Math.min(Math.max(top, index - height + 1), index, items.length - height));
    const screen = machine.output.drawn();
    for (let row = 0; row < height; row++) {
      const color =
        top + row === index
          ? screen.enhanced
          : items[top + row] && !isOpen(top + row)
            ? runtime.moreColors[2]
            : undefined;
      screen.sayAt(
        region.top + row,
        region.left,
        // The screen takes CHR(7) for the bell, but in a list it is the dot that a PC shows for that code.
        (items[top + row] ?? '').replaceAll('\x07', '•').padEnd(width).slice(0, width),
        color,
      );
    }
    screen.moveTo(region.top + index - top, region.left);
    if (index < 0) return (decider && (yield* runtime.invoke(decider, MODES.noItem, 0, 0)), 0);
    if (decider && mode !== undefined) {
      const answer = wholeOr(yield* runtime.invoke(decider, mode, index + 1, index - top), ANSWERS.goOn);
      if (answer === ANSWERS.abort || answer === ANSWERS.select) return answer && index + 1;
      [mode, typed] = [
        undefined,
        answer === ANSWERS.goToLetter ? String.fromCharCode(machine.entries.lastKey) : undefined,
      ];
      continue;
    }
    const { key, text } = yield* waitForKey(machine, 'ACHOICE');
    const edges = decider ? {} : { Home: from(0), End: upTo(Infinity) };
    const moves: Partial<Record<string, number>> = {
      ...edges,
      Up: upTo(index - 1),
      Down: from(index + 1),
      PgUp: upTo(index - height + 1),
      PgDn: from(index + height - 1),
      'Ctrl+PgUp': from(0),
      'Ctrl+PgDn': upTo(Infinity),
      'Ctrl+Home': from(top),
      'Ctrl+W': upTo(top + height - 1),
    };
    const next = moves[key];
    if (!decider && ['Enter', 'Esc', 'Left', 'Right'].includes(key)) return key === 'Enter' ? index + 1 : 0;
    mode =
      next === undefined
        ? MODES.otherKey
        : next !== index
          ? MODES.idle
          : key.endsWith('Up')
            ? MODES.hitTop
            : MODES.hitBottom;
    [index, typed, mode] = [next ?? index, decider ? undefined : text, key === '' ? undefined : mode];
  }
}

/** Runs ALERT, and gives the number of the answer, or 0 for Esc. A semicolon in the message starts a new line. */
export function* alert(
  { machine }: Runtime,
  message: Argument,
  given: Argument,
  colors: Argument,
): Steps<number> {
  const screen = machine.output.drawn();
  const listed = itemsOf(given).flatMap((item) => (textOr(item, '') === '' ? [] : ` ${asText(item)} `));
  const answers = listed.length > 0 ? listed : [' Ok '];
  const lines = valueText(message, machine.settings)
    .split(';')
    .flatMap((line) => Array.from(wrapText(line || ' ', 72), ({ start, end }) => line.slice(start, end)))
    .slice(0, 18);
  const answersWidth = answers.join('  ').length;
  const width = Math.max(answersWidth, ...lines.map((text) => text.length)) + 4;
  const [top, left] = [
    (screen.whole.bottom - lines.length - 3) >> 1,
    Math.max(0, (screen.whole.right + 1 - width) >> 1),
  ];
  const [color = 'W+/R', lit = 'W+/B'] = colorsIn(textOr(colors, ''));
  const [before, { row, column }] = [screen.saved(), screen];
  screen.box(
    { top, left, bottom: top + lines.length + 3, right: left + width - 1 },
    `${EDGES.single} `,
    color,
  );
  for (const [line, text] of lines.entries())
    screen.sayAt(top + 1 + line, left + ((width - text.length) >> 1), text, color);
  try {
    for (let index = 0; ;) {
      screen.moveTo(top + lines.length + 2, left + ((width - answersWidth) >> 1));
      for (const [number, answer] of answers.entries())
        screen.sayAt(
          screen.row,
          screen.column + (number > 0 ? 2 : 0),
          answer,
          number === index ? lit : color,
        );
      const { key, text } = yield* waitForKey(machine, 'ALERT');
      if (key === 'Enter' || key === 'Space' || key === 'Esc') return key === 'Esc' ? 0 : index + 1;
      const lettered = answers.findIndex(
        (answer) => text !== undefined && upper(answer.trim()).startsWith(upper(text)),
      );
      if (lettered >= 0) return lettered + 1;
      index =
        (index + answers.length + ({ Left: -1, 'Shift+Tab': -1, Right: 1, Tab: 1 }[key] ?? 0)) %
        answers.length;
    }
  } finally {
    screen.cells = before;
    screen.moveTo(row, column);
  }
}
