import { unquoted } from '../../base/files/ini-file.ts';
import { trimBlanks } from '../../base/value.ts';
import { isSameDatum } from '../../language/rowsets/row-field.ts';
import type { Steps } from '../../language/steps.ts';
import { asText, asWhole, datumOf, plainText, type Datum } from '../../language/values/datum.ts';
import type { Members } from '../../language/values/instance.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { mapHandlers } from '../../widgets/layer.ts';
import { TextArea } from '../../widgets/text-area.ts';
import { stepsOf, type Host, type OwnCommand, type Shape } from '../control.ts';
import { FileLink } from '../file-link.ts';
import type { DataLink } from '../links.ts';
import { Refusal, type KeyActions } from '../part.ts';
import { LONGEST_EDITED } from '../text-limit.ts';
import { TypedControl } from './typed-control.ts';

const FILE_LINK = /^\s*FILE(?:NAME)?\s+(\S.*)$/i;

/** Implements EDITOR, for text of many lines such as a memo or a file. */
export class Editor extends TypedControl {
  private held:
    | {
        readonly area: TextArea;
        readonly start: string;
        readonly seen: Datum;
        readonly stamp: string | undefined;
      }
    | undefined;

  constructor(baseClassName: string, host: Host) {
    super(baseClassName, host);
    this.own = datumOf('');
  }

  readonly usualSize = { width: 30, height: 5 };

  override get isTyping(): boolean {
    return this.held !== undefined && this.held.area.text !== this.held.start;
  }

  /** Typed lines end with CR and LF, as they do in the old applications. */
  protected override get present(): Datum {
    return this.isTyping ? datumOf(this.held!.area.text.replaceAll('\n', '\r\n')) : this.stored;
  }

  shape(): Shape {
    return { least: { width: Math.min(Math.floor(this.box.width), 10), height: 1 } };
  }

  draw(canvas: Canvas, area: Rectangle): void {
    const style = this.hasFocus ? 'selected' : 'field';
    const { cursor } = canvas;
    canvas.fill(area, style);
    this.held?.area.draw(canvas, area, style);
    if (!this.hasFocus) canvas.cursor = cursor;
  }

  override *refresh(): Steps {
    yield* stepsOf(super.refresh());
    const { held, shown, link, host } = this;
    if (held && held.stamp === link?.stamp && (this.isTyping || isSameDatum(held.seen, shown))) return;
    const text = plainText(shown, host.machine.settings);
    // A field is padded with blanks, but those at the end of a file are part of its text.
    const start = (link instanceof FileLink ? text : trimBlanks(text)).replaceAll('\r\n', '\n');
    this.held = { area: new TextArea(start), start, seen: shown, stamp: link?.stamp };
  }

  override actions(): KeyActions {
    return mapHandlers(this.held?.area.handlers() ?? {}, (_, id) => () => this.edit(id));
  }

  override *enterText(text: string): Steps {
    const answer = yield* this.fire('key', text.codePointAt(0), 1, false, false);
    if (answer?.value === false || answer?.value === 0) return;
    yield* this.begin();
    this.held!.area.insert(
      answer?.type === 'N' && text.length === 1 ? String.fromCharCode(asWhole(answer)) : text,
    );
  }

  override *commit(): Steps {
    if (!this.isTyping) return;
    if (!(yield* this.allows('valid')))
      throw new Refusal(this.text('validErrorMsg') || 'That is not a valid entry here.');
    const { held } = this;
    yield* this.store(this.present, held!.seen);
    this.held = { ...held!, start: held!.area.text, seen: this.stored };
    yield* this.fire('onChange');
  }

  override revert(): void {
    this.held = undefined;
  }

  override ownCommands(): OwnCommand[] {
    return this.flag('popupEnable') ? super.ownCommands() : [];
  }

  protected get isFixed(): boolean {
    return !this.flag('modify');
  }

  /** An editor marks no text, so the cursor's line is copied, with its end. */
  protected get textToCopy(): string {
    const area = this.held?.area;
    return area?.text ? `${area.text.split('\n')[area.lineNumber - 1]!}\n` : '';
  }

  protected *removeCopied(): Steps {
    yield* this.edit('text.clear');
    yield* this.edit('text.delete');
  }

  protected override *makeLink(source: Datum): Steps<DataLink | undefined> {
    const name = source?.type === 'C' ? FILE_LINK.exec(asText(source))?.[1] : undefined;
    return name ? new FileLink(this.host.machine, unquoted(name.trim())) : yield* super.makeLink(source);
  }

  protected override members(): Members {
    return {
      ...super.members(),
      lineNo: {
        get: () => this.held?.area.lineNumber ?? 1,
        set: (line) => this.goToLine(asWhole(line)),
      },
      columnNo: { get: () => this.column, set: (column) => this.goToColumn(asWhole(column)) },
    };
  }

  private get column(): number {
    const before = this.held?.area.text.slice(0, this.held.area.offset) ?? '';
    return [...before.slice(before.lastIndexOf('\n') + 1)].length + 1;
  }

  /** A program may place the cursor in onOpen, before the text was first read, so both moves refresh first. */
  private *goToLine(line: number): Steps {
    yield* this.refresh();
    this.held!.area.goToLine(line);
  }

  private *goToColumn(column: number): Steps {
    yield* this.refresh();
    const { area } = this.held!;
    const start = area.text.slice(0, area.offset).lastIndexOf('\n') + 1;
    const line = [...area.text.slice(start).split('\n', 1)[0]!];
    area.goTo(start + line.slice(0, Math.max(0, column - 1)).join('').length);
  }

  private *begin(): Steps {
    if (!this.flag('modify')) throw new Refusal('This text can only be read.');
    if (this.held!.start.length > LONGEST_EDITED)
      throw new Refusal("This text is longer than the editor's limit of 1 MB.");
    if (!this.isTyping) yield* stepsOf(this.link?.begin());
    yield* this.refresh();
  }

  private *edit(id: string): Steps {
    if (!id.startsWith('move.')) yield* this.begin();
    this.held!.area.handlers()[id]!.run();
  }
}
