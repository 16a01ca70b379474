// MENU TO moves a highlight among the texts that @ PROMPT has drawn.
import { upper } from '../../query/values/text.ts';
import { letterOf, promptText } from '../console/prompt-text.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { keyFor, showMessage } from './keyboard.ts';

const MOVES: Readonly<Record<string, number>> = {
  Up: -1,
  Left: -1,
  'Shift+Tab': -1,
  Down: 1,
  Right: 1,
  Tab: 1,
  Home: -Infinity,
  End: Infinity,
};

/** Gives the number of the prompt that is picked, or 0 for Esc. */
export function* pickPrompt(machine: Machine, start: number): Steps<number> {
  const { entries, output, switches } = machine;
  const { prompts } = entries;
  const { screen } = output;
  const last = prompts.length - 1;
  entries.prompts = [];
  for (let index = start >= 1 && start <= last + 1 ? start - 1 : 0; last >= 0;) {
    const { row, column, text, message } = prompts[index]!;
    screen.sayAt(row, column, promptText(text), screen.enhanced);
    screen.moveTo(row, column);
    const hide = showMessage(machine, message);
    const { key, text: typed } = yield* keyFor(machine, 'the menu');
    hide();
    const lettered =
      typed === undefined ? -1 : prompts.findIndex((prompt) => letterOf(prompt.text) === upper(typed));
    screen.sayAt(row, column, promptText(text));
    if (key === 'Esc' || key === 'Enter' || lettered >= 0)
      return key === 'Esc' ? 0 : (lettered >= 0 ? lettered : index) + 1;
    const by = MOVES[key] ?? 0;
    index =
      switches.get('WRAP') && Number.isFinite(by)
        ? (index + by + last + 1) % (last + 1)
        : Math.max(0, Math.min(index + by, last));
  }
  return 0;
}
