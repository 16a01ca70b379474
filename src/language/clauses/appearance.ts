// The clauses that say how something is drawn: its place, its colours and its border.
import { stepless } from '../../base/job.ts';
import { EDGES, ENHANCED, type Region, type Screen } from '../console/screen.ts';
import { valuesOf, type Formula } from '../expressions/formula.ts';
import { FLAG, FORMULA, FORMULAS, type Read, type Reader } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { asText, asWhole } from '../values/datum.ts';

export type Colors = () => Steps<string>;

export function* regionOf(corners: readonly Formula[], { whole }: Screen): Steps<Region> {
  const [top = 0, left = 0, bottom = whole.bottom, right = whole.right] = (yield* valuesOf(corners)).map(
    asWhole,
  );
  return { top, left, bottom, right };
}

export function readPoint(reader: Reader): Formula[] {
  const row = reader.formula();
  reader.expectSign(',');
  return [row, reader.formula()];
}

/** Colours may be written bare, as in W+/B. A scheme or an RGB() pair leaves the usual ones. */
export function readColors(reader: Reader): Colors {
  const scheme = reader.word('SCHEME') && reader.formulas();
  const bare = scheme ? '' : reader.match(/^(?:RGB\([^)]*\)|[NBGRWUIX+*/,\s-]|\d)*(?![\w("'[])/i)?.trim();
  const formula = scheme || bare || reader.isDone ? undefined : reader.formula();
  return () => (formula ? formula.asText() : stepless(() => bare?.replace(/RGB\([^)]*\)/gi, '') ?? ''));
}

export function* firstColor(colors: Colors | undefined): Steps<string | undefined> {
  return colors && (yield* colors()).split(',').find((pair) => pair.trim() !== '');
}

export function setColors(screen: Screen, colors: string): void {
  const [standard = '', enhanced = ''] = colors.replaceAll(' ', '').split(',');
  if (colors.trim() === '') [screen.standard, screen.enhanced] = ['', ENHANCED];
  if (standard !== '') screen.standard = standard;
  if (enhanced !== '') screen.enhanced = enhanced;
}

/** FoxPro for Windows adds the last three, which mean nothing on a terminal. */
export const APPEARANCE = { COLOR: readColors, FONT: FORMULAS, STYLE: FORMULA, PEN: FORMULAS };
export const BORDER = { DOUBLE: FLAG, PANEL: FLAG, SYSTEM: FLAG, NONE: FLAG, operand: FORMULAS };

/** A border of one's own lists the top, bottom, left and right, and then the corners. One character does for all. */
export function* edgesOf({ DOUBLE, PANEL, NONE, operand }: Read<typeof BORDER>): Steps<string> {
  if (!operand) return NONE ? '' : DOUBLE ? EDGES.double : PANEL ? EDGES.panel : EDGES.single;
  const own = (yield* valuesOf(operand)).map((one) =>
    one?.type === 'N' ? '█' : asText(one).charAt(0) || ' ',
  );
  return [4, 0, 5, 3, 7, 1, 6, 2].map((index) => own[index] ?? own[0]).join('');
}

/** Clauses that are one word each, and have nothing to act on here. */
export function ignoredWords(words: string): Record<never, never> {
  return Object.fromEntries(words.split(' ').map((word) => [word, FLAG]));
}
