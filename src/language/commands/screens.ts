// These commands open dbfdesk's own screens.
import { PRECEDENCE } from '../../query/syntax/tree.ts';
import { ignoredWords, readColors } from '../clauses/appearance.ts';
import { goToRecord } from '../clauses/walker.ts';
import { commandTable, type Command } from '../command.ts';
import type { BrowseRequest } from '../console/stage.ts';
import { FLAG, FORMULA, FORMULAS, NAMED, type Read, type Reader } from '../reader.ts';
import { readBrowseInWindow } from './browse-in-window.ts';
import { keyRangeCondition } from './key-range.ts';
import { orByFormat } from './record-editing.ts';

/** These clauses of BROWSE only changed how the old window looked, so they are ignored. */
const APPEARANCE = {
  ...ignoredWords(
    'NOMENU NOCLEAR NOFOLLOW NOINIT NOWAIT NORMAL NOLGRID NORGRID NOOPTIMIZE COMPRESS LAST SAVE',
  ),
  ...ignoredWords('LOCK WIDTH FREEZE TITLE', FORMULA),
  ...ignoredWords('WINDOW', NAMED),
  ...ignoredWords('IN', (reader) => (reader.word('WINDOW'), reader.named())),
  ...ignoredWords('COLOR', readColors),
  ...ignoredWords('FONT', FORMULAS),
};

/**
 * Reads a column of BROWSE FIELDS. FoxPro's options such as :H are skipped. Those that guard a column (:B, :R, :V
 * and :W) cannot be honoured, so they make the whole window read-only.
 */
function readColumn(reader: Reader): { text: string; isReadOnly: boolean } {
  reader.match(/^\w+\s*=(?!=)/);
  const { text } = reader.formula(PRECEDENCE['=']);
  let isReadOnly = false;
  for (let option; (option = reader.match(/^:\s*(\d+|[BEFHPRVW]\b)/i));) {
    isReadOnly ||= /[BRVW]/i.test(option);
    if (!/[BRVW]/i.test(option)) reader.noEffect(`The option ${option.toUpperCase()} of a column`);
    if (reader.sign('=')) reader.formula();
    if (/B/i.test(option) && reader.sign(',')) reader.formula();
  }
  return { text, isReadOnly };
}

function browsing(kind: BrowseRequest['kind']): Command['read'] {
  return (reader, machine) => {
    if (kind === 'browse' && machine.dialect.browsesInWindow) return readBrowseInWindow(reader, machine);
    const own = {
      FIELDS: () => reader.list(readColumn),
      FOR: FORMULA,
      NOEDIT: FLAG,
      NOMODIFY: FLAG,
      NOAPPEND: FLAG,
      NODELETE: FLAG,
      RECORD: FORMULA,
      operand: FORMULA,
    };
    const {
      FIELDS: named,
      FOR,
      NOEDIT,
      NOMODIFY,
      NOAPPEND,
      NODELETE,
      RECORD,
      operand = RECORD,
    } = reader.clauses({ ...APPEARANCE, ...own }) as Read<typeof own>;
    return function* () {
      const pointer = machine.areas.here;
      const { isReadOnly } = pointer;
      const FIELDS = named ?? machine.fieldsList.shown;
      if (operand) goToRecord(pointer, yield* operand.asWhole());
      if (kind === 'append') pointer.checkWritable();
      const edit = isReadOnly || Boolean(NOEDIT ?? NOMODIFY ?? FIELDS?.some((column) => column.isReadOnly));
      const forbids = {
        edit,
        append: isReadOnly || Boolean(NOAPPEND),
        delete: isReadOnly || Boolean(NODELETE),
      };
      const range = keyRangeCondition(machine, pointer);
      const condition = range && FOR ? `${range} .AND. (${FOR.text})` : (range ?? FOR?.text);
      const request = { kind, columns: FIELDS?.map(({ text }) => text), condition, forbids };
      yield* machine.user.onScreens(kind.toUpperCase(), (screens) => screens.browse(request));
    };
  };
}

/** The commands that browse and edit on screen. */
export const SCREENS = commandTable({
  BROWSE: {
    usage: '[FIELDS value, ...] [FOR condition] [NOEDIT] [NOAPPEND] [NODELETE]',
    help: 'Shows the table in the browse window, until Esc or Ctrl+W',
    example: ['BROWSE FIELDS ITEM; ? ITEM', 'Tank', '{Down}{Down}{Esc}'],
    read: browsing('browse'),
  },
  EDIT: {
    synonyms: ['CHANGE'],
    usage: '[number] [FOR condition] [NOEDIT]',
    help: 'Shows a record in the form',
    example: ['EDIT 2; ? RECNO(), ITEM', '2 Rope', 'Rope{Ctrl+W}'],
    read: orByFormat('edit', browsing('edit')),
  },
  APPEND: {
    help: 'Adds records in the form',
    example: ['APPEND; GO BOTTOM; @ 5, 0 SAY ITEM', 'Record 4 is added. Rope', 'Rope{Ctrl+W}'],
    read: orByFormat('append', browsing('append')),
  },
});
