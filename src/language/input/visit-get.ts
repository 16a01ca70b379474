// This file handles one GET of a READ, from when the cursor enters it until it leaves.
import type { Get } from '../console/entries.ts';
import type { Steps } from '../steps.ts';
import { asText, type Datum } from '../values/datum.ts';
import { inEditBox, inList, onButton, onMemo } from './control-keys.ts';
import { drawGets } from './draw-gets.ts';
import { inField } from './field-keys.ts';
import type { GetEditor, Leaving } from './get-editor.ts';

function textOf(value: Datum): string | undefined {
  return value?.type === 'C' ? asText(value) : undefined;
}

function stepsIn(editor: GetEditor, get: Get, isMoved: () => boolean): Steps<Leaving> {
  if (get.button) return onButton(editor, get, get.button, isMoved);
  if (get.memo) return onMemo(editor, get, isMoved);
  if (get.list) return inList(editor, get, get.list, isMoved);
  return get.editBox ? inEditBox(editor, get, isMoved) : inField(editor, get, isMoved);
}

/** Takes keys in one GET until the cursor leaves it. `isMoved` tells whether the program has sent the cursor elsewhere. */
export function* visitGet(editor: GetEditor, get: Get, isMoved: () => boolean): Steps<Leaving> {
  const { machine } = editor;
  machine.output.desktop.directOutputTo(get.screen);
  editor.message = typeof get.message === 'object' ? textOf(yield* get.message.steps()) : get.message;
  const leaving = yield* stepsIn(editor, get, isMoved);
  drawGets(machine, editor.gets);
  return leaving;
}
