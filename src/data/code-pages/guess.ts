// Guesses a code page by reading samples under each candidate and scoring how much they look like words.
// Detection libraries are made for web pages: they need long text and do not know the DOS pages.
import { alphabetScore, POINTS, type Score } from './alphabet-score.ts';
import { CANDIDATES, type Candidate } from './candidates.ts';
import { codePageNamed, REPLACEMENT, type CodePage } from './code-page.ts';
import { doubleByteScore } from './double-byte-score.ts';
import { sampleOf, SPOT_BYTES, type Sample } from './spots.ts';

/** Names the pages that a guess chooses among, which are also the ones offered to users. */
export const COMMON_PAGES: readonly string[] = ['utf-8', ...CANDIDATES.map(({ name }) => name)];

/** Says what another file of the same folder suggests about the code page. */
export interface NearbyFile {
  /** The file may be in any of these pages. The likeliest comes first. */
  readonly pages: readonly string[];
  readonly weight: number;
}

/** Reads the other files of a folder. It is called only when the text alone does not decide. */
export type FolderEvidence = () => readonly NearbyFile[];

const MOST_SPOTS = { own: 3000, nearby: 150 };
/**
 * The other files can add at most this many points. It is less than one letter earns over a sign in the middle of a
 * word.
 */
const FOLDER_POINTS = 4;
/** Another page needs this lead over 1252 in a table that is marked as ANSI. */
const LEAD_OVER_WESTERN = { points: 2, perSpot: 0.1 };
/** A stated page is held to be wrong only with this many words and different letters to go by, and with these shares and this lead for each spot. */
const PLAIN_CASE = { words: 4, letters: 3, faultsInBest: 0.15, faultsInStated: 0.2, lead: 2.2 };
const DRAWN_LINE_POINTS = 6;
const DOS_PAGE = /^cp(437|620|737|8[569]\d)$/;

interface Scored extends Score {
  readonly candidate: Candidate;
  /** Handicaps and the folder's points are multiplied by this, since a long text gathers more points by chance. */
  readonly scale: number;
}

/** Text in another page is almost never valid UTF-8. A field may end in the middle of a character, though. */
function isUtf8(samples: readonly Buffer[]): boolean {
  const text = samples.map((sample) => sample.toString('utf8').replace(/\ufffd$/, '')).join('');
  const high = text.replace(/[\0-\x7f]+/g, '');
  return high.length > 0 && high.split(REPLACEMENT).length - 1 <= high.length / 10;
}

function scored(sample: Sample, candidate: Candidate): Scored {
  const { name, writing } = candidate;
  const { points, faults } =
    typeof writing === 'string'
      ? alphabetScore(sample, codePageNamed(name), writing)
      : doubleByteScore(sample, writing, () => codePageNamed(name));
  const forDos = sample.drawnLines * DRAWN_LINE_POINTS + (sample.hasSoftBreaks ? POINTS.sign : 0);
  const scale = Math.max(1, Math.sqrt(sample.spots.length / SPOT_BYTES) / 3);
  return { candidate, faults, scale, points: points + (DOS_PAGE.test(name) ? forDos : 0) };
}

const afterHandicap = ({ points, candidate, scale }: Scored): number => points - candidate.handicap * scale;

function bestOf(scores: readonly Scored[], pointsOf: (one: Scored) => number): Scored {
  return scores.reduce((best, next) => (pointsOf(next) > pointsOf(best) ? next : best));
}

/** A file supports its own page fully, and by half the other pages of the same countries. */
function supportFor({ name, windowsPage }: Candidate, pages: readonly string[]): number {
  if (pages.includes(name)) return 1;
  return CANDIDATES.some((one) => one.name === pages[0] && one.windowsPage === windowsPage) ? 0.5 : 0;
}

/** Picks the best page. The folder is read only if several pages are so close that its points could decide. */
function winnerOf(scores: readonly Scored[], folder: FolderEvidence | undefined): Scored {
  const best = bestOf(scores, afterHandicap);
  const reach = FOLDER_POINTS * best.scale;
  const close = scores.filter((one) => afterHandicap(one) > afterHandicap(best) - reach);
  const files = close.length > 1 ? (folder?.() ?? []) : [];
  const total = files.reduce((sum, { weight }) => sum + weight, 0);
  return bestOf(close, (one) => {
    const support = files.reduce(
      (sum, { pages, weight }) => sum + weight * supportFor(one.candidate, pages),
      0,
    );
    // One file alone is weaker evidence than several that agree.
    return afterHandicap(one) + (reach * support) / (total + 0.5);
  });
}

