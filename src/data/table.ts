import { basename } from 'node:path';
import { composed } from '../base/accents.ts';
import type { OpenFile } from '../base/files/open-file.ts';
import { sleep } from '../base/job.ts';
import { UserError } from '../base/user-error.ts';
import { grouped } from '../base/wording.ts';
import { buildFields } from './build-fields.ts';
import type { CodePageChoice } from './code-pages/choice.ts';
import type { CodePage } from './code-pages/code-page.ts';
import { textSamples } from './code-pages/text-samples.ts';
import type { Field } from './field.ts';
import type { Header } from './header.ts';
import type { HeldLocks } from './locks/held-locks.ts';
import type { MemoFile } from './memo-file.ts';
import { countRecords, type RecordCount } from './record-count.ts';
import { shapeFileOf } from './shapefile.ts';

const APPEND_MILLISECONDS = 15;
/** The old programs write asterisks on overflow, take any bytes for text, and can keep other values in a memo. */
const HARMLESS_KINDS = ['asterisks', 'text', 'foreign'];

/** What a table is made from when it is opened. */
export interface TableParts {
  /** The result of a query has no file, and brings its own `fields`. */
  readonly file?: OpenFile;
  readonly fields?: readonly Field[];
  readonly name?: string | undefined;
  readonly header: Header;
  readonly memoFile?: MemoFile | undefined;
  readonly encoding: CodePageChoice;
  readonly longNames: readonly string[];
  readonly onWarning: (warning: string) => void;
  /** True if the header is not in the file yet, so no record can be read from there. */
  readonly isPlanned?: boolean;
}

/** A stored value that cannot be read as it stands. */
export interface ValueFault {
  readonly recno: number;
  readonly field: string;
  readonly fault: string;
  /** True if the table's own program reads the value without trouble, so that `check` only remarks on it. */
  readonly isNote: boolean;
}

/** An open table. It holds none of its records: cursors do. It is changed through a `TableWriter`. */
export class Table {
  readonly path: string;
  readonly header: Header;
  readonly memoFile: MemoFile | undefined;
  readonly encoding: CodePageChoice;
  readonly codePage: CodePage;
  readonly fields: readonly Field[];
  /** Says what is wrong with the files as a whole, a sentence for each fault. */
  readonly faults: string[] = [];
  /** Holds those of `faults` that would not trouble the table's own program. */
  readonly notes = new Set<string>();
  /** The connection that opened the table, if one did. This folder does not look into it. */
  openedBy: object | undefined;
  /** The index files that were opened by name. A structural index needs no opening. */
  indexPaths: string[] = [];
  /** For each closed index file that was examined, this says whether it belongs to the table. */
  readonly ownsIndex = new Map<string, boolean>();
  /** For each tag that a check has found right, by its name and path, this says what state the files were in. */
  readonly checkedTags = new Map<string, string>();
  /** Set while a program may hold locks on the table. */
  heldLocks: HeldLocks | undefined;
  /** The number of records, deleted ones included. */
  recordCount = 0;
  /** This text changes whenever `refresh` finds that another program has written to the table. */
  stamp = '';
  /** When this is set, it gets every unreadable value, in place of the one warning for each kind. */
  onValueFault: ((fault: ValueFault) => void) | undefined;

  /** Some network file systems never count a file's links. */
  private hasHadName = false;
  private shapes: { readonly path: string | undefined } | undefined;
  private readonly warnedKinds = new Set<string>();
  private readonly byName = new Map<string, Field>();

  constructor(private readonly parts: TableParts) {
    this.path = parts.file?.path ?? parts.name ?? 'The result';
    this.header = parts.header;
    this.memoFile = parts.memoFile;
    this.encoding = parts.encoding;
    this.codePage = parts.encoding.page;
    this.fields =
      parts.fields ??
      buildFields({
        ...parts,
        memoFile: this.memoFile,
        codePage: this.codePage,
        report: ({ recno }, field, kind, fault) =>
          this.reportValue({ recno, field, fault, isNote: HARMLESS_KINDS.includes(kind) }, kind),
      });
    for (const field of this.fields) this.byName.set(field.name.toUpperCase(), field);
    for (const field of this.fields) if (field.longName) this.byName.set(field.longName.toUpperCase(), field);
    if (!parts.isPlanned) this.refresh();
  }

