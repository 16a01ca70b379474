// This file lists the members of the controls in which the user enters or picks a value.
import {
  computed,
  enumerated,
  event,
  ineffective,
  memberList,
  method,
  property,
  type MemberList,
} from '../../language/values/member-list.ts';
import { CONTROL, DROP_TARGET, LINKED, REASONS, TYPED } from './common-members.ts';

const ENTRYFIELD = memberList([TYPED], {
  Data: {
    picture: property('', 'The form of the value, position by position'),
    function: property('', 'The letters that format the whole value'),
    maxLength: property(0, 'The most characters that can be typed, or 0 for no limit of its own'),
    readOnly: property(false, 'Whether typing is refused'),
    selectAll: property(true, 'Whether the first character typed replaces the value'),
    validRequired: property(false, 'Whether valid fires even if nothing was typed'),
    onKey: event('Fires after a character is typed', 'code, position'),
    ...ineffective(REASONS.windows, { phoneticLink: null }),
    ...ineffective('A memo is edited in an Editor on the form', { memoEditor: null }),
  },
});

const LIST = memberList([], {
  Data: {
    dataSource: computed('any', "The items: an array, a rowset's field, or text such as FIELD name", ''),
    sorted: property(false, 'Whether the items are put in order'),
  },
});

const CHOICE = memberList([LINKED], {
  Appearance: {
    text: property('', 'Its caption, with & before the hot letter'),
    textLeft: property(false, 'Whether the caption stands left of the mark'),
  },
});

const GAUGE = memberList([LINKED], {
  Data: { rangeMin: property(0, 'The least value'), rangeMax: property(100, 'The greatest value') },
  Appearance: { vertical: property(false, 'Whether it runs down and not across') },
});

/** Holds the lists of the controls that take a value, by the names of their classes. */
export const ENTRY_MEMBERS: Readonly<Record<string, MemberList>> = {
  Entryfield: ENTRYFIELD,
  SpinBox: memberList([ENTRYFIELD], {
    Data: {
      step: property(1, 'The amount that Up adds and Down takes away'),
      spinOnly: property(false, 'Whether only Up and Down change it'),
      rangeMin: property(null, 'The least number or date', 'any'),
      rangeMax: property(null, 'The greatest number or date', 'any'),
      rangeRequired: property(false, 'Whether rangeMin and rangeMax count'),
    },
  }),
  Seeker: memberList([ENTRYFIELD], {
    Data: { rowset: property(null, "The rowset to seek in, if it is not the form's") },
  }),
  ComboBox: memberList([ENTRYFIELD, LIST], {
    Data: {
      style: enumerated(
        1,
        ['Simple', 'DropDown', 'DropDownList'],
        'With 2, only an item of the list can be chosen',
      ),
      beforeDropDown: event('Fires before the list opens, in time to change its items'),
      beforeCloseUp: event('Fires when the list closes, before an item is taken'),
      onChangeCommitted: event('Fires after an item is taken from the open list'),
      onChangeCancel: event('Fires after the list is closed with no item taken'),
    },
    Appearance: ineffective('The list opens on F4, in a window that fits it', {
      autoDrop: false,
      dropDownHeight: 6,
      dropDownWidth: 0,
    }),
  }),
  Editor: memberList([TYPED, DROP_TARGET], {
    Data: {
      dataLink: computed(
        'any',
        "A rowset's field, the name of a variable or a field, or FILE and a file's name",
        null,
      ),
      modify: property(true, 'Whether the text can be changed'),
    },
    Editing: {
      lineNo: computed('number', "The cursor's line", 1),
      columnNo: computed('number', "The cursor's place in its line", 1),
      popupEnable: property(true, 'Whether Ctrl+P offers Undo, Cut, Copy and Paste'),
    },
    Appearance: ineffective('The text is always shown plain, and wrapped', {
      wrap: true,
      evalTags: true,
      scrollBar: 1,
      marginHorizontal: 0,
      marginVertical: 0,
      cuaTab: true,
    }),
  }),
  ListBox: memberList([LINKED, LIST, DROP_TARGET], {
    Data: {
      curSel: computed('number', 'The number of the current item'),
      multiple: property(false, 'Whether Space marks several items'),
      onSelChange: event('Fires after another item is picked or marked'),
      onLeftDblClick: event('Fires on Enter'),
      count: method('Gives the number of items'),
      selected: method('Gives the current item, or with multiple an array of the marked ones'),
    },
    Appearance: ineffective(REASONS.look, { vScrollBar: 2 }),
  }),
  CheckBox: CHOICE,
  RadioButton: memberList([CHOICE], {
    Access: { group: property(false, 'Whether a new group of buttons starts with it') },
  }),
  PushButton: memberList([CONTROL], {
    Identity: { id: property(-1, "The number that the form's onSelection is given") },
    Access: {
      default: property(false, 'Whether Enter in any control presses it'),
      onClick: event('Fires when it is pressed'),
      ...ineffective('Every button takes the focus, since no mouse could reach it otherwise', {
        speedBar: false,
      }),
    },
    Data: {
      toggle: property(false, 'Whether it stays down until it is pressed again'),
      value: property(false, 'Whether a toggle is down'),
    },
    Appearance: {
      text: property('', 'Its caption, with & before the hot letter. A number is shown too'),
      upBitmap: property('', "A button with no text shows this picture's name"),
      ...ineffective(REASONS.picture, {
        downBitmap: '',
        focusBitmap: '',
        disabledBitmap: '',
        bitmapAlignment: 0,
        textLeft: false,
      }),
    },
  }),
  Progress: memberList([GAUGE], { Appearance: ineffective(REASONS.look, { vertical: false }) }),
  Slider: memberList([GAUGE], {
    Appearance: ineffective(
      'A slider shows its number, and no marks',
      { tics: 0, ticsPos: 0, enableSelection: false, startSelection: 0, endSelection: 0 },
      'setTic() clearTics() setTicFrequency()',
    ),
  }),
  ScrollBar: GAUGE,
  HScrollBar: GAUGE,
  VScrollBar: memberList([GAUGE], {
    Appearance: { vertical: property(true, 'Whether it runs down and not across') },
  }),
};
