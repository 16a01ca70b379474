/** The commands of the old programs that are recognised and refused, grouped by what they are for. */
export const UNSUPPORTED: Readonly<Record<string, readonly string[]>> = {
  'More of windows and menus': ['SIZE', 'SAVE WINDOWS', 'RESTORE WINDOWS'],
  'Views': ['CREATE VIEW'],
  'Sequences and debugging': ['BEGIN SEQUENCE', 'SUSPEND', 'RESUME'],
  'Compiled code and other programs': ['CALL', 'LOAD', 'COMPILE', 'BUILD', 'STATIC', 'IMPORT', 'ASSIST', 'PLAY'],
}; // prettier-ignore
