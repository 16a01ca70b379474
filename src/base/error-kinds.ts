/**
 * Says what sort of failure an error reports. A program's error numbers, its handlers and `do --check` go by the kind,
 * so a message can be reworded freely. An error that no rule needs to recognise has no kind.
 */
export type ErrorKind =
  // The old product can do this and dbfdesk cannot, so the program is not at fault.
  | 'unsupported'
  // A line cannot be read. The message of a `syntax` error does not say what the line was for, and the others do.
  | 'syntax'
  | 'unreadable'
  | 'noCommand'
  // Something that was named does not exist.
  | 'noFunction'
  | 'noVariable'
  | 'noElement'
  | 'noAlias'
  | 'noTable'
  | 'noIndex'
  | 'noTag'
  | 'noFile'
  | 'noRecord'
  | 'noWindow'
  | 'noMenu'
  | 'noPopup'
  // The record pointer cannot move as it was told to.
  | 'pastEnd'
  | 'pastStart'
  | 'noLocate'
  // The work area has no table, or no index sets its order.
  | 'emptyArea'
  | 'noOrder'
  // A name is taken by something of this user's own. `fileOpen` is for a file that is not a table.
  | 'aliasInUse'
  | 'tableOpen'
  | 'fileOpen'
  | 'fileExists'
  // The system or a zip file does not hand a file over, so nothing is known of what it holds.
  | 'outOfReach'
  // Another user is in the way, or no change is allowed.
  | 'fileInUse'
  | 'recordInUse'
  | 'readOnly'
  // The types do not suit an operator, a function, a field, a condition, another place that needs one type, or each other.
  | 'operands'
  | 'arguments'
  | 'fieldType'
  | 'notLogical'
  | 'valueType'
  | 'mixedTypes'
  // A number is too large for its place, or is divided by zero.
  | 'overflow'
  | 'zeroDivisor';