/** Gives the page in which the samples read most like words. The folder's evidence decides between close ones. */
export function guessCodePage(samples: readonly Buffer[], folder?: FolderEvidence): CodePage {
  if (isUtf8(samples)) return codePageNamed('utf-8');
  const sample = sampleOf(samples, MOST_SPOTS.own);
  const scores = CANDIDATES.map((candidate) => scored(sample, candidate));
  return codePageNamed(winnerOf(scores, folder).candidate.name);
}

/** Gives the pages that fit a nearby file's text best, the likeliest first. Text that reads badly in all gives none. */
export function fittingPages(samples: readonly Buffer[]): string[] {
  if (isUtf8(samples)) return [];
  const sample = sampleOf(samples, MOST_SPOTS.nearby);
  const scores = CANDIDATES.map((candidate) => scored(sample, candidate));
  const best = bestOf(scores, afterHandicap);
  if (best.points < POINTS.common) return [];
  const alike = scores.filter((one) => one !== best && one.points >= best.points);
  return [best, ...alike].map(({ candidate }) => candidate.name);
}

/** Holds the guess for a table that is marked as ANSI. */
export interface WindowsGuess {
  readonly page: CodePage;
  /** True if the text reads well as 1252, and no better in any other page. */
  readonly isPlainlyWestern: boolean;
}

/** Guesses among UTF-8 and the Windows pages. Text stays 1252 unless it has faults there and is clearly better elsewhere. */
export function guessWindowsPage(samples: readonly Buffer[], folder?: FolderEvidence): WindowsGuess {
  if (isUtf8(samples)) return { page: codePageNamed('utf-8'), isPlainlyWestern: false };
  const sample = sampleOf(samples, MOST_SPOTS.own);
  const spots = sample.spots.length / SPOT_BYTES;
  const scores = CANDIDATES.filter(({ name, windowsPage }) => name === windowsPage).map((candidate) =>
    scored(sample, candidate),
  );
  const western = scores[0]!;
  const needed = western.points + LEAD_OVER_WESTERN.points + LEAD_OVER_WESTERN.perSpot * spots;
  const rivals = scores.filter((one) => one.faults < western.faults && afterHandicap(one) > needed);
  const winner = rivals.length > 0 ? winnerOf(rivals, folder) : western;
  return {
    page: codePageNamed(winner.candidate.name),
    isPlainlyWestern: bestOf(scores, afterHandicap) === western && western.faults <= spots / 4,
  };
}

/**
 * Gives the page that a text is plainly in, if it is plainly not in the `stated` one. It asks for far more evidence than a
 * guess does, since it goes against the table's own word.
 */
export function pageInsteadOf(stated: string | undefined, samples: readonly Buffer[]): string | undefined {
  const sample = sampleOf(samples, MOST_SPOTS.own);
  const spots = sample.spots.length / SPOT_BYTES;
  const letters = new Set(sample.words.join('').match(/[\x80-\xff]/g));
  if (sample.words.length < PLAIN_CASE.words || letters.size < PLAIN_CASE.letters) return undefined;
  if (isUtf8(samples)) return stated === 'utf-8' ? undefined : 'utf-8';
  const scores = CANDIDATES.map((candidate) => scored(sample, candidate));
  const best = bestOf(scores, afterHandicap);
  if (best.faults > PLAIN_CASE.faultsInBest * spots || best.candidate.name === stated) return undefined;
  if (stated === undefined || stated === 'utf-8') return best.candidate.name;
  const own = scores.find(({ candidate }) => candidate.name === stated);
  const isPlain =
    own &&
    own.faults >= PLAIN_CASE.faultsInStated * spots &&
    best.points - own.points >= PLAIN_CASE.lead * spots;
  return isPlain ? best.candidate.name : undefined;
}