  get file(): OpenFile {
    if (this.parts.file) return this.parts.file;
    throw new UserError(
      'These rows are the result of a query, and not a table in a file. Export them to a table first.',
    );
  }

  get fileName(): string {
    return basename(this.path);
  }

  /** The path of the .shp, if the table is part of a shapefile. It is looked for once, when first asked for. */
  get shapeFile(): string | undefined {
    return (this.shapes ??= { path: shapeFileOf(this.path) }).path;
  }

  fieldNamed(name: string): Field | undefined {
    return this.byName.get(name.toUpperCase()) ?? this.byName.get(composed(name).toUpperCase());
  }

  /** Gives the table as it will be with other fields, for work on records that are still in memory. */
  withHeader(header: Header): Table {
    return new Table({ ...this.parts, header, memoFile: undefined, longNames: [], isPlanned: true });
  }

  /** Takes note of records that other programs have added since the last call. */
  refresh(): void {
    const { size, mtimeMs, nlink } = this.file.stats();
    const { count, fault, isNote } = this.stableCount();
    this.recordCount = count;
    this.memoFile?.forget();
    this.stamp = `${count} ${size} ${mtimeMs}`;
    if (fault) this.reportFault(fault, isNote);
    this.hasHadName ||= nlink > 0;
    if (nlink === 0 && this.hasHadName)
      this.reportFault(
        'Another program has replaced or removed the file. What you see is the old one; close the table and open it again.',
      );
  }

  /** Reads `count` records, from record number `first` on, into `target` at `start`. */
  readRecords(target: Buffer, start: number, first: number, count: number): void {
    const { headerLength, recordLength } = this.header;
    const length = count * recordLength;
    this.memoFile?.forget();
    if (this.file.readInto(target, start, length, headerLength + (first - 1) * recordLength) < length) {
      throw new UserError(
        `${this.fileName} became shorter while it was read. Another program may be packing it; open it again.`,
      );
    }
  }

  /** Gives pieces of the table's text that are not ASCII, as bytes. */
  textSamples(): Buffer[] {
    return textSamples(this.file, this.header, this.memoFile);
  }

  /** While `work` runs, unreadable values go to `listener`, and nobody is warned. */
  withFaultsTo(listener: (fault: ValueFault) => void, work: () => void): void {
    const before = this.onValueFault;
    this.onValueFault = listener;
    try {
      work();
    } finally {
      this.onValueFault = before;
    }
  }

  reportFault(fault: string, isNote = false): void {
    if (this.faults.includes(fault)) return;
    this.faults.push(fault);
    if (isNote) this.notes.add(fault);
    this.parts.onWarning(`${this.fileName}: ${fault}`);
  }

  close(): void {
    this.file.close();
    this.memoFile?.file.close();
  }

  /** A program that is appending has written its record a moment before it counts it. */
  private stableCount(): RecordCount {
    const first = countRecords(this.file, this.header);
    if (!first.fault || this.faults.includes(first.fault)) return first;
    sleep(APPEND_MILLISECONDS);
    return countRecords(this.file, this.header);
  }

  private reportValue(found: ValueFault, kind: string): void {
    // In a shapefile, asterisks are the ordinary way to write NULL.
    if (kind === 'asterisks' && this.shapeFile) return;
    if (this.onValueFault) return this.onValueFault(found);
    if (this.warnedKinds.has(kind)) return;
    this.warnedKinds.add(kind);
    const place = `${this.fileName}, record ${grouped(found.recno)}, ${found.field}`;
    this.parts.onWarning(
      `${place}: ${found.fault} "dbfdesk check" ${found.isNote ? 'counts' : 'lists'} every such value.`,
    );
  }
}
