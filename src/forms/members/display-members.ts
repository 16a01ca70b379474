// This file lists the members of the controls that show something or hold other controls.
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
import { CONTROL, DROP_TARGET, REASONS } from './common-members.ts';

const TEXT = memberList([CONTROL], {
  Appearance: {
    text: property('', 'What it shows: text, another value, or a code block that gives one', 'any'),
    picture: property('', 'The form in which the value is shown'),
    function: property('', 'The letters that format the whole value'),
    prefixEnable: property(true, 'Whether & marks a hot letter, which leads to the next control'),
    alignHorizontal: enumerated(
      0,
      ['Left', 'Centre', 'Right', 'Justify'],
      'Where the text stands in its width',
    ),
    alignment: property(0, 'The older name of alignHorizontal'),
    fontBold: property(false, 'Whether it is shown as a heading'),
    colorNormal: property('', 'Its colours, if they are written in letters such as W+/R'),
    getTextExtent: method("Gives the width that a text needs, in the form's metric", '[text]'),
    ...ineffective('Text starts at the top, and wraps whenever it is two rows high', {
      wrap: false,
      alignVertical: 0,
      variableHeight: false,
      marginHorizontal: 0,
      marginVertical: 0,
    }),
    ...ineffective(REASONS.font, { rotate: 0, leading: 0, tracking: 0 }),
  },
});

const FRAME = memberList([CONTROL], {
  Appearance: {
    text: property('', 'The caption in its top edge'),
    ...ineffective(REASONS.look, { patternStyle: 0, shapeStyle: 3, penStyle: 0, penWidth: 1, drawMode: 0 }),
  },
});

const PICTURE = memberList([CONTROL, DROP_TARGET], {
  Data: {
    dataSource: property(null, 'The file or field whose name is shown in its frame', 'any'),
    dataLink: property(null, 'The field whose name is shown if there is no dataSource', 'any'),
  },
  Appearance: ineffective(REASONS.picture, { alignment: 0, fixed: false }, 'onPaint'),
});

const TABS = memberList([CONTROL], {
  Data: {
    dataSource: computed('any', 'The captions of the tabs, as for a ListBox', ''),
    curSel: property(1, 'The number of the current tab'),
    canSelChange: event('Fires before the user picks another tab. A result of false forbids that', 'number'),
    onSelChange: event('Fires after another tab is picked'),
  },
  Mouse: {
    onLeftMouseDown: event('Fires when a key picks a tab', 'flags, column, row'),
    onLeftMouseUp: event('Fires after onLeftMouseDown', 'flags, column, row'),
  },
  Appearance: ineffective(REASONS.look, { buttons: false, multiple: false, visualStyle: 0, focus: 0 }),
});

/** Holds the lists of the controls that show something or hold others, by the names of their classes. */
export const DISPLAY_MEMBERS: Readonly<Record<string, MemberList>> = {
  Text: TEXT,
  TextLabel: TEXT,
  Line: memberList([CONTROL], {
    Position: {
      right: computed('number', 'The column at which it ends'),
      bottom: computed('number', 'The row at which it ends'),
    },
    Appearance: ineffective(REASONS.look, { pen: 0 }),
  }),
  Rectangle: FRAME,
  Shape: FRAME,
  Image: PICTURE,
  OLE: PICTURE,
  ActiveX: PICTURE,
  PaintBox: PICTURE,
  Container: memberList([CONTROL, DROP_TARGET], {
    Appearance: {
      borderStyle: enumerated(
        0,
        [
          'Default',
          'Raised',
          'Lowered',
          'None',
          'Single',
          'Double',
          'Drop shadow',
          'Client',
          'Modal',
          'Etched in',
          'Etched out',
        ],
        'With 3 it has no frame. All other frames look alike',
      ),
      ...ineffective('A container always grows to hold its controls', { expandable: true }),
    },
  }),
  TabBox: memberList([TABS], {
    Position: {
      anchor: { ...CONTROL.get('ANCHOR')!, default: 1 },
      pageNo: { ...CONTROL.get('PAGENO')!, default: 0 },
    },
  }),
  Notebook: memberList([TABS, DROP_TARGET], {}),
  ReportViewer: memberList([CONTROL, DROP_TARGET], {
    Data: {
      filename: property('', 'The report that it shows'),
      rowset: property(null, "The report's rows, if they are not the form's"),
      params: computed('object', "An AssocArray of answers to the report's questions"),
      ref: readOnly('object', 'The report that is shown'),
      onLastPage: event('Fires when the user turns to the last page'),
      reExecute: method('Runs the report again'),
    },
    Appearance: ineffective(REASONS.look, { scrollBar: 2 }),
  }),
};
