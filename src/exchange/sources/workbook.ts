// Reads the parts of an XLSX file that say what its cells mean: its sheets, shared texts and number formats.
import { basename, posix } from 'node:path';
import { unzipSync } from 'fflate';
import { SaxesParser } from 'saxes';
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, listed } from '../../base/wording.ts';
import type { SourceFile } from './source.ts';

/** Is told of each element and text in an XML part. Names come without their namespace prefix. */
export interface XmlListener {
  open?(name: string, attributes: Readonly<Record<string, string | undefined>>): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** An open workbook, with one of its sheets chosen for reading. */
export interface Workbook {
  readonly sheets: readonly string[];
  readonly sheet: string;
  readonly isFrom1904: boolean;
  readonly texts: readonly string[];
  /** The number format of each style. */
  readonly formats: readonly string[];
  readSheet(listener: XmlListener): Job;
}

/** The largest sizes, in megabytes, of the file and of the parts that are unpacked from it. */
const LIMIT = { packed: 64, unpacked: 512 };
const MEGABYTE = 1024 * 1024;
const PIECE_BYTES = 64 * 1024;
/** The formats that a workbook does not spell out, as far as they bear on a value. */
const BUILT_IN: readonly (readonly [format: string, ids: readonly number[]])[] = [
  ['0.00', [2, 4, 7, 8, 39, 40, 43, 44]],
  ['yyyy-mm-dd', [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58]],
  ['hh:mm', [18, 19, 20, 21, 32, 33, 45, 46, 47]],
];

/** Characters that XML cannot hold are written _xHHHH_. */
function unescaped(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

class Archive {
  readonly name: string;
  private readonly bytes: Buffer;
  private unpacked = 0;

  constructor({ path, open }: SourceFile) {
    this.name = basename(path);
    const file = open();
    try {
      if (file.stats().size > LIMIT.packed * MEGABYTE) throw this.tooLarge(`${LIMIT.packed} MB`);
      this.bytes = file.read(0, file.stats().size);
    } finally {
      file.close();
    }
  }

  /** Unpacks one part. Its stated size is all the room that it gets, so a false one cannot fill the memory. */
  part(name: string | undefined): Uint8Array | undefined {
    const filter = ({ name: own, originalSize }: { name: string; originalSize: number }): boolean => {
      if (own.toLowerCase() !== name?.toLowerCase()) return false;
      if ((this.unpacked += originalSize) > LIMIT.unpacked * MEGABYTE)
        throw this.tooLarge(`${LIMIT.unpacked} MB unpacked`);
      return true;
    };
    return this.checked(() => Object.values(unzipSync(this.bytes, { filter }))[0]);
  }

  *read(part: Uint8Array | undefined, listener: XmlListener): Job {
    if (!part) return;
    const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
    const decoder = new TextDecoder();
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    parser.on('opentag', ({ name, attributes }) => listener.open?.(local(name), attributes));
    parser.on('closetag', ({ name }) => listener.close?.(local(name)));
    for (const event of ['text', 'cdata'] as const) parser.on(event, (text: string) => listener.text?.(text));
    for (let at = 0; at < part.length; at += PIECE_BYTES) {
      this.checked(() => parser.write(decoder.decode(part.subarray(at, at + PIECE_BYTES), { stream: true })));
      yield at / part.length;
    }
    this.checked(() => parser.close());
  }

  /** Gives the attributes of every element that has this name. */
  *elements(part: string | undefined, wanted: string): Job<Readonly<Record<string, string | undefined>>[]> {
    const found: Readonly<Record<string, string | undefined>>[] = [];
    const open: XmlListener['open'] = (name, attributes) => void (name === wanted && found.push(attributes));
    yield* stage(0, 0, this.read(this.part(part), { open }));
    return found;
  }

  damaged(): UserError {
    return new UserError(
      `${this.name} is not a sound XLSX workbook. Open it in a spreadsheet, and save it again.`,
    );
  }

  private tooLarge(limit: string): UserError {
    return new UserError(
      `${this.name} is larger than a workbook's limit of ${limit}. Save it as CSV, which may be of any size.`,
    );
  }

  private checked<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof UserError ? error : this.damaged();
    }
  }
}

/** Gathers the text of a cell's runs, without the hints on how to pronounce it. */
export class RichText implements XmlListener {
  private gathered = '';
  private isInText = false;
  private isInHint = false;

  open(name: string): void {
    this.isInHint ||= name === 'rPh';
    this.isInText = (name === 't' || name === 'v') && !this.isInHint;
  }

  text(text: string): void {
    if (this.isInText) this.gathered += text;
  }

  close(name: string): void {
    this.isInHint &&= name !== 'rPh';
    this.isInText = false;
  }

  take(): string {
    const { gathered } = this;
    this.gathered = '';
    return unescaped(gathered);
  }
}

function* sharedTexts(archive: Archive, part: string | undefined): Job<string[]> {
  const [texts, rich] = [[] as string[], new RichText()];
  yield* archive.read(archive.part(part), {
    open: (name) => rich.open(name),
    text: (text) => rich.text(text),
    close: (name) => (name === 'si' ? void texts.push(rich.take()) : rich.close(name)),
  });
  return texts;
}

function* formatsOf(archive: Archive, part: string | undefined): Job<string[]> {
  const byId = new Map(BUILT_IN.flatMap(([format, ids]) => ids.map((id) => [String(id), format] as const)));
  const formats: string[] = [];
  let list = '';
  const open: XmlListener['open'] = (name, { numFmtId = '0', formatCode = '' }) => {
    if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) list = name;
    if (name === 'numFmt' && list === 'numFmts') byId.set(numFmtId, formatCode);
    if (name === 'xf' && list === 'cellXfs') formats.push(byId.get(numFmtId) ?? '');
  };
  yield* stage(0, 0, archive.read(archive.part(part), { open }));
  return formats;
}

/** Opens a workbook at the `wanted` sheet, or else at the first that is not hidden. */
export function* openWorkbook(file: SourceFile, wanted: string | undefined): Job<Workbook> {
  const archive = new Archive(file);
  const links = yield* archive.elements('xl/_rels/workbook.xml.rels', 'Relationship');
  const partOf = (link: (typeof links)[number] | undefined): string | undefined =>
    link?.Target && posix.resolve('/xl', link.Target).slice(1);
  const partOfKind = (kind: string): string | undefined =>
    partOf(links.find(({ Type }) => Type?.endsWith(`/${kind}`)));
  const all = yield* archive.elements('xl/workbook.xml', 'sheet');
  const sheets = all.map(({ name = '' }) => name);
  const sheet = all.find(({ name, state = 'visible' }) =>
    wanted === undefined ? state === 'visible' : name?.toLowerCase() === wanted.toLowerCase(),
  );
  if (!sheet && wanted !== undefined && sheets.length > 0)
    throw new UserError(`${archive.name} has no sheet ${excerpt(wanted)}. Use ${listed(sheets)}.`);
  const id = Object.entries(sheet ?? {}).find(([key]) => key.endsWith(':id'))?.[1];
  const cells = archive.part(partOf(links.find(({ Id }) => Id === id)));
  if (!sheet || !cells) throw archive.damaged();
  const [properties] = yield* archive.elements('xl/workbook.xml', 'workbookPr');
  return {
    sheets,
    sheet: sheet.name ?? '',
    isFrom1904: /^(1|true)$/.test(properties?.date1904 ?? ''),
    formats: yield* formatsOf(archive, partOfKind('styles')),
    texts: yield* sharedTexts(archive, partOfKind('sharedStrings')),
    readSheet: (listener) => archive.read(cells, listener),
  };
}
