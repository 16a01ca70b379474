// This file walks through a table's file without trusting that the records lie where the header says. Where records stop
// making sense, it looks for the offset at which they make sense again, and then goes back to where that began.
import type { Job } from '../../../base/job.ts';
import { END_OF_FILE } from '../../../data/record-count.ts';
import { FAULT_COST, type RecordJudge } from './record-judge.ts';
import { RecordPattern } from './record-pattern.ts';
import { withSingleShift } from './single-shift.ts';
import type { Stretch } from './stretch.ts';

/** This many records in a row must agree on a new offset. */
const WINDOW = 5;
/** After this many records with a bad value that no shift explains, only one in this many is looked into. */
const PATIENCE = 64;
/** The way back from a shift ends once the records have fitted their old places better by this much. */
const GIVE_UP = 10 * FAULT_COST;
/** A record beside a gap is compared with this many of its neighbours. */
const NEIGHBOURS = 8;
/** A pattern is learnt from at most this many records on one side of a gap, and needs at least `LEAST_SAMPLE`. */
const SAMPLE = 32;
const LEAST_SAMPLE = 3;
/** A gap is moved by at most this many records. */
const REACH = 2;
/** A gap is moved only if that makes the records less odd by this many bits. */
const LEAST_GAIN = 20;
const RECORDS_A_STEP = 2048;
/** Padding after the end mark fills up a sector or a cluster, so it is no longer than this. */
const LONGEST_PADDING = 32 * 1024;

/** Drops the stretches that have become empty, and makes one of two gaps that now touch. */
function joined(stretches: readonly Stretch[]): Stretch[] {
  const kept: Stretch[] = [];
  for (const stretch of stretches.filter(({ start, end }) => end > start)) {
    const last = kept.at(-1);
    if (last?.kind === 'junk' && stretch.kind === 'junk') last.end = stretch.end;
    else kept.push(stretch);
  }
  return kept;
}

class RecordFinder {
  private stretches: Stretch[] = [];
  private position: number;
  private hasShifted = false;
  private unexplained = 0;
  private readonly length: number;
  /** The records end here if the file has lost nothing at its end. */
  private readonly dataEnd: number;
  /** The header's count puts the end of the records here. */
  private readonly statedEnd: number;

  constructor(
    private readonly judge: RecordJudge,
    private readonly start: number,
    stated: number | undefined,
  ) {
    this.position = start;
    this.length = judge.recordLength;
    this.statedEnd = stated === undefined ? Infinity : start + stated * this.length;
    const { fileSize } = judge;
    const lastAt = fileSize - this.length;
    // In a file without an end mark, the last byte of a binary field may happen to look like one.
    const isLastByteData =
      fileSize === this.statedEnd && (lastAt <= start || judge.cost(lastAt) <= judge.cost(lastAt - 1));
    // Some programs put a line end or a second mark after the end mark.
    const ending = /^(?:..)*?(1a(?:1a|0d|0a)*)$/.exec(
      judge.copyAt(Math.max(start, fileSize - 4), 4).toString('hex'),
    );
    this.dataEnd = fileSize - (isLastByteData ? 0 : (ending?.[1]!.length ?? 0) / 2);
    if (this.dataEnd < this.statedEnd && judge.byteAt(this.statedEnd) === END_OF_FILE)
      this.dataEnd = this.statedEnd;
  }

  /** True if the file is just as long as the header says, which a shift nearly always spoils. */
  private get fitsCount(): boolean {
    return this.dataEnd === this.statedEnd;
  }

  /** True if the file has no end mark and is shorter than its count. A cut explains that without any shift. */
  private get isCutOff(): boolean {
    return this.dataEnd === this.judge.fileSize && this.dataEnd < this.statedEnd;
  }

  /** True if the file has lost whole records from its end, so that where it ends says nothing about an offset. */
  private get lacksRecords(): boolean {
    return this.isCutOff && this.statedEnd - this.dataEnd >= this.length;
  }

