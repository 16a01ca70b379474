// This file lists the members of forms and menus.
import {
  computed,
  enumerated,
  event,
  ineffective,
  memberList,
  method,
  property,
  readOnly,
  type MemberList,
} from '../../language/values/member-list.ts';
import { DROP_TARGET, NAMED, PART, POPUP_OWNER, REASONS } from './common-members.ts';

const FORM = memberList([PART, POPUP_OWNER, DROP_TARGET], {
  Window: {
    text: property('Form', 'Its title'),
    pageNo: property(1, 'The page that is shown, or 0 for all pages at once'),
    autoCenter: property(false, 'Whether it stands in the middle of the screen'),
    windowState: enumerated(0, ['Normal', 'Minimized', 'Maximized'], 'With 2 it fills the screen'),
    escExit: property(true, 'Whether Esc closes it'),
    menuFile: property('', 'The .mnu file of its menu'),
    canClose: event('Fires before it closes. A result of false keeps it open'),
    open: method('Shows it, and lets the program go on'),
    readModal: method('Shows it, and waits until it closes'),
    close: method('Saves its rows, and closes it'),
    release: method('Fires beforeRelease, and closes it'),
    beforeRelease: event('Fires when release() is called'),
    setFocus: method('Puts it on top of the other forms'),
    refresh: method('Is never needed, since controls are brought up to date after every event'),
    print: method('Prints the page that is shown, as text'),
    pageCount: method('Gives the highest pageNo of its controls'),
    ...ineffective('An open form is always shown, and takes keys', { visible: true, enabled: true }),
    ...ineffective('readModal() alone decides whether other forms can be reached', { mdi: true }),
    ...ineffective(
      'A form has a plain frame, which the user cannot move or size',
      {
        maximize: true,
        minimize: true,
        moveable: true,
        sizeable: true,
        sysMenu: true,
        smallTitle: false,
        topMost: false,
        clientEdge: false,
        showTaskBarButton: true,
        showSpeedTip: true,
      },
      'onMove onSize showFormatBar()',
    ),
    ...ineffective('A form always grows to hold its controls, and scrolls if it must', {
      autoSize: false,
      scrollBar: 0,
    }),
  },
  Identity: ineffective(REASONS.windows, { persistent: false, appSpeedBar: 2 }),
  Access: {
    activeControl: readOnly('object', 'The control that has the focus'),
    first: computed('object', 'The first control in the order of Tab'),
    elements: readOnly('object', 'An array of its controls'),
    onSelection: event("Fires after a push button's onClick", 'id'),
  },
  Data: {
    rowset: property(null, 'The rowset that PgUp and PgDn move through'),
    view: property('', 'A table or a .qbe file to open in a work area'),
    canNavigate: event('Fires before PgUp or PgDn moves a work area. A result of false forbids that', 'area'),
    onNavigate: event('Fires after the current row or record has become another', 'area'),
    onChange: event("Fires after PgUp or PgDn has saved a work area's changed record", 'area'),
    onAppend: event('Fires after beginAppend()'),
    beginAppend: method('Starts a new record in the work area'),
    saveRecord: method("Saves the work area's record"),
    abandonRecord: method("Takes back the changes to the work area's record"),
    isRecordChanged: method("Tells whether the work area's record has been changed"),
    ...ineffective('Controls are always brought up to date', { refreshAlways: true }),
  },
  Appearance: {
    ...ineffective(REASONS.picture, { background: '', icon: '' }),
    ...ineffective(REASONS.font, { scaleFontName: 'Arial', scaleFontSize: 10, scaleFontBold: false }),
  },
});

const MENU = memberList([NAMED], {
  Identity: { release: method('Removes it') },
  Menu: {
    text: property('', 'Its caption, with & before the hot letter'),
    enabled: property(true, 'Whether it and the items under it can be picked'),
    checked: property(false, 'Whether an asterisk follows its caption'),
    separator: property(false, 'Whether it only divides items, and so is left out'),
    shortCut: property('', 'A key that picks it at once, such as Ctrl+S'),
    onClick: event('Fires when it is picked'),
    onInitMenu: event('Fires on a menu bar or a popup before it opens'),
  },
  Help: {
    statusMessage: property('', 'The line that shows under it'),
    ...ineffective("F1 shows a menu item's statusMessage", { helpFile: '', helpId: '' }, 'onHelp'),
  },
  Appearance: ineffective(REASONS.picture, { checkedBitmap: '', uncheckedBitmap: '' }),
});

/** Holds the lists of forms and menus, by the names of their classes. */
export const WINDOW_MEMBERS: Readonly<Record<string, MemberList>> = {
  Form: FORM,
  SubForm: FORM,
  Menu: MENU,
  MenuBar: memberList([MENU], {
    Editing: {
      editUndoMenu: property(null, 'The item that calls undo() of the control with the focus'),
      editCutMenu: property(null, 'The item that calls its cut()'),
      editCopyMenu: property(null, 'The item that calls its copy()'),
      editPasteMenu: property(null, 'The item that calls its paste()'),
      windowMenu: property(null, 'The item under which the open forms are listed'),
    },
  }),
  Popup: memberList([MENU], {
    Menu: { open: method('Shows it, and does what is picked') },
    Position: ineffective('A popup menu opens on the top line, as every menu does', {
      left: 0,
      top: 0,
      alignment: 0,
      trackRight: true,
    }),
  }),
};
