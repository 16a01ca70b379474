// A recording says what the user meant. It has names in place of arrow keys, and an `expect` wherever the screen
// changes. It leaves out what would not happen again in a run: help, menus and mistakes.
import { ACTIONS } from '../screens/actions/index.ts';
import { loadKeymap } from '../screens/session/keymap.ts';
import type { InputListener, Session } from '../screens/session/session.ts';
import type { Input } from '../widgets/keys.ts';
import type { Layer } from '../widgets/layer.ts';
import { ListPopup } from '../widgets/list-popup.ts';
import { Prompt } from '../widgets/prompt.ts';
import { wrapped } from '../widgets/text-width.ts';
import { nameOfPlace } from './place-names.ts';
import { keyLine, textOfLines, type Line } from './recording.ts';

/** These actions, and the windows that they open, are not recorded. */
const UNRECORDED = /^(help|macro|desk)\./;
const MOVES = /^(move|field)\.|^dialog\.accept$/;
/** These actions of the SQL window work on its whole text, which is recorded just before them. */
const USES_TEXT = /^sql\.(run|explain|save)$/;
const LEAVES_TEXT = /^sql\.(open|quit)$|^dialog\.cancel$/;
const LONGEST_LANDMARK = 44;

/**
 * Returns text by which a run can recognise a layer. Counts and folders are left out, since they change from run to
 * run.
 */
function landmarkOf(layer: Layer): string {
  const pieces = (layer.landmark ?? layer.help.title).split(/\b\d[\d,.]*\b|: /).map((piece) => piece.trim());
  return wrapped(pieces.find((piece) => piece.length > 2) ?? '', LONGEST_LANDMARK)[0]!;
}

/** Listens to a session, and turns what the user does into the lines of a macro. */
export class Recorder {
  private readonly lines: Line[] = [];
  private readonly classic = loadKeymap('classic', ACTIONS);
  /** This holds the place where a run's cursor will be on each layer, if that is certain. */
  private readonly places = new WeakMap<Layer, string | undefined>();
  /** This is the layer that took the last input. */
  private at: { readonly layer: Layer; readonly landmark: string } | undefined;
  /** This is the index of the first line recorded for that layer. */
  private arrival = 0;
  /** This holds, for each layer, the index of the line at which its last step starts. */
  private readonly lastSteps = new WeakMap<Layer, number>();
  /** These are the layers whose `firstRecordedAction` has been recorded. */
  private readonly prepared = new WeakSet<Layer>();
  /** After an unrecorded action, recording is paused until this layer gets input again. */
  private pausedOn: Layer | undefined;
  private hasSeenError = false;
  /** This is true if the last step submitted what was typed, which the layer may have refused. */
  private mayBeRefused = false;
  /** This is the text that a run will have in the SQL window, if that is certain. */
  private knownText: string | undefined;
  /** This is the text that the SQL window had before the last step, if that step may have opened a file. */
  private textBeforeOpen: string | undefined;

  constructor(private readonly session: Session) {}

  readonly listener: InputListener = (layer, meaning, take) => {
    const { action, text } = meaning;
    if (this.pausedOn === layer) this.pausedOn = undefined;
    if (this.session.isDriven || this.pausedOn || layer.screen === 'menu' || action === 'menu.open')
      return take();
    // An error's window stops a run, so the step that led to it is taken out again.
    if (layer.screen === 'viewer' && layer.problem !== undefined) {
      this.hasSeenError = true;
      return take();
    }
    if (layer instanceof Prompt && layer.variable) return this.noteAnswer(layer, action, take);
    this.arriveAt(layer);
    if (layer.firstRecordedAction !== undefined && !this.prepared.has(layer)) {
      this.prepared.add(layer);
      this.lines.push({ command: 'action', text: layer.firstRecordedAction });
    }
    if (action !== undefined && UNRECORDED.test(action)) this.pausedOn = layer;
    // In a window with a menu of its own, a letter is recorded as the action that it picks.
    if (this.pausedOn || (text !== undefined && !layer.takesText && layer.screen !== 'browse')) return take();
    if (layer.wholeText !== undefined) this.noteInText(layer, meaning, take);
    else if (layer instanceof ListPopup) this.noteInList(layer, meaning, take);
    else this.note(layer, meaning, take);
  };

  include(path: string): void {
    this.lines.push({ command: 'include', text: path });
    if (this.at) this.places.delete(this.at.layer);
    this.at = undefined;
  }

  /**
   * Records that a file is written. A run may or may not be asked to replace it, so an `overwrite` line takes the
   * place of the answer.
   */
  noteWrite(name: string, wasAsked: boolean): void {
    if (this.session.isDriven) return;
    if (wasAsked) this.lines.length = this.arrival;
    this.lines.push({ command: 'overwrite', text: name });
  }

  text(): string[] {
    return textOfLines(this.lines);
  }

