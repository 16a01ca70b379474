/** Commands of the old programs that are known and refused, by what they are for. */
export const UNSUPPORTED: Readonly<Record<string, readonly string[]>> = {
  'Windows, popups and menu bars of dBASE IV and FoxPro': [
    'DEFINE WINDOW', 'DEFINE PAD', 'DEFINE BAR', 'ACTIVATE', 'DEACTIVATE', 'HIDE', 'SHOW', 'MOVE', 'ZOOM', 'PUSH', 'POP', 'ON SELECTION', 'ON PAD', 'ON BAR', 'READ MENU', 'MENU BAR',
  ],
  'Joining and inserting in place': ['JOIN', 'UPDATE', 'INSERT', 'SET SKIP', 'SET FIELDS', 'SET VIEW'],
  'Transactions and debugging': ['BEGIN', 'ROLLBACK', 'SUSPEND', 'RESUME'],
  'Compiled code and other programs': ['CALL', 'LOAD', 'COMPILE', 'BUILD', 'STATIC', 'IMPORT', 'EXPORT', 'ASSIST', 'PLAY'],
  'Printing and text': ['PRINTJOB', 'ON PAGE', 'SET TEXTMERGE', 'SET MEMOWIDTH', 'SET COLLATE', 'APPEND MEMO', 'COPY MEMO', 'MODIFY MEMO'],
}; // prettier-ignore
