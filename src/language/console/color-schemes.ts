// FoxPro colours each window, popup and menu by a numbered scheme, which is a list of ten colour pairs.
import { UserError } from '../../base/user-error.ts';

const MOST_SCHEMES = 24;
/** The schemes that FoxPro for DOS starts with. Those past the last are like the first. */
const STARTING = [
  'W+/B,W+/BG,GR+/B,GR+/B,R+/B,W+/GR,GR+/RB,N+/N,GR+/B,R+/B,+',
  'BG/W,N/W,N/W,B/W,W/N,N/BG,W+/W,N+/N,B/W,W/N,+',
  'BG/W,N/W,BG/N,BG/N,BG/N,N/BG,W+/W,N+/N,BG/N,BG/N,+',
  'BG/W,N/W,N/W,B/W,W/N,N/BG,W+/W,N+/N,B/W,W/N,+',
  'W+/RB,W+/BG,W+/RB,W+/RB,W/RB,W+/B,GR+/RB,N+/N,W+/RB,W/RB,+',
  'W/BG,W+/BG,W+/RB,W+/RB,W/RB,W+/B,BG+/BG,N+/N,W+/RB,W/RB,+',
  'GR+/R,W+/W,GR+/R,W+/R,W/R,W+/N,GR+/R,N+/N,W+/R,W/R,+',
  'W+/BG,W+/W,GR+/W,GR+/W,N+/W,W+/GR,BG+/BG,N+/N,B/BG,W/BG,+',
  'W/BG,W+/BG,B/BG,GR+/W,N+/W,W+/GR,W+/B,N+/N,W+/B,W/B,+',
  'W+/BG,GR+/B,GR+/W,GR+/W,N+/W,GR+/GR,W+/B,N+/N,W+/BG,W/BG,+',
];

/** Lays a list of colour pairs over another. A pair that is left out keeps the one beneath. */
export function overlaid(beneath: string, given: string): string {
  const pairs = given.replaceAll(' ', '').toUpperCase().split(',');
  return beneath
    .split(',')
    .map((pair, index) => pairs[index] || pair)
    .join(',');
}

/** The colour schemes of a program, with the changes that SET COLOR OF SCHEME has made. */
export class ColorSchemes {
  private readonly changed = new Map<number, string>();

  get(number: number): string {
    if (!(number >= 1 && number <= MOST_SCHEMES))
      throw new UserError(`There is no colour scheme ${number}. They run from 1 to ${MOST_SCHEMES}.`);
    return this.changed.get(number) ?? STARTING[number - 1] ?? STARTING[0]!;
  }

  /** Changes the pairs that are given. Empty text restores the scheme. */
  set(number: number, colors: string): void {
    if (colors.trim() === '') this.changed.delete(number);
    else this.changed.set(number, overlaid(this.get(number), colors));
  }
}
