// A report's pages are counted once, and the body of each is laid out only when it is wanted.
import type { Job } from '../base/job.ts';
import { firstNot } from '../base/sort.ts';
import type { Entry } from './entries.ts';
import { ENTRIES_A_PACK } from './gather.ts';
import type { PackedList } from './packed-list.ts';
import type { Line } from './pages.ts';
import { Paginator, type BodyLayout, type Checkpoint } from './paginator.ts';

/** So many pages before the one that is wanted are kept, for a reader who goes backwards. */
const PAGES_KEPT = 8;

/** Gives the body of any page of a report. Run `measure` first, which sets `count`. */
export class PageBodies {
  count = 0;
  /** Holds a checkpoint for the start of each pack of entries. */
  private readonly checkpoints: Checkpoint[] = [];
  private readonly laidOut = new Map<number, Line[]>();
  private reading: { readonly paginator: Paginator; readonly firstPage: number; next: number } | undefined;

  constructor(
    private readonly layout: BodyLayout,
    private readonly entries: PackedList<Entry>,
  ) {}

  *measure(): Job {
    const { entries } = this;
    const paginator = new Paginator(this.layout);
    for (let index = 0; index < entries.length; index++) {
      if (index % ENTRIES_A_PACK === 0) {
        this.checkpoints.push(paginator.checkpoint);
        yield index / entries.length;
      }
      paginator.take(entries.at(index));
    }
    paginator.finish();
    this.count = paginator.pagesEnded;
  }

  at(page: number): readonly Line[] {
    const { entries, laidOut } = this;
    if (laidOut.has(page)) return laidOut.get(page)!;
    const reading = this.readingFor(page);
    for (const index of laidOut.keys()) if (Math.abs(page - index) > PAGES_KEPT) laidOut.delete(index);
    while (!laidOut.has(page) && reading.next < entries.length)
      reading.paginator.take(entries.at(reading.next++));
    if (!laidOut.has(page)) reading.paginator.finish();
    return laidOut.get(page) ?? [];
  }

  /** Goes on from the last page that was laid out, unless a checkpoint lies nearer. */
  private readingFor(page: number): NonNullable<typeof this.reading> {
    const { checkpoints, reading } = this;
    const number = Math.max(0, firstNot(checkpoints.length, (at) => checkpoints[at]!.pagesEnded < page) - 1);
    const next = number * ENTRIES_A_PACK;
    if (reading && reading.next >= next && page >= Math.max(reading.firstPage, reading.paginator.pagesEnded))
      return reading;
    const checkpoint = checkpoints[number]!;
    const firstPage = number === 0 ? 0 : checkpoint.pagesEnded + 1;
    const paginator = new Paginator(this.layout, (body, index) => {
      if (index >= firstPage) this.laidOut.set(index, body);
    });
    return (this.reading = { paginator: paginator.resume(checkpoint), firstPage, next });
  }
}