  /** True if the walk has found several gaps, although a single shift would explain the file's size. */
  private get mayBeOneShift(): boolean {
    const { stretches, last, dataEnd } = this;
    const gaps = stretches.filter(({ kind }) => kind !== 'records');
    return (
      !this.fitsCount &&
      Math.abs(dataEnd - this.statedEnd) < this.length &&
      last?.end === dataEnd &&
      gaps.every(({ kind }) => kind === 'junk' || kind === 'cut') &&
      gaps.length > 1
    );
  }

  *run(): Job<Stretch[]> {
    this.learnLiveMark();
    this.judge.learnAlignment(this.start);
    for (let steps = 1; this.position + this.length <= this.dataEnd && !this.isAtEnd(); steps++) {
      const isQuick = this.step();
      if (steps % (isQuick ? RECORDS_A_STEP : WINDOW) === 0) yield this.position / this.dataEnd;
    }
    if (!this.isAtEnd()) this.readRemainder();
    // What lies past the counted records and is no record is not damage. Packs and old copy programs leave such bytes.
    const spare = this.spareBytes();
    while (!this.hasShifted && this.last && this.last.kind !== 'records' && this.last.start >= this.statedEnd)
      this.stretches.pop();
    if (spare.length === 0 && this.mayBeOneShift)
      this.stretches = yield* withSingleShift(this.judge, this.stretches);
    for (const [index, { kind }] of [...this.stretches.entries()].reverse())
      if (kind === 'junk') {
        const distance = this.placeGap(index);
        // Where bytes are missing, the gap is the damaged record itself. Stray bytes mostly lie within one.
        this.widenGap(index, this.dataEnd < this.statedEnd ? distance : 0);
        yield 1;
      }
    return [...joined(this.stretches), ...spare];
  }

  /** A few bytes after the last record may be all that shows of a shift, so the user must hear of them. */
  private spareBytes(): Stretch[] {
    const { last, hasShifted, statedEnd, dataEnd, length } = this;
    const isSpare =
      !hasShifted && last?.start === statedEnd && last.kind !== 'records' && last.kind !== 'nul';
    return isSpare && dataEnd - statedEnd < length ? [{ ...last, kind: 'spare' }] : [];
  }

  private get last(): Stretch | undefined {
    return this.stretches.at(-1);
  }

  private learnLiveMark(): void {
    const { judge, start, length } = this;
    const places = [start, start + length, this.statedEnd - length].filter(
      (at) => at >= start && judge.hasRoom(at),
    );
    const mark = judge.byteAt(start);
    const isAlike = (at: number): boolean =>
      judge.byteAt(at) === mark && judge.leadingNuls(at) < length && !judge.isJunk(at);
    if (this.fitsCount && places.length > 0 && mark !== END_OF_FILE && places.every(isAlike))
      judge.liveMark = mark!;
  }

  /** Tells whether the walk stands on the true end mark, after which there may be padding or the leavings of a pack. */
  private isAtEnd(): boolean {
    const { judge, position } = this;
    if (position >= this.dataEnd) return true;
    if (
      position === this.statedEnd &&
      !this.hasShifted &&
      judge.hasRoom(position) &&
      !judge.isClean(position)
    )
      return judge.byteAt(position) === END_OF_FILE || this.shiftAfter(position) === undefined;
    if (judge.byteAt(position) !== END_OF_FILE) return false;
    if (position === this.statedEnd) return true;
    const rest = judge.fileSize - position;
    return (
      rest <= LONGEST_PADDING &&
      judge.copyAt(position, rest).every((byte) => byte === END_OF_FILE || byte === 0)
    );
  }

