// This file has one text that is open in the source editor, and joins it to its file.
import { createHash } from 'node:crypto';
import { basename, dirname, extname, resolve } from 'node:path';
import { isFile, isFolder, realFileOf } from '../../base/files/find-file.ts';
import { finish, stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { EditableText } from '../../data/editable-text.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import { checkedTarget, isDataFile } from '../../exchange/export/target.ts';
import { programDialect } from '../../language/dialects/program-dialect.ts';
import { applicationPage } from '../../language/source/application-page.ts';
import { CodeArea } from '../../widgets/code-area.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { indentStepOf } from './blocks.ts';
import { SourcePainter } from './draw-source.ts';
import { chosenStep, USUAL_EDITOR_SETTINGS } from './editor-settings.ts';

/** Files with these extensions hold programs, and so are coloured and indented. */
export const SOURCE_EXTENSIONS =
  '.prg .wfm .cfm .cc .mnu .pop .dmd .cdm .rep .crp .lab .h .ch .spr .mpr .qpr .fmt .qbe'.split(' ');

const NO_BYTES = Buffer.alloc(0);

/** Describes a text that is in no file, such as a method in a designer. */
export interface HeldText {
  readonly title: string;
  readonly text: string;
  /** This receives the changed text, with \n between its lines. Unless it resolves to true, the text stays unsaved. */
  readonly keep: (text: string) => Promise<boolean>;
}

/** Throws if a path names a folder or a table's file, which must not be edited as text. */
export function checkTextPath(path: string): void {
  if (isDataFile(path) || isDataFile(realFileOf(path)))
    throw new UserError(`${basename(path)} is a table's file, and not text.`);
  if (isFolder(path)) throw new UserError(`${basename(path)} is a folder. Name a file.`);
}

/** Holds an open text: a file, a new program that has no name yet, or a text that the caller keeps. */
export class SourceDocument {
  readonly area: CodeArea;
  readonly painter = new SourcePainter();
  /** This is the tab or the blanks that one step of indenting adds. */
  readonly indentStep: string;
  private stored: EditableText;
  private savedLines: readonly string[];
  private encoding: string | undefined;
  private ownPath: string | undefined;
  /** This holds the file's size and time when it was last looked at. */
  private stamp = '';

  constructor(
    private readonly workspace: Workspace,
    path: string | undefined,
    readonly held?: HeldText,
    readonly settings = USUAL_EDITOR_SETTINGS,
  ) {
    if (path !== undefined) checkTextPath(path);
    this.nameAs(path);
    const isOldSource =
      path !== undefined && this.isProgram && programDialect(workspace.settings.dialect).sharesCodePage;
    this.encoding =
      workspace.options.encoding ??
      (isOldSource ? applicationPage(workspace.access.files, dirname(path)) : undefined);
    this.stored = new EditableText(held ? Buffer.from(held.text) : this.read(), this.encoding, path);
    this.savedLines = this.stored.lines;
    this.indentStep = chosenStep(settings, indentStepOf(this.savedLines));
    this.area = new CodeArea(this.savedLines.join('\n'));
    this.area.tabWidth = settings.tabWidth;
    this.markSaved();
  }

  get path(): string | undefined {
    return this.ownPath;
  }

  get title(): string {
    return this.path === undefined ? (this.held?.title ?? 'Untitled') : basename(this.path);
  }

  get isProgram(): boolean {
    return this.painter.isProgram;
  }

  get isChanged(): boolean {
    const [{ lines }, saved] = [this.area, this.savedLines];
    return lines.length !== saved.length || lines.some((line, at) => line !== saved[at]);
  }

  /** Is true if the file is marked so that nobody is to write to it. */
  get isProtected(): boolean {
    const stats = this.path === undefined ? undefined : this.workspace.access.files.stats(this.path);
    return stats !== undefined && (stats.mode & 0o222) === 0;
  }

  /** Names the encoding and the line end, as in "cp850 CRLF". */
  get format(): string {
    return `${this.stored.encoding} ${this.stored.lineEnd}`;
  }

  /** Gives a digest of the bytes that were last read or written. */
  get digest(): string {
    return createHash('sha256').update(this.stored.bytes).digest('hex');
  }

  /** Tells whether the file holds other bytes than those last read or written. A file that is gone does not. */
  get differsOnDisk(): boolean {
    return this.path !== undefined && isFile(this.path) && !this.read().equals(this.stored.bytes);
  }

  /** Does what `differsOnDisk` does, but tells of each change only once, and reads the file only if its time is new. */
  hasNewChangeOnDisk(): boolean {
    const stats = this.path === undefined ? undefined : this.workspace.access.files.stats(this.path);
    const before = this.stamp;
    this.stamp = `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`;
    return this.stamp !== before && this.differsOnDisk;
  }

  markSaved(): void {
    this.savedLines = [...this.area.lines];
  }

  /** Puts other lines in place of the whole text, as one step of undo. */
  setLines(lines: readonly string[]): void {
    const { area } = this;
    area.replaceLines(0, area.lines.length, lines, { line: area.cursor.line, index: 0 });
  }

  /** Reads the file again, in another code page if one is given. */
  reload(encoding = this.encoding): void {
    this.stored = new EditableText(this.read(), encoding, this.path);
    this.encoding = encoding;
    this.setLines(this.stored.lines);
    this.markSaved();
  }

  /** Writes the text to a file, whole or not at all. That file is the document's own from then on. */
  saveAs(path: string): void {
    const { workspace, stored } = this;
    checkTextPath(path);
    const target = checkedTarget(workspace, path, true);
    const bytes = stored.bytesOf(this.area.lines);
    finish(
      writeWholeFile(workspace.access, target, true, (output) => stepless(() => output.add(bytes)), true),
    );
    // The code page is not guessed again, since the edited text could lead to another guess.
    this.stored = new EditableText(
      bytes,
      stored.encoding.startsWith('utf') ? this.encoding : stored.encoding,
    );
    this.nameAs(path);
    this.markSaved();
  }

  private nameAs(path: string | undefined): void {
    this.ownPath = path && resolve(path);
    this.painter.isProgram = path === undefined || SOURCE_EXTENSIONS.includes(extname(path).toLowerCase());
  }

  private read(): Buffer {
    if (this.path === undefined || !isFile(this.path)) return NO_BYTES;
    return this.workspace.access.files.readTextBytes(this.path);
  }
}
