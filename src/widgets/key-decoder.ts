// blessed's own decoder garbles an escape sequence that arrives in two pieces, as they do over SSH. Node's copes.
import { emitKeypressEvents, type Interface, type Key } from 'node:readline';
import type { Readable } from 'node:stream';
import { isCharacter, keyInput, keyNamed, type Input } from './keys.ts';

const ESC = '\x1b';

function isTyped(sequence: string): boolean {
  return isCharacter(sequence) && sequence > ' ' && sequence !== '\x7f';
}

/** Sequences that name no key give none. */
function keysOf({ name = '', sequence = '', ctrl, meta, shift }: Key): string[] {
  if (name === 'escape') return Array.from(sequence, () => 'Esc');
  if (isTyped(sequence)) return [sequence];
  // The character keeps its case, in case this was Esc and then a letter, typed ahead.
  if (sequence.startsWith(ESC) && isTyped(sequence.slice(1))) return [`Alt+${sequence.slice(1)}`];
  const key = keyNamed(
    `${ctrl ? 'Ctrl+' : ''}${meta ? 'Alt+' : ''}${shift ? 'Shift+' : ''}${name || '(none)'}`,
  );
  return key ? [key] : [];
}

/** Sends what arrives on `stream` to `onInput`. A paste arrives as one piece of text, never as keys. */
export function decodeKeys(
  stream: Readable,
  escapeDelay: number,
  onInput: (input: Input) => void,
): () => void {
  let pasted: string | undefined;
  let previous: string | undefined;
  const listener = (_: string | undefined, key: Key): void => {
    const isSecondHalfOfEnter = key.sequence === '\n' && previous === '\r';
    previous = key.sequence;
    if (key.name === 'paste-start') {
      pasted = '';
    } else if (key.name === 'paste-end') {
      if (pasted) onInput({ text: pasted });
      pasted = undefined;
    } else if (pasted !== undefined) {
      pasted += key.sequence ?? '';
    } else if (!isSecondHalfOfEnter) {
      for (const name of keysOf(key)) onInput(keyInput(name));
    }
  };
  emitKeypressEvents(stream, { escapeCodeTimeout: escapeDelay } as unknown as Interface);
  stream.on('keypress', listener);
  return () => stream.off('keypress', listener);
}
