/** The commands of the old programs that are recognised and refused, grouped by what they are for. */
export const UNSUPPORTED: Readonly<Record<string, readonly string[]>> = {
  'More of windows and menus': ['ZOOM', 'SIZE', 'SAVE WINDOWS', 'RESTORE WINDOWS', 'MODIFY WINDOW', 'DEFINE BOX', 'PUSH', 'POP', 'READ MENU', 'MENU BAR', 'SHOW OBJECT'],
  'Inserting in place, and views': ['INSERT', 'SET SKIP', 'SET FIELDS', 'SET VIEW', 'CREATE VIEW'],
  'Sequences and debugging': ['BEGIN SEQUENCE', 'SUSPEND', 'RESUME'],
  'Compiled code and other programs': ['CALL', 'LOAD', 'COMPILE', 'BUILD', 'STATIC', 'IMPORT', 'EXPORT', 'ASSIST', 'PLAY'],
  'Printing and text': ['PRINTJOB', 'ON PAGE', 'SET TEXTMERGE', 'MODIFY MEMO'],
}; // prettier-ignore
