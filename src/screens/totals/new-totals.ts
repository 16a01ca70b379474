// This file asks a new question for totals of the rows on screen.
import type { Figure, GroupKey } from '../../workspace/totals/question.ts';
import type { Desk } from '../desk/desk.ts';
import { askFigure, askKey, askList } from './ask-parts.ts';
import { askKeysFor, warnOfSharedNames } from './parent-keys.ts';
import { showSummaryOfRows } from './show-summary.ts';

const MOST_TOP = 1_000_000;

/** Asks how many groups are to stay. */
export function askHowMany({ session }: Desk): Promise<number | undefined> {
  const prompt = {
    title: 'How many?',
    help: 'Groups that tie for the last place all stay, so there may be more rows than this.',
    proposed: '10',
    placement: session.underMenu(),
  };
  return session.askWholeNumber(prompt, 1, MOST_TOP);
}

/** Asks for keys and figures, and shows a row for each group. */
export async function groupRows(desk: Desk): Promise<void> {
  const keys = await askList<GroupKey>((earlier) =>
    askKey(desk, earlier.length === 0 ? { title: 'Group by' } : { title: 'Then by', last: 'Nothing more' }),
  );
  if (!keys) return;
  const figures = await askList<Figure>((earlier) =>
    askFigure(
      desk,
      earlier.length === 0 ? { title: 'For each group' } : { title: 'And also', last: 'Nothing more' },
    ),
  );
  if (!figures) return;
  await warnOfSharedNames(desk, keys);
  await showSummaryOfRows(desk, { kind: 'totals', keys, figures });
}

/** Asks for a key down the side, a key across the top and a figure, and shows their cross-tab. */
export async function crossTabulate(desk: Desk): Promise<void> {
  const down = await askKey(desk, { title: 'A row for each' });
  const across = down && (await askKey(desk, { title: 'A column for each' }));
  const figure = across && (await askFigure(desk, { title: 'In each cell' }));
  if (!down || !across || !figure) return;
  await warnOfSharedNames(desk, [down, across]);
  await showSummaryOfRows(desk, { kind: 'totals', keys: [down], across, figures: [figure] });
}

/** Asks for a key, a figure and a number, and shows the groups whose figure is highest. */
export async function showBest(desk: Desk): Promise<void> {
  const key = await askKey(desk, { title: 'The best of' });
  const keys = key && (await askKeysFor(desk, key));
  const figure = keys && (await askFigure(desk, { title: 'Best by' }));
  const count = figure && (await askHowMany(desk));
  if (keys && figure && count)
    await showSummaryOfRows(desk, {
      kind: 'totals',
      keys,
      figures: [figure],
      top: { count, figure: 0 },
    });
}