  /** Takes the next record or gap. It gives false if that took a search. */
  private step(): boolean {
    const { judge, position, length } = this;
    const hasMark = judge.hasMark(position);
    const nuls = hasMark ? 0 : judge.leadingNuls(position);
    const isSuspect = nuls < length && !(hasMark && judge.badValues(position) === 0);
    const isSearched =
      isSuspect && (!hasMark || this.unexplained < PATIENCE || this.unexplained % PATIENCE === 0);
    const shifted = isSearched ? this.shiftAfter(position) : undefined;
    if (shifted !== undefined) this.shiftTo(shifted);
    else if (nuls === length || (nuls > 0 && this.last?.kind === 'nul')) this.add('nul', position + length);
    else if (!isSuspect) this.add('records', position + length);
    else {
      const isJunk =
        this.last?.kind === 'junk' || (hasMark ? judge.isHopeless(position) : judge.isJunk(position));
      const hasEndMark = judge.byteAt(position) === END_OF_FILE;
      const resumed = isJunk && isSearched ? this.shiftBySize(position) : undefined;
      this.unexplained++;
      if (resumed !== undefined) this.shiftTo(resumed);
      else this.add(isJunk ? 'junk' : hasEndMark ? 'marked' : 'records', position + length);
    }
    return !isSearched;
  }

  private add(kind: Stretch['kind'], end: number): void {
    const { last } = this;
    if (last?.kind === kind) last.end = end;
    else this.stretches.push({ kind, start: this.position, end });
    this.position = end;
  }

  /** Adds up the cost of `count` records in a row. NUL-filled records say nothing about an offset. */
  private windowCost(start: number, count: number, limit = Infinity): number {
    const { judge, length } = this;
    let sum = 0;
    for (let at = start; at < start + count * length && sum <= limit; at += length)
      if (judge.leadingNuls(at) < length) sum += judge.cost(at);
    return sum;
  }

  /** Gives the position within two records' length at which records go on, if they plainly fit better there. */
  private shiftAfter(position: number): number | undefined {
    const { judge, length, dataEnd } = this;
    const count = Math.min(WINDOW, Math.floor((dataEnd - position) / length) - 1);
    const lastAt = dataEnd - length;
    if (
      count === 0 &&
      lastAt > position &&
      judge.isClean(lastAt) &&
      judge.cost(lastAt) < judge.cost(position)
    )
      return lastAt;
    if (count < (this.fitsCount ? WINDOW - 2 : 1)) return undefined;
    const margin = this.fitsCount ? (FAULT_COST - 1) * count : Math.max(FAULT_COST - 1, count);
    const limit = this.windowCost(position + length, count) - margin;
    // An end mark shows where the last records lie, which speaks for the offset that leads there.
    const bonus = !this.fitsCount && dataEnd < judge.fileSize ? count : 1;
    let best: { readonly at: number; readonly cost: number } | undefined;
    // The first record at the right offset may be the damaged one, so each offset is tried from the next record too.
    const searchEnd = Math.min(position + (this.fitsCount ? 1 : 2) * length, dataEnd - count * length + 1);
    for (let at = position + 1; at < searchEnd && limit >= 0; at++) {
      if (at === position + length) continue;
      if (!judge.hasMark(at) || !this.isMostlyClean(at, count)) continue;
      const endsWithFile = (dataEnd - at) % length === 0;
      const cost = this.windowCost(at, count, (best?.cost ?? limit) + bonus) - (endsWithFile ? bonus : 0);
      if (cost + (endsWithFile ? bonus - 1 : 0) <= limit && cost < (best?.cost ?? Infinity))
        best = { at, cost };
    }
    return best && !(this.lacksRecords && this.staysInPlace(best.at, count)) ? best.at : undefined;
  }

  /**
   * Gives the position at which records go on, if junk here is just what the file has too much or too little. That explains
   * both the junk and the file's size, so the records there need only be readable.
   */
  private shiftBySize(position: number): number | undefined {
    const { judge, length, dataEnd, statedEnd } = this;
    const at = position + ((dataEnd - position) % length);
    const count = Math.min(WINDOW, (dataEnd - at) / length);
    if (at === position || this.isCutOff || judge.byteAt(statedEnd) === END_OF_FILE) return undefined;
    return this.isMostlyClean(at, count) && !this.staysInPlace(at, count) ? at : undefined;
  }