  private arriveAt(layer: Layer): void {
    const hasFailed = this.hasSeenError || (layer.wholeText !== undefined && layer.problem !== undefined);
    if (hasFailed) {
      this.lines.length = Math.min(this.lines.length, this.lastSteps.get(layer) ?? Infinity);
      this.knownText = undefined;
    } else this.dropRefused(layer);
    const landmark = landmarkOf(layer);
    const isNew = this.at?.layer !== layer || (layer.isFull && this.at.landmark !== landmark);
    if (this.hasSeenError || (isNew && this.at?.layer === layer)) this.places.delete(layer);
    if (this.at?.layer !== layer) this.arrival = this.lines.length;
    this.at = { layer, landmark };
    this.hasSeenError = false;
    const last = this.lines.at(-1);
    if (!isNew || landmark === '' || (last?.command === 'expect' && last.text === landmark)) return;
    if (
      this.session
        .draw()
        .lines()
        .some((line) => line.includes(landmark))
    )
      this.lines.push({ command: 'expect', text: landmark });
  }

  /**
   * Takes out a key that was refused. What was typed before it stays, since it also stays on the line to be
   * corrected.
   */
  private dropRefused(layer: Layer): void {
    const isRefused = layer === this.at?.layer && layer.screen !== 'list' && layer.problem !== undefined;
    if (isRefused && this.mayBeRefused) this.lines.length = this.lastSteps.get(layer) ?? this.lines.length;
    this.mayBeRefused = false;
  }

  private add(layer: Layer, ...lines: Line[]): void {
    this.lastSteps.set(layer, this.lines.length);
    this.lines.push(...lines);
  }

  private lineOf(layer: Layer, { key, text = '', action }: Input): Line {
    if (action === undefined)
      return key === undefined || layer.screen === 'input' ? { command: 'type', text } : keyLine(key);
    const isInMenu = ACTIONS.some(({ id, path }) => id === action && path);
    const [own] = isInMenu ? [] : this.classic.keysFor(layer.screen, action);
    return own ? keyLine(own) : { command: 'action', text: action };
  }

  private note(layer: Layer, meaning: Input, take: () => void): void {
    const { session, lines } = this;
    const place = layer.ignoresPlace?.(meaning.action ?? '') ? undefined : nameOfPlace(layer);
    take();
    const isMove = MOVES.test(meaning.action ?? '');
    const hasStayed = session.top === layer && !session.isBusy;
    if (isMove && hasStayed && nameOfPlace(layer) !== place) return void this.places.delete(layer);
    const isTypingUndone = meaning.action === 'text.backspace' && layer.screen === 'input';
    if (
      isTypingUndone &&
      lines.slice(-2).every(({ command, text }) => command === 'type' && text.length === 1)
    )
      return void lines.pop();
    if (place !== undefined && place !== this.places.get(layer)) lines.push({ command: 'goto', text: place });
    this.places.set(layer, place);
    this.mayBeRefused = isMove || meaning.action === 'dialog.finish';
    this.add(layer, this.lineOf(layer, meaning));
  }

  /** Leaves out typing, completion and history, and records the text that they have led to when it is used. */
  private noteInText(layer: Layer, meaning: Input, take: () => void): void {
    const [text, { action = '' }] = [layer.wholeText!, meaning];
    if (this.textBeforeOpen !== undefined && this.textBeforeOpen !== text) this.knownText = text;
    this.textBeforeOpen = action === 'sql.open' ? text : undefined;
    if (USES_TEXT.test(action)) {
      const typing = text
        .split('\n')
        .flatMap((line, index): Line[] => [
          ...(index > 0 ? [keyLine('Enter')] : []),
          ...(line === '' ? [] : [{ command: 'type' as const, text: line }]),
        ]);
      const retyping: Line[] =
        text === this.knownText ? [] : [{ command: 'action', text: 'sql.new' }, ...typing];
      this.add(layer, ...retyping, this.lineOf(layer, meaning));
      this.knownText = text;
    } else if (LEAVES_TEXT.test(action)) this.add(layer, this.lineOf(layer, meaning));
    else {
      this.pausedOn = layer;
      this.lastSteps.delete(layer);
    }
    take();
  }

  private noteInList(list: ListPopup<unknown>, meaning: Input, take: () => void): void {
    const [name, { ownText }] = [nameOfPlace(list), list];
    take();
    if (this.session.layers.includes(list) && !this.session.isBusy) return;
    if (meaning.action === 'start.ask' && name !== undefined)
      this.add(list, { command: 'goto', text: name }, this.lineOf(list, meaning));
    else if (meaning.action !== 'dialog.accept') this.add(list, this.lineOf(list, meaning));
    else if (name !== undefined) this.add(list, { command: 'pick', text: name });
    else this.add(list, { command: 'type', text: ownText ?? '' }, keyLine('Enter'));
  }

  /**
   * Records the answer to a query's question. A run is never asked, so the answer becomes a `default` line before
   * the step that asks, which --var overrides.
   */
  private noteAnswer(prompt: Prompt, action: string | undefined, take: () => void): void {
    const { text } = prompt.line;
    take();
    if (this.session.layers.includes(prompt)) return;
    if (action !== 'dialog.accept') return void (this.hasSeenError = true);
    const before = (this.at && this.lastSteps.get(this.at.layer)) ?? 0;
    this.lines.splice(before, 0, { command: 'default', text: `${prompt.variable}=${text}` });
  }
}
