import { rule } from './rule.ts';

/** Names a way of numbering the keys for INKEY() and LASTKEY(). */
export type KeyCodes = 'common' | 'fox' | 'clipper' | 'dbase4';

/** The rules of the dialects that come from FoxPro. */
export const FOXPRO_RULES = {
  /** Windows and popups take colour schemes, shadows and margins, and SIZE sets the width of a SAY or a GET. */
  drawsAsFoxPro: rule(false, { foxpro2: true }),
  /**
   * READ runs ACTIVATE and DEACTIVATE as the cursor changes windows, MESSAGE is evaluated on entering a GET, and a
   * VALID that gives 0 keeps the cursor in place without a message.
   */
  readsAsFoxPro: rule(false, { foxpro2: true }),
  /** BROWSE draws in the program's own window, where its keys and its columns' checks work. */
  browsesInWindow: rule(false, { foxpro2: true }),
  /** Up from the first GET ends a READ, however many GETs it has. */
  upLeavesRead: rule(false, { fox: true, dbase: true }),
  /** A GET takes the second pair of its COLOR clause, where there is one. */
  getsTakeSecondColor: rule(false, { fox: true, dbase: true }),
  /** The picture function @M lists the values that a GET may take. */
  picturesListChoices: rule(false, { fox: true, dbase4: true }),
  /** Only so many letters of the name of a variable, a field or a routine count. */
  nameLength: rule(Infinity, { fox: 10, dbase: 10 }),
  /** While a choice's command runs, CLEAR or a new window hides the menu that it was picked from. */
  coversMenus: rule(false, { dos: true }),
  /** While a choice's command runs, its menus are part of the screen, and the command draws over them. */
  drawsOverMenus: rule(false, { dbase4: true }),
  /** A macro may follow a keyword with no blank between them, as in COLOR&usual. */
  partsKeywordFromMacro: rule(false, { foxpro2: true }),
  /** ON KEY LABEL knows a key by its code alone, so Tab runs the command of Ctrl+I. */
  bindsKeysByCode: rule(false, { dbase4: true }),
  keyCodes: rule<KeyCodes>('common', { fox: 'fox', clipper: 'clipper', dbase4: 'dbase4' }),
};
