// This file decides what becomes of each stretch of a damaged file, and words that for the user.
import { counted, grouped, listed } from '../../../base/wording.ts';
import type { Field } from '../../../data/field.ts';
import type { Header } from '../../../data/header.ts';
import { DELETE_MARK, LIVE_MARK } from '../../../data/record-count.ts';
import { blankRecord } from '../../../data/writing/records.ts';
import { quoted, recordRange, type Finding } from './finding.ts';
import { CHARACTER_TYPES } from './nul-damage.ts';
import type { RecordJudge } from './record-judge.ts';
import type { Piece } from './repaired-table.ts';
import type { Stretch } from './stretch.ts';

/** Holds what is known about a damaged file before its records are laid out. */
export interface FoundRecords {
  readonly judge: RecordJudge;
  readonly header: Header;
  readonly stretches: readonly Stretch[];
  /** The header's record count, if it can be trusted at all. */
  readonly stated: number | undefined;
  /** False if an index allows a key only once, so that blank records cannot stand in for lost ones. */
  readonly takesBlanks: boolean;
  /** True if each record belongs to a shape by its number, so that even the last ones must keep their places. */
  readonly hasShapes: boolean;
  readonly decode: (bytes: Buffer) => string;
}

/** Holds the records of the repaired table, and what was wrong with them. */
export interface RecordLayout {
  readonly pieces: readonly Piece[];
  readonly findings: readonly Finding[];
}

const QUOTED_BYTES = 1024;

const capitalised = (text: string): string => text[0]!.toUpperCase() + text.slice(1);

class Layout {
  readonly pieces: Piece[] = [];
  readonly findings: Finding[] = [];
  /** The number of records so far in the repaired table. */
  private count = 0;
  /** The number of records so far as the damaged table counted them, lost ones included. */
  private formerCount = 0;
  private readonly length: number;
  private readonly blank: Buffer;
  /** True if lost records leave blank ones in their places, so that the others keep their numbers. */
  private readonly keepsPlaces: boolean;

  constructor(private readonly found: FoundRecords) {
    const { header, judge, stretches, stated, takesBlanks, hasShapes } = found;
    this.length = header.recordLength;
    this.blank = blankRecord(header, judge.fields);
    this.blank[0] = DELETE_MARK;
    const inner = stretches.slice(0, -1);
    const areInStep = inner.every(({ start, end }) => (end - start) % this.length === 0);
    const total = stretches.reduce((sum, one) => sum + this.recordsIn(one), 0);
    this.keepsPlaces = (takesBlanks || hasShapes) && (areInStep || total === stated);
    for (const [index, stretch] of stretches.entries())
      this.add(stretch, stretches[index - 1], stretches[index + 1]);
    this.checkCount();
  }

  /** Gives the number of records that a stretch holds, or most likely held. */
  private recordsIn({ kind, start, end }: Stretch): number {
    return kind === 'spare' ? 0 : kind === 'cut' ? 1 : Math.round((end - start) / this.length);
  }

  private put(count: number, from: Piece['from']): void {
    if (count > 0) this.pieces.push({ first: this.count + 1, count, from });
    this.count += count;
  }

  private add(stretch: Stretch, before: Stretch | undefined, after: Stretch | undefined): void {
    const count = this.recordsIn(stretch);
    if (stretch.kind === 'spare') this.addSpare(stretch);
    else if (stretch.kind === 'records') this.put(count, stretch.start);
    else if (stretch.kind === 'marked') this.addMarked(stretch, count);
    else if (stretch.kind === 'nul') this.addNuls(stretch, count, before, after);
    else if (stretch.kind === 'cut') this.addCut(stretch);
    else this.addJunk(stretch, count, after);
    this.formerCount += count;
  }

  private note(finding: Omit<Finding, 'part'>): void {
    this.findings.push({ part: 'Records', recno: Math.max(1, this.count), ...finding });
  }

