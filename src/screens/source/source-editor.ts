// This file has the state of the source editor: the texts that are open, and what is done with them as a whole.
import { dirname, resolve } from 'node:path';
import { isFile, realFileOf } from '../../base/files/find-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import { listed } from '../../base/wording.ts';
import { programDialect } from '../../language/dialects/program-dialect.ts';
import { Folders } from '../../language/files/folders.ts';
import type { CodeArea } from '../../widgets/code-area.ts';
import { rescueSource } from '../../workspace/files/rescued-sources.ts';
import type { Desk } from '../desk/desk.ts';
import type { Session } from '../session/session.ts';
import { offerRescuedSources } from './offer-rescued-source.ts';
import { saveUnderName } from './save-source.ts';
import { SourceDocument } from './source-document.ts';

/** Names the line at which a program failed, and which the user wants to mend. */
export interface LineToFix {
  readonly path: string;
  readonly line: number;
  readonly message?: string | undefined;
}

/** Runs or debugs a saved program. It gives the line to go to if the user answers an error with Fix. */
export type SourceRunner = (path: string, how: 'run' | 'debug') => Promise<LineToFix | undefined>;

async function runOnDesk(desk: Desk, path: string, how: 'run' | 'debug'): Promise<LineToFix | undefined> {
  let fix: LineToFix | undefined;
  const programs = await desk.programs();
  await programs.runFile(path, {
    isDebugged: how === 'debug',
    onFix: (file: string, line: number, message?: string) => void (fix = { path: file, line, message }),
  });
  return fix;
}

/** Holds the texts that are open in the source editor. The editor's actions work on it. */
export class SourceEditor {
  readonly documents: SourceDocument[];
  /** This is the text that was last looked for. */
  sought: string | undefined;
  /** This is the error that is being mended. It is shown until its file is saved. */
  fault: { readonly document: SourceDocument; readonly message: string } | undefined;
  close: () => void = () => undefined;

  constructor(
    readonly desk: Desk,
    public document: SourceDocument,
    private readonly runner: SourceRunner = (path, how) => runOnDesk(desk, path, how),
  ) {
    this.documents = [document];
  }

  get session(): Session {
    return this.desk.session;
  }

  get area(): CodeArea {
    return this.document.area;
  }

  /** Gives the folder in which names are looked for first, which is that of the current file. */
  get folder(): string {
    const { path } = this.document;
    return path === undefined ? this.desk.folder : dirname(path);
  }

  get unsaved(): SourceDocument[] {
    return this.documents.filter(({ isChanged }) => isChanged);
  }

  /** Gives an object that finds files as a program in the current file would. */
  fileFinder(): Folders {
    const { workspace, folder } = this.desk;
    const folders = new Folders(workspace, this.folder, programDialect(workspace.settings.dialect));
    folders.besides.push(folder);
    return folders;
  }

  /** Opens a file, or turns to it if it is open. With no path, it starts a new program. */
  turnTo(path: string | undefined): SourceDocument {
    const known = path === undefined ? undefined : this.documentOf(path);
    this.document = known ?? new SourceDocument(this.desk.workspace, path, undefined, this.document.settings);
    if (known) this.noticeChanges();
    else this.documents.push(this.document);
    return this.document;
  }

  /** Does what `turnTo` does, and offers the rescued text of a file that was not open yet. */
  async open(path: string, line?: number): Promise<void> {
    const isNew = !this.documentOf(path);
    this.turnTo(path);
    if (line !== undefined) this.area.goToLine(line);
    if (isNew) await offerRescuedSources(this, 'own');
  }

  turnToNext(): void {
    const { documents } = this;
    this.document = documents[(documents.indexOf(this.document) + 1) % documents.length]!;
    this.noticeChanges();
  }

