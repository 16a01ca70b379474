// These clauses say how something is drawn: its place, its colours and its border.
import { stepless } from '../../base/job.ts';
import { EDGES, ENHANCED, type Region, type Screen } from '../console/screen.ts';
import { valuesOf, type Formula } from '../expressions/formula.ts';
import { FLAG, FORMULA, FORMULAS, type Read, type Reader } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { asText, asWhole, type Datum } from '../values/datum.ts';

/** Evaluates a COLOR clause to its text, such as W+/B,N/W. */
export type Colors = () => Steps<string>;

/** Gives the region with this top, left, bottom and right. Those that are missing are the screen's edges. */
export function regionIn({ whole }: Screen, corners: readonly Datum[]): Region {
  const [top = 0, left = 0, bottom = whole.bottom, right = whole.right] = corners.map(asWhole);
  return { top, left, bottom, right };
}

/** Evaluates the corners of a region, as `regionIn` takes them. */
export function* regionOf(corners: readonly Formula[], screen: Screen): Steps<Region> {
  return regionIn(screen, yield* valuesOf(corners));
}

/** Reads a row and a column, with a comma between them. */
export function readPoint(reader: Reader): Formula[] {
  const row = reader.formula();
  reader.expectSign(',');
  return [row, reader.formula()];
}

/** Reads colours, which may be written without quotes, as in W+/B. RGB() leaves the usual colours, and so does a scheme outside FoxPro. */
export function readColors(reader: Reader): Colors {
  const { output, dialect, settings } = reader.machine;
  const scheme = reader.word('SCHEME') && reader.formulas();
  if (scheme && dialect.drawsAsFoxPro && settings.display !== 'mono')
    return function* () {
      return output.desktop.schemes.get(yield* scheme[0]!.asWhole());
    };
  const bare = scheme ? '' : reader.match(/^(?:RGB\([^)]*\)|[NBGRWUIX+*/,\s-]|\d)*(?![\w("'[])/i)?.trim();
  const formula = scheme || bare || reader.isDone ? undefined : reader.formula();
  return () => (formula ? formula.asText() : stepless(() => bare?.replace(/RGB\([^)]*\)/gi, '') ?? ''));
}

/** Gives the first colour pair of a COLOR clause, if there is one. */
export function* firstColor(colors: Colors | undefined): Steps<string | undefined> {
  return colors && (yield* colors()).split(',').find((pair) => pair.trim() !== '');
}

/** Sets the colours of a screen's text and entry fields. Empty text restores the usual ones. */
export function setColors(screen: Screen, colors: string): void {
  const [standard = '', enhanced = ''] = colors.replaceAll(' ', '').split(',');
  if (colors.trim() === '') [screen.standard, screen.enhanced] = ['', ENHANCED];
  if (standard !== '') screen.standard = standard;
  if (enhanced !== '') screen.enhanced = enhanced;
}

/** The clauses that most drawing commands take. All but COLOR come from FoxPro for Windows, and are ignored. */
export const APPEARANCE = {
  COLOR: readColors,
  ...ignoredWords('FONT PEN', FORMULAS),
  ...ignoredWords('STYLE PATTERN', FORMULA),
};
/** The clauses that choose the border of a box or a window. */
export const BORDER = { DOUBLE: FLAG, PANEL: FLAG, SYSTEM: FLAG, NONE: FLAG, operand: FORMULAS };

/**
 * Gives a border's characters for `Screen.box`. A program lists its own as top, bottom, left, right and then the
 * corners, or gives one for all. `usual` is the border of a command that names none.
 */
export function* edgesOf(
  { DOUBLE, PANEL, NONE, operand }: Read<typeof BORDER>,
  usual: string = EDGES.single,
): Steps<string> {
  if (!operand) return NONE ? '' : DOUBLE ? EDGES.double : PANEL ? EDGES.panel : usual;
  const own = (yield* valuesOf(operand)).map((one) =>
    one?.type === 'N' ? '█' : asText(one).charAt(0) || ' ',
  );
  return [4, 0, 5, 3, 7, 1, 6, 2].map((index) => own[index] ?? own[0]).join('');
}

/** Makes clauses that are accepted and have no effect. `read` reads what follows each word, which by default is nothing. */
export function ignoredWords(words: string, read: (reader: Reader) => unknown = FLAG): Record<never, never> {
  const clauseOf = (word: string) => (reader: Reader) => {
    reader.noEffect(`The clause ${word}`);
    return read(reader);
  };
  return Object.fromEntries(words.split(' ').map((word) => [word, clauseOf(word)]));
}
