/** The commands of the old programs that are recognised and refused, grouped by what they are for. */
export const UNSUPPORTED: Readonly<Record<string, readonly string[]>> = {
  'More of windows and menus': ['ZOOM', 'SIZE', 'SAVE WINDOWS', 'RESTORE WINDOWS', 'MODIFY WINDOW', 'PUSH', 'POP', 'READ MENU', 'MENU BAR', 'SHOW OBJECT'],
  'Views': ['SET SKIP', 'CREATE VIEW'],
  'Sequences and debugging': ['BEGIN SEQUENCE', 'SUSPEND', 'RESUME'],
  'Compiled code and other programs': ['CALL', 'LOAD', 'COMPILE', 'BUILD', 'STATIC', 'IMPORT', 'ASSIST', 'PLAY'],
  'Printing and text': ['SET TEXTMERGE', 'MODIFY MEMO'],
}; // prettier-ignore
