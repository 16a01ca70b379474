// This file reads colour schemes in the notation of SET COLOR TO, such as `W+/B,W+/BG,B`.
import type { Role, Style } from './canvas.ts';

/** Holds the colours and the emphasis of a cell. */
export interface Look {
  /** A colour is one of the eight ANSI ones, or undefined for the terminal's own. */
  readonly foreground?: number | undefined;
  readonly background?: number | undefined;
  readonly isBright?: boolean;
  readonly isUnderlined?: boolean;
  readonly isInverse?: boolean;
}

/** Gives the look of each role. */
export type Scheme = Readonly<Record<Role, Look>> & { readonly isMonochrome?: true };

/** A colour's letters are its primaries, in any order. N is black and W is white. */
const PRIMARIES: Readonly<Record<string, number>> = { R: 1, G: 2, B: 4, W: 7 };
const [BLACK, RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN, WHITE] = [0, 1, 2, 3, 4, 5, 6, 7];

function colorOf(letters: string): number | undefined {
  return /[NRGBW]/.test(letters)
    ? [...letters].reduce((color, letter) => color | (PRIMARIES[letter] ?? 0), 0)
    : undefined;
}

/** Reads a pair such as W+/B. Blinking, written *, is accepted and left out. */
function lookOf(pair: string): Look | undefined {
  const [front = '', back = ''] = pair.toUpperCase().split('/');
  if (pair.trim() === '') return undefined;
  const marks = front + back;
  return {
    foreground: colorOf(front),
    background: colorOf(back),
    isBright: marks.includes('+'),
    isUnderlined: marks.includes('U'),
    isInverse: marks.includes('I'),
  };
}

/** A monochrome terminal keeps its own colours: a pair with a light background becomes inverse. */
function withoutColor(look: Look): Look {
  return {
    ...look,
    foreground: undefined,
    background: undefined,
    isInverse: look.isInverse || (look.background ?? BLACK) !== BLACK,
  };
}

/** Gives the looks of a program's source, in colours that can be read on the background of standard text. */
function sourceLooks(normal: Look): Record<'keyword' | 'literal' | 'comment', Look> {
  const { background = BLACK } = normal;
  const look = (foreground: number, isBright: boolean): Look => ({ ...normal, foreground, isBright });
  return [BLACK, BLUE, RED, MAGENTA].includes(background)
    ? { keyword: look(YELLOW, true), literal: look(GREEN, true), comment: look(CYAN, false) }
    : { keyword: look(BLUE, false), literal: look(RED, false), comment: look(MAGENTA, false) };
}

/**
 * Reads a list of colour pairs. They are for standard text, the selection, frames, headings, popups, the selection in
 * popups, and errors. Those left out are worked out from the first two.
 */
export function schemeOf(notation: string, isMonochrome: boolean): Scheme {
  const [normal = {}, selected = { isInverse: true }, border, heading, popup, popupSelected, error] = notation
    .split(',')
    .map(lookOf);
  const { background } = normal;
  const isBorderVisible =
    border?.foreground !== undefined && border.foreground !== (border.background ?? background);
  const window = popup ?? (isMonochrome ? normal : { foreground: BLACK, background: WHITE });
  const looks: Record<Role, Look> = {
    normal,
    selected,
    field: isMonochrome ? { ...normal, isUnderlined: true } : window,
    frame: isBorderVisible ? { ...border, background: border.background ?? background } : normal,
    heading: heading ?? {
      ...normal,
      foreground: background === BLACK || background === PRIMARIES.B ? YELLOW : normal.foreground,
      isBright: true,
    },
    popup: window,
    popupHeading:
      isMonochrome || popup ? { ...window, isBright: true } : { ...window, foreground: PRIMARIES.B },
    popupSelected: popupSelected ?? selected,
    error: error ?? { foreground: WHITE, background: RED, isBright: true },
    ...(isMonochrome
      ? { keyword: { ...normal, isBright: true }, literal: normal, comment: normal }
      : sourceLooks(normal)),
  };
  return isMonochrome
    ? {
        ...(Object.fromEntries(
          Object.entries(looks).map(([style, look]) => [style, withoutColor(look)]),
        ) as typeof looks),
        isMonochrome,
      }
    : looks;
}

/** A PC numbers its colours with blue as the lowest bit. */
const NUMBERED = ['N', 'B', 'G', 'BG', 'R', 'RB', 'GR', 'W'];

/** Gives the look of a style: the scheme's for a role, or else the colours that a program named. */
export function lookOfStyle(scheme: Scheme, style: Style): Look {
  if (!style.startsWith('color ')) return scheme[style as Role];
  const pair = style
    .slice('color '.length)
    .replace(/\d+/g, (number) => NUMBERED[Number(number) % 8] + (Number(number) > 7 ? '+' : ''));
  const {
    foreground = /[UI]/i.test(pair) ? WHITE : BLACK,
    background = BLACK,
    ...marks
  } = lookOf(pair) ?? {};
  const look = { ...marks, foreground, background };
  // A coloured background is only decoration, but a light one marks a field or a bar.
  return scheme.isMonochrome
    ? withoutColor({ ...look, background: foreground === BLACK || background === WHITE ? WHITE : BLACK })
    : look;
}