  /** Gives the positions of up to `SAMPLE` records of a stretch, going by `step` from the one at `from`. */
  private sampleOf(stretch: Stretch | undefined, from: number, step: number): number[] {
    return Array.from({ length: SAMPLE }, (_, index) => from + index * step).filter(
      (at) => stretch?.kind === 'records' && at >= stretch.start && at < stretch.end,
    );
  }

  /** Tells whether the records from `first` on are more like the earlier ones where they lie than at their new offset. */
  private staysInPlace(first: number, count: number): boolean {
    const { judge, length } = this;
    const earlier = this.stretches.findLast(({ kind }) => kind === 'records');
    if (!earlier) return false;
    const old = first - ((first - earlier.start) % length);
    const places = this.sampleOf(earlier, Math.min(old, earlier.end) - length, -length);
    if (places.length < LEAST_SAMPLE) return false;
    const pattern = new RecordPattern(judge, places);
    let gain = 0;
    // The first record at the old offset is passed over, since it may be the damaged one.
    for (let index = 1; index <= Math.min(count, SAMPLE) && judge.hasRoom(old + index * length); index++)
      gain += pattern.surprise(old + index * length) - pattern.surprise(first + (index - 1) * length);
    return gain < 0;
  }

  private isMostlyClean(start: number, count: number): boolean {
    let allowed = count > 2 ? 1 : 0;
    for (let index = 0; index < count; index++)
      if (!this.judge.isClean(start + index * this.length) && (index === 0 || --allowed < 0)) return false;
    return true;
  }

  /**
   * Goes back from a record at a new offset for as long as records fit that offset better than the old one. It gives the
   * first of them, and by how much they fit better.
   */
  private startOfShift(
    known: number,
    cost = (at: number): number => this.judge.cost(at),
  ): { readonly first: number; readonly gain: number } {
    const { judge, length, last } = this;
    let best = { first: known, gain: 0 };
    let hasTied = false;
    if (last?.kind !== 'records') return best;
    for (let [at, gain] = [known - length, 0]; at >= last.start && gain > best.gain - GIVE_UP; at -= length) {
      const rival = at - ((at - last.start) % length);
      gain += cost(rival) - cost(at);
      // Where a few bytes are missing, a sound start of a record says more than the end of the one that it overlaps.
      const winsTie =
        gain === best.gain &&
        at === best.first - length &&
        2 * (at - rival) > length &&
        at < this.position &&
        judge.isClean(at);
      if (gain > best.gain || (winsTie && !hasTied))
        [best, hasTied] = [{ first: at, gain }, gain === best.gain];
    }
    return best;
  }

  private shiftTo(known: number): void {
    const { first } = this.startOfShift(known);
    const { last } = this;
    if (last?.kind === 'records')
      this.position = last.end = Math.min(last.end, first - ((first - last.start) % this.length));
    this.add('junk', first);
    this.add('records', known + this.length);
    [this.hasShifted, this.unexplained] = [true, 0];
  }