  /** Takes in another's change to the current file, or warns of it if there are unsaved changes here too. */
  noticeChanges(): void {
    const { document, session } = this;
    // A file that cannot be read at this moment is reported when it is saved.
    ifPossible(() => {
      if (!document.hasNewChangeOnDisk()) return;
      if (document.isChanged)
        return session.notify(`Someone else has changed ${document.title}. File, Reload reads their text.`);
      document.reload();
      session.notify(`${document.title} has changed on disk, and was read again.`);
    });
  }

  /** Saves the current text. Returns false if the user backs out. */
  async save(): Promise<boolean> {
    const { document } = this;
    const { path, held, title } = document;
    if (path === undefined) {
      if (!held) return this.saveAs();
      if (!(await held.keep(document.area.text))) return false;
      document.markSaved();
    } else if (document.isChanged || !isFile(path)) {
      const question = `Someone else has changed ${title} meanwhile.`;
      if (document.differsOnDisk && !(await this.session.confirm('Write over it?', question))) return false;
      if (!(await this.agreesDespiteProtection())) return false;
      document.saveAs(path);
    }
    if (this.fault?.document === document) this.fault = undefined;
    return true;
  }

  saveAs(): Promise<boolean> {
    const { document } = this;
    return saveUnderName(
      this.desk,
      document,
      this.folder,
      (path) => (this.documentOf(path) ?? document) !== document,
    );
  }

  /** Saves every changed text. If one is not saved, it stays on screen and the result is false. */
  async saveAll(): Promise<boolean> {
    const shown = this.document;
    for (const document of this.unsaved) {
      this.document = document;
      if (!(await this.save())) return false;
    }
    this.document = shown;
    return true;
  }

  /** Saves all texts, and runs or debugs the current one. */
  async run(how: 'run' | 'debug'): Promise<void> {
    if (!(await this.saveAll()) || !(await this.save())) return;
    this.fault = undefined;
    const fix = await this.runner(this.document.path!, how);
    if (this.session.isEnded) return;
    this.noticeChanges();
    if (!fix) return;
    await this.open(fix.path, fix.line);
    this.showFault(fix.message);
  }

  showFault(message: string | undefined): void {
    this.fault = message === undefined ? undefined : { document: this.document, message };
  }

  /** Closes the current text, and the editor with the last one. */
  async closeDocument(): Promise<void> {
    const { document, documents, session } = this;
    if (documents.length === 1) return this.leave();
    const loss = 'What you have typed in it will be lost.';
    if (document.isChanged && !(await session.confirm(`Close ${document.title}?`, loss))) return;
    const index = documents.indexOf(document);
    documents.splice(index, 1);
    this.document = documents[Math.max(0, index - 1)]!;
  }

  /** Leaves without saving, after asking if that would lose changes. */
  leave(): Promise<void> {
    const titles = this.unsaved.map(({ title }) => title);
    const where = this.documents.length === 1 ? 'it' : listed(titles, 'and');
    const loss = titles.length > 0 && `What you have typed in ${where} will be lost.`;
    return this.session.closeIfAgreed('program', loss, this.close);
  }

  /** Puts the unsaved texts aside for the next session. */
  rescue(): void {
    for (const { path, title, area, digest } of this.unsaved)
      rescueSource(this.desk.workspace.access, {
        path,
        title,
        text: area.text,
        line: area.lineNumber,
        digest,
      });
  }

  /** A macro is not asked, since it must meet the same prompts at every run. */
  private async agreesDespiteProtection(): Promise<boolean> {
    const { document, desk, session } = this;
    if (desk.options.isUnattended || desk.macros?.isRecording) return true;
    if (!desk.workspace.access.allows('writeFiles') || !document.isProtected) return true;
    return session.confirm('Write over it?', `${document.title} is marked as read-only.`);
  }

  private documentOf(path: string): SourceDocument | undefined {
    const real = realFileOf(resolve(path));
    return this.documents.find((one) => one.path !== undefined && realFileOf(one.path) === real);
  }
}