  private quote({ start, end }: Pick<Stretch, 'start' | 'end'>): string {
    const text = quoted(
      this.found.decode(this.found.judge.copyAt(start, Math.min(end - start, QUOTED_BYTES))),
    );
    return text === undefined ? '' : `: ${text}`;
  }

  /** Deals with the places of lost records, and says what it has done. */
  private fillPlaces(count: number, isLast: boolean): string {
    const [it, is] = count === 1 ? ['It', 'is'] : ['They', 'are'];
    if (isLast && !this.found.hasShapes) return `${it} ${is} removed.`;
    if (!this.keepsPlaces) return `${it} ${is} removed, so later records get lower numbers.`;
    this.put(count, this.blank);
    return `${it} ${is} made blank and marked as deleted, so that the other records keep their numbers.`;
  }

  private addMarked({ start }: Stretch, count: number): void {
    const range = recordRange(this.formerCount + 1, count);
    for (let index = 0; index < count; index++)
      this.put(1, this.found.judge.copyAt(start + index * this.length).fill(LIVE_MARK, 0, 1));
    this.note({
      found: `An end-of-file mark stands at the start of ${range}, where some programs stop reading.`,
      remedy: 'The mark is taken out. Look there afterwards: if that was a deleted record, delete it again.',
    });
  }

  private addSpare({ start, end }: Stretch): void {
    this.note({
      found: `The file has ${counted(end - start, 'byte')} more than its records need, but no record was seen to be out of step.`,
      remedy:
        'Look through the records for values that have slipped sideways. If there are none, this does no harm.',
      isLeft: true,
    });
  }

  private addCut(stretch: Stretch): void {
    this.note({
      found: `The file ends in the middle of record ${grouped(this.formerCount + 1)}, after ${grouped(stretch.end - stretch.start)} of its ${grouped(this.length)} bytes.`,
      remedy: this.fillPlaces(1, true),
      loss: `That record${this.quote(stretch)}.`,
    });
  }

  private addJunk(stretch: Stretch, count: number, after: Stretch | undefined): void {
    const size = stretch.end - stretch.start;
    const place =
      this.formerCount === 0 ? 'Before the first record' : `After record ${grouped(this.formerCount)}`;
    const isShift = after !== undefined && size % this.length !== 0;
    const found = `${place}, ${counted(size, 'byte')} ${size === 1 ? 'is' : 'are'} not a sound record${isShift ? ', and the records that follow are shifted' : ''}.`;
    const recno = Math.max(1, this.count);
    const steps = [
      isShift
        ? 'Those bytes are taken out, which puts the later records back in step.'
        : 'Those bytes are taken out.',
      count > 0 && after && !this.keepsPlaces && 'Later records may get other numbers.',
      count > 0 &&
        this.keepsPlaces &&
        (after ?? this.found.hasShapes) &&
        `${counted(count, 'blank record')}, marked as deleted, ${count === 1 ? 'takes' : 'take'} their place.`,
      'Look over the records on either side, which may hold some of the damage.',
    ];
    if (this.keepsPlaces && (after ?? this.found.hasShapes)) this.put(count, this.blank);
    const what = count > 0 ? `Those bytes (about ${counted(count, 'record')})` : 'Those bytes';
    this.note({
      found,
      remedy: steps.filter(Boolean).join(' '),
      loss: `${what}${this.quote(stretch)}.`,
      recno,
    });
  }

  /** A disk writes NULs by the sector, so a run of them starts and ends inside records. Those keep their other fields. */
  private addNuls(
    stretch: Stretch,
    count: number,
    before: Stretch | undefined,
    after: Stretch | undefined,
  ): void {
    const { judge } = this.found;
    if (before?.kind === 'records') this.blankEndOfLast(before);
    const lastAt = stretch.end - this.length;
    const nulsInLast =
      (stretch.end - stretch.start) % this.length === 0 ? judge.leadingNuls(lastAt) : this.length;
    const whole = nulsInLast < this.length ? count - 1 : count;
    const isLast = after === undefined && whole === count;
    if (whole > 0 || isLast)
      this.note({
        found:
          whole > 0
            ? `${capitalised(recordRange(this.formerCount + 1, whole))} ${whole === 1 ? 'holds' : 'hold'} nothing but NUL bytes.`
            : 'The file ends in NUL bytes.',
        remedy: this.fillPlaces(whole, isLast),
        loss: 'Whatever stood there is gone already. Look for it in a backup.',
      });
    if (whole < count) this.blankStart(lastAt, nulsInLast, this.formerCount + count);
  }

