// Clipper keeps five colours: for text, entry fields, the border, the background, and fields that are not being edited.
import { ENHANCED, type Screen } from '../console/screen.ts';
import type { Runtime } from './runtime.ts';

const NAMES = ['N', 'B', 'G', 'BG', 'R', 'RB', 'GR', 'W'];
const [USUAL_TEXT, USUAL_FIELD] = [0x07, 0x70];

function numberOf(name: string): number {
  if (/\d/.test(name)) return parseInt(name.replace(/\D/g, '')) & 15;
  const bits = { B: 1, U: 1, G: 2, R: 4, W: 7 };
  return name.includes('GR') || name.includes('RG')
    ? 6
    : Object.entries(bits).reduce((sum, [letter, bit]) => sum | (name.includes(letter) ? bit : 0), 0);
}

/** Gives the byte that a PC's screen keeps for a colour such as W+/B. */
export function attributeOf(color: string): number {
  if (color === '') return USUAL_TEXT;
  if (color === ENHANCED || /^\s*I/i.test(color)) return USUAL_FIELD;
  const [front = '', back = ''] = color.toUpperCase().split('/');
  return (
    numberOf(front) | (color.includes('+') ? 8 : 0) | (numberOf(back) << 4) | (color.includes('*') ? 128 : 0)
  );
}

function nameOf(attribute: number): string {
  return `${NAMES[attribute & 7]}${attribute & 8 ? '+' : ''}/${NAMES[(attribute >> 4) & 7]}${attribute & 128 ? '*' : ''}`;
}

/** Gives the colour of a byte. White on black stands for the terminal's own colours. */
export function colorOf(attribute: number): string {
  return attribute === USUAL_TEXT ? '' : attribute === USUAL_FIELD ? ENHANCED : nameOf(attribute);
}

/** Gives the colours of a list such as W/B,N/W, in the form that a screen takes. One that is left out is undefined. */
export function colorsIn(list: string): (string | undefined)[] {
  return list.split(',').map((color) => (color.trim() === '' ? undefined : colorOf(attributeOf(color))));
}

/** Gives the colours in use, as SETCOLOR does. */
export function colorList({ machine, moreColors, selectedFrom }: Runtime): string {
  const { standard, enhanced } = machine.output.screen;
  return (
    selectedFrom ?? [standard, enhanced, ...moreColors].map((color) => nameOf(attributeOf(color))).join(',')
  );
}

/** Sets the colours. Fields that are not being edited look like the others unless the list has a fifth colour. */
export function setColorList(runtime: Runtime, list: string): void {
  const screen: Screen = runtime.machine.output.screen;
  const [standard, enhanced, border, background, unselected] = colorsIn(
    list.trim().replace(/^["']|["']$/g, '') || 'W/N,N/W,N/N,N/N',
  );
  const [oldBorder, oldBackground, oldUnselected] = runtime.moreColors as [string, string, string];
  [screen.standard, screen.enhanced] = [standard ?? screen.standard, enhanced ?? screen.enhanced];
  runtime.moreColors = [
    border ?? oldBorder,
    background ?? oldBackground,
    unselected ?? enhanced ?? oldUnselected,
  ];
  runtime.selectedFrom = undefined;
}
