// This file lists the members that many classes of forms share.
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

/** These are the usual reasons why a member has no effect. */
export const REASONS = {
  font: 'A terminal has one font',
  color: "The colours are those of dbfdesk's colour scheme",
  look: 'A terminal draws this control in one way only',
  picture: 'A terminal shows no pictures',
  mouse: 'There is no mouse',
  windows: 'It belongs to Microsoft Windows',
} as const;

/** Every object of a form has these members. */
export const NAMED: MemberList = memberList([], {
  Identity: {
    name: computed('text', 'The name under which its parent holds it'),
    className: readOnly('text', 'The name of its class'),
    baseClassName: readOnly('text', 'The built-in class that its class comes from'),
    parent: computed('object', 'The object that holds it'),
  },
});

/** Forms, controls and grid columns have these members. */
export const PART: MemberList = memberList([NAMED], {
  Identity: ineffective(REASONS.windows, { hWnd: 0, id: -1, systemTheme: true }),
  Position: {
    left: computed('number', 'The distance from the left edge of its parent', 0),
    top: computed('number', 'The distance from the top edge of its parent', 0),
    width: computed('number', 'Its width'),
    height: computed('number', 'Its height'),
    ...ineffective('Only a Line is placed by its end', { right: 0, bottom: 0 }),
    metric: {
      ...computed('number', 'The unit of positions and sizes. A control follows its form', 0),
      choices: ['Characters', 'Twips', 'Points', 'Inches', 'Centimetres', 'Millimetres', 'Pixels'],
    },
    pageNo: property(1, 'The page that it lies on, or 0 for every page'),
    move: method('Sets its position, and its size if that is given', 'left, top, [width], [height]'),
  },
  Access: {
    visible: property(true, 'Whether it is shown'),
    enabled: property(true, 'Whether the user can reach it'),
    onOpen: event('Fires after the form has opened'),
    onClose: event('Fires after the form has closed'),
    onGotFocus: event('Fires when it gets the focus'),
    onLostFocus: event('Fires when it loses the focus'),
    ...ineffective('There is no form designer for it to fire in', {}, 'onDesignOpen'),
  },
  Help: {
    statusMessage: property('', 'A line that shows under the menu while it has the focus'),
    speedTip: property('', 'Shows in place of an empty statusMessage'),
    onHelp: event('Fires on F1, in place of the usual help'),
    ...ineffective(REASONS.windows, { helpFile: '', helpId: '' }),
  },
  Appearance: {
    ...ineffective('This class shows no caption', { text: '' }),
    ...ineffective(REASONS.font, {
      fontName: 'Arial',
      fontSize: 10,
      fontBold: false,
      fontItalic: false,
      fontUnderline: false,
      fontStrikeout: false,
    }),
    ...ineffective(REASONS.color, { colorNormal: '', colorHighLight: '', transparent: false }),
    ...ineffective(REASONS.look, { borderStyle: 0, border: true }),
  },
  Mouse: ineffective(
    REASONS.mouse,
    { mousePointer: 0 },
    `onLeftMouseDown onLeftMouseUp onLeftDblClick onMiddleMouseDown onMiddleMouseUp onMiddleDblClick onRightDblClick
     onMouseMove onMouseOver onMouseOut`,
  ),
});

/** The key for the popup menu stands for the right mouse button, on forms and on controls. */
export const POPUP_OWNER: MemberList = memberList([], {
  Mouse: {
    popupMenu: property(null, 'The Popup that Ctrl+P opens'),
    onRightMouseDown: event('Fires on Ctrl+P, before any popup menu opens', 'flags, column, row'),
    onRightMouseUp: event('Fires after onRightMouseDown', 'flags, column, row'),
  },
});

/** Forms and controls that something can be dropped on have these members. */
export const DROP_TARGET: MemberList = memberList([], {
  'Drag and drop': {
    allowDrop: property(false, 'Whether something can be dropped on it'),
    onDragEnter: event(
      'Fires when it is picked as the target. A result of 0 refuses the drop',
      'left, top, type, name',
    ),
    onDragOver: event('Fires after onDragEnter. A result of 0 refuses the drop', 'left, top, type, name'),
    onDragLeave: event('Fires after it has refused a drop'),
    onDrop: event('Fires when a copy is dropped on it', 'left, top, type, name'),
  },
});

/** Every control has these members. */
export const CONTROL: MemberList = memberList([PART, POPUP_OWNER], {
  Identity: {
    form: readOnly('object', 'The form that it lies on'),
    release: method('Takes it off the form'),
    beforeRelease: event('Fires when release() is called'),
  },
  Position: {
    anchor: enumerated(
      0,
      ['None', 'Bottom', 'Top', 'Left', 'Right', 'Centre', 'Container'],
      'The edge of its parent that it keeps to',
    ),
  },
  Access: {
    tabStop: property(true, 'Whether Tab stops at it'),
    before: computed('object', 'The control that follows it in the order of Tab'),
    nextObj: readOnly('object', 'The same control as before'),
    when: event('Fires before it gets the focus. A result of false passes it over'),
    setFocus: method('Moves the focus to it'),
    keyboard: method('Types text as the user would', 'text'),
    ...ineffective('Only radio buttons form groups', { group: true }),
  },
  Appearance: {
    printable: property(true, "Whether the form's print() shows it"),
    refresh: method('Is never needed, since controls are brought up to date after every event'),
  },
  'Drag and drop': {
    dragEffect: enumerated(0, ['None', 'Copy', 'Move'], 'What Ctrl+D does with it'),
    onLeftMouseDown: event(
      'Fires when Ctrl+D picks it up, so that its code can call drag()',
      'flags, column, row',
    ),
    onDragBegin: event('Fires when a drag starts'),
    drag: method('Asks where to drop it, and gives true if it was dropped', 'type, name, [icon]'),
  },
});

/** Controls with a value have these members. */
export const LINKED: MemberList = memberList([CONTROL], {
  Data: {
    value: computed('any', 'Its value, which is that of its dataLink if it has one'),
    dataLink: computed('any', "A rowset's field, or the name of a variable or of a work area's field", null),
    required: property(false, 'Whether a blank value is refused'),
    onChange: event('Fires after the user has changed the value'),
    ...ineffective('Only typed values are checked', {}, 'valid'),
  },
});

/** Controls that text is typed into have these members. */
export const TYPED: MemberList = memberList([LINKED], {
  Data: {
    valid: event('Fires before typing is stored. A result of false refuses it'),
    validErrorMsg: property('', 'The message for a value that valid refuses'),
    key: event(
      'Fires before a character is typed. It may give another code, or false for none',
      'code, position',
    ),
  },
  Editing: {
    copy: method("Copies a field's text, or an editor's current line, to the program's clipboard"),
    cut: method('Copies the same text, and removes it'),
    paste: method("Types the clipboard's text"),
    undo: method('Takes back the typing, or else the last change made in it to this row'),
  },
});