  private blankFields(record: Buffer, fields: readonly Field[]): string {
    for (const { offset, length } of fields) this.blank.copy(record, offset, offset, offset + length);
    return fields.length > 0
      ? listed(
          fields.map(({ label }) => label),
          'and',
        )
      : 'its delete mark';
  }

  private blankStart(position: number, nuls: number, formerRecno: number): void {
    const record = this.found.judge.copyAt(position).fill(DELETE_MARK, 0, 1);
    const names = this.blankFields(
      record,
      this.found.judge.fields.filter(({ offset }) => offset < nuls),
    );
    const rest = this.quote({ start: position, end: position + this.length });
    if (this.keepsPlaces) this.put(1, record);
    this.note({
      found: `The start of record ${grouped(formerRecno)} is overwritten with NUL bytes.`,
      remedy: this.keepsPlaces
        ? 'It keeps its other fields, and is marked as deleted. Recall it if you can fill it in again.'
        : 'It is removed, so later records get lower numbers.',
      loss: this.keepsPlaces ? `Its ${names.replace(/^its /, '')}.` : `What is left of it${rest}.`,
    });
  }

  /** Blanks the fields of the record before a run of NULs, as far as the run reaches into them. */
  private blankEndOfLast({ start, end }: Stretch): void {
    const { judge } = this.found;
    const record = judge.copyAt(end - this.length);
    const sound = end - start > this.length ? judge.copyAt(end - 2 * this.length) : this.blank;
    const nulsFrom = record.findLastIndex((byte) => byte !== 0) + 1;
    const endOf = ({ offset, length }: Field): number => offset + length;
    const first = judge.fields.find(
      (field) =>
        CHARACTER_TYPES.includes(field.type) && endOf(field) > nulsFrom && sound[endOf(field) - 1] !== 0,
    );
    if (!first) return;
    const names = this.blankFields(
      record,
      judge.fields.filter(({ offset }) => offset >= first.offset),
    );
    const piece = this.pieces.pop()!;
    this.count -= piece.count;
    this.put(piece.count - 1, piece.from);
    this.put(1, record);
    this.note({
      found: `The end of record ${grouped(this.formerCount)} is overwritten with NUL bytes.`,
      remedy: 'The fields there are made blank, and the others stay.',
      loss: `Its ${names}.`,
    });
  }

  private checkCount(): void {
    const { stated, hasShapes } = this.found;
    const held = this.formerCount;
    if (stated === undefined || stated === held) return;
    const isExplained = !this.keepsPlaces && this.found.stretches.some(({ kind }) => kind === 'junk');
    const missing = stated - held;
    const fills = hasShapes && missing > 0 && missing <= held;
    if (fills) this.put(missing, this.blank);
    this.findings.unshift({
      part: 'Record count',
      found: `The header counts ${counted(stated, 'record')}, but the file holds ${grouped(held)}.`,
      remedy: fills
        ? 'Blank records, marked as deleted, take the place of the missing ones, since each belongs to a shape.'
        : `The count is set to ${grouped(this.count)}.${missing < 0 && !isExplained ? ` Look over ${recordRange(stated + 1, -missing)}, which the application has not been showing.` : ''}`,
      loss:
        missing > 0
          ? `If there were ${counted(missing, 'more record')}, the file has lost ${missing === 1 ? 'it' : 'them'} already. Look in a backup.`
          : undefined,
      recno: Math.max(1, Math.min(stated + 1, this.count)),
    });
  }
}

/** Lays out the records of the repaired table. Without findings, they are just those that the file has now. */
export function layOutRecords(found: FoundRecords): RecordLayout {
  return new Layout(found);
}
