import type { ActionInfo } from '../session/action.ts';

/** Windows and popups carry out these actions themselves. They are in no menu. */
export const WIDGET_ACTIONS: readonly ActionInfo[] = [
  { id: 'menu.open', title: 'Menu', help: 'Go to the menu' },
  { id: 'move.up', title: 'Up', help: 'Go up a line' },
  { id: 'move.down', title: 'Down', help: 'Go down a line' },
  { id: 'move.left', title: 'Left', help: 'Go left, or to the list before' },
  { id: 'move.right', title: 'Right', help: 'Go right, or to the next list' },
  { id: 'move.pageup', title: 'Page up', help: 'Go up a page' },
  { id: 'move.pagedown', title: 'Page down', help: 'Go down a page' },
  { id: 'move.start', title: 'Start', help: 'Go to the first column, or to the start' },
  { id: 'move.end', title: 'End', help: 'Go to the last column, or to the end' },
  { id: 'move.top', title: 'Top', help: 'Go to the first row' },
  { id: 'move.bottom', title: 'Bottom', help: 'Go to the last row' },
  {
    id: 'window.next',
    title: 'Other window',
    help: 'Go to the other window of a split, or to the next form',
  },
  { id: 'dialog.accept', title: 'Accept', help: 'Pick, or accept what is typed' },
  { id: 'dialog.cancel', title: 'Back', help: 'Go back a step, or stop a long one' },
  {
    id: 'dialog.finish',
    title: 'Finish',
    help: "Save the record, the memo, or from the editor's popups the query",
  },
  {
    id: 'start.ask',
    title: 'Ask',
    help: 'On the first screen, ask a question about the table under the cursor',
  },
  { id: 'desk.redraw', title: 'Redraw', help: 'Draw the whole screen again' },
  { id: 'desk.suspend', title: 'Suspend', help: 'Go to the shell for a while; fg comes back' },
  { id: 'field.next', title: 'Next field', help: 'Go to the next field' },
  { id: 'field.previous', title: 'Field before', help: 'Go to the field before' },
  { id: 'dot.complete', title: 'Complete', help: 'Complete a word at the dot prompt' },
  { id: 'text.backspace', title: 'Backspace', help: 'Delete the character before the cursor' },
  { id: 'text.delete', title: 'Delete', help: 'Delete the character at the cursor' },
  { id: 'text.clear', title: 'Clear', help: 'Clear what is typed' },
  {
    id: 'value.choices',
    title: 'Choices',
    help: 'Offer values to pick from, or open a memo',
  },
  { id: 'value.functions', title: 'Functions', help: 'Offer the functions' },
  {
    id: 'value.reading',
    title: 'Other reading',
    help: 'Switch between reading a word as a field and as text',
  },
  { id: 'value.null', title: 'NULL', help: 'Make this field NULL, or blank again' },
  { id: 'value.case', title: 'Any case', help: 'Ignore letter case in this comparison, or heed it' },
];