  /**
   * Deals with a last piece that is shorter than a record. Either the file was cut off there, or the records were shifted
   * in a way that made none of them unreadable, as can happen where all the fields are text.
   */
  private readRemainder(): void {
    const { judge, length, dataEnd, last, position } = this;
    const hasEndMark = dataEnd < judge.fileSize;
    const lastStart = dataEnd - length;
    if (last?.kind === 'records' && lastStart >= last.start && judge.isClean(lastStart)) {
      let { first, gain } = this.startOfShift(
        dataEnd,
        this.lacksRecords ? (at) => judge.faultCost(at) : undefined,
      );
      if (gain < FAULT_COST && hasEndMark) {
        const second = this.startOfShift(dataEnd, judge.unlikeness(this.start));
        if (second.gain >= Math.max(FAULT_COST, (dataEnd - second.first) / length))
          ({ first, gain } = second);
      }
      // A file that was cut off has no end mark, and is shorter than its count. Only then is a shift the less likely cause.
      const needed = hasEndMark
        ? 1
        : dataEnd > this.statedEnd || judge.cost(lastStart) === 0
          ? FAULT_COST - 1
          : 2 * FAULT_COST;
      if (gain >= needed && !(this.isCutOff && this.staysInPlace(first, (dataEnd - first) / length))) {
        this.position = last.end = first - ((first - last.start) % length);
        this.add('junk', first);
        this.hasShifted = true;
        return this.add('records', dataEnd);
      }
    }
    const isNul = judge.copyAt(position, dataEnd - position).every((byte) => byte === 0);
    this.add(isNul ? 'nul' : judge.hasMark(position) && last?.kind !== 'junk' ? 'cut' : 'junk', dataEnd);
  }

  /**
   * Moves a gap that is shorter than a record to where the records on both sides are most like their neighbours. A damaged
   * record can be as readable as the sound one beside it, and the gap must take the damaged one. It gives the distance.
   */
  private placeGap(index: number): number {
    const { judge, length } = this;
    const [before, gap, after] = [
      this.stretches[index - 1],
      this.stretches[index]!,
      this.stretches[index + 1],
    ];
    if (before?.kind !== 'records' || after?.kind !== 'records' || gap.end - gap.start >= length) return 0;
    const places = [
      ...this.sampleOf(before, gap.start - (REACH + 1) * length, -length),
      ...this.sampleOf(after, gap.end + REACH * length, length),
    ];
    if (places.length < LEAST_SAMPLE) return 0;
    const pattern = new RecordPattern(judge, places);
    let best = { distance: 0, gain: 0 };
    for (const direction of [1, -1])
      for (let [records, gain] = [1, 0]; records <= REACH; records++) {
        const distance = direction * records * length;
        if (gap.start + distance < before.start || gap.end + distance > after.end) break;
        const passed = direction > 0 ? distance - length : distance;
        gain += direction * (pattern.oddness(gap.end + passed) - pattern.oddness(gap.start + passed));
        if (gain > best.gain + LEAST_GAIN) best = { distance, gain };
      }
    before.end = gap.start += best.distance;
    after.start = gap.end += best.distance;
    return best.distance;
  }

  /**
   * Junk often starts or ends inside a record. So a record beside it joins it, if it fits worse than all its neighbours. A
   * record that the gap has given up, when it was moved by `distance`, is not taken again.
   */
  private widenGap(index: number, distance: number): void {
    const { judge, length } = this;
    const [before, gap, after] = [
      this.stretches[index - 1],
      this.stretches[index]!,
      this.stretches[index + 1],
    ];
    const inward = (stretch: Stretch | undefined, edge: number, step: number): number[] =>
      Array.from({ length: NEIGHBOURS }, (_, count) => edge + step * (count + 1)).filter(
        (at) => stretch?.kind === 'records' && at >= stretch.start && at < stretch.end,
      );
    const costs = [...inward(before, gap.start - length, -length), ...inward(after, gap.end, length)].map(
      (at) => judge.cost(at),
    );
    const usual = costs.length > 0 ? Math.max(...costs) : FAULT_COST - 1;
    const isOdd = ({ kind, start, end }: Stretch, edge: number): boolean =>
      kind === 'records' && end > start && judge.cost(edge) > usual;
    if (before && distance <= 0 && isOdd(before, before.end - length)) gap.start = before.end -= length;
    if (after && distance >= 0 && isOdd(after, after.start)) gap.end = after.start += length;
  }
}

/**
 * Divides a table's file, from `start` on, into records and gaps. `stated` is the header's record count, if that can be
 * trusted at all.
 */
export function findRecords(judge: RecordJudge, start: number, stated: number | undefined): Job<Stretch[]> {
  return new RecordFinder(judge, start, stated).run();
}
