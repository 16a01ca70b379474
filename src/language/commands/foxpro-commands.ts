import { commandTable, ignored, type ListedCommand } from '../command.ts';
import { ARRAY_MENUS } from './array-menus.ts';
import { MENU_CHANGES } from './menu-changes.ts';
import { MERGED_TEXT } from './merged-text.ts';
import { VIEWERS } from './viewers.ts';

const PASSING = commandTable({
  'SET UDFPARMS': {
    usage: 'TO VALUE | REFERENCE',
    help: 'Says whether a function can change a variable that is passed to it',
    example: ['SET UDFPARMS TO REFERENCE; n = 1; =f(n); ? n; FUNCTION f; PARAMETERS x; x = 2', '2'],
    read(reader, { switches, areas }) {
      reader.word('TO');
      const isByReference = reader.expect('VALUE', 'REFERENCE') === 'REFERENCE';
      return () => {
        // Calls are compiled by this switch.
        if (switches.get('UDFPARMS') !== isByReference) areas.generation++;
        switches.set('UDFPARMS', isByReference);
      };
    },
  },
});

const FIELD_SCOPES = commandTable({
  'SET FIELDS LOCAL': {
    synonyms: ['SET FIELDS GLOBAL'],
    help: "Does nothing, since the list of SET FIELDS may always name any area's fields. The screens of FoxPro's wizard use it",
    example: ['SET FIELDS LOCAL; ? ITEM', 'Mask'],
    read: ignored,
  },
});

/** The commands that come from FoxPro, under the headings that HELP and the reference use. */
export const FOXPRO_COMMANDS: Readonly<Record<string, readonly ListedCommand[]>> = {
  'Screens and reports': VIEWERS,
  Procedures: PASSING,
  Options: FIELD_SCOPES,
  'Printing and asking': MERGED_TEXT,
  'Windows and menus': [...MENU_CHANGES, ...ARRAY_MENUS],
};
