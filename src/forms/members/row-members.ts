// This file lists the members of grids and trees.
import {
  computed,
  event,
  ineffective,
  memberList,
  method,
  property,
  readOnly,
  type MemberList,
} from '../../language/values/member-list.ts';
import { CONTROL, DROP_TARGET, NAMED, PART, REASONS } from './common-members.ts';

const GRID = memberList([CONTROL, DROP_TARGET], {
  Data: {
    dataLink: computed('object', 'The rowset that it shows', null),
    columns: computed('object', 'Its GridColumns. With none, every field is shown'),
    columnCount: readOnly('number', 'The number of its columns'),
    currentColumn: computed('number', 'The column under the cursor', 1),
    allowEditing: property(true, 'Whether cells can be changed'),
    allowAddRows: property(true, 'Whether Down adds a row at the end, and Delete deletes one'),
    multiSelect: property(false, 'Whether Insert marks several rows'),
    selected: method("Gives an array of the marked rows' bookmarks, or else of the current row's"),
    onSelChange: event('Fires after the user has moved to another row, or marked one'),
    onChange: event('Fires after a cell is changed'),
    onLeftDblClick: event('Fires on Enter, if cells cannot be changed'),
  },
  Appearance: {
    lockedColumns: property(0, 'The number of columns that stay in sight at the left'),
    ...ineffective(REASONS.look, {
      rowSelect: false,
      hasColumnHeadings: true,
      hasColumnLines: true,
      hasRowLines: true,
      hasIndicator: true,
      hasVScrollHintText: true,
      hScrollBar: 2,
      vScrollBar: 2,
      cellHeight: 1,
      headingHeight: 1,
      gridLineWidth: 1,
      integralHeight: false,
      cuaTab: false,
      alwaysDrawCheckBox: true,
    }),
    ...ineffective(REASONS.color, {
      bgColor: '',
      colorRowSelect: '',
      colorRowHeader: '',
      colorColumnLines: '',
      colorRowLines: '',
      headingColorNormal: '',
    }),
    ...ineffective(REASONS.font, { headingFontName: 'Arial', headingFontSize: 10, headingFontBold: true }),
  },
  Mouse: ineffective(REASONS.mouse, {
    allowColumnMoving: true,
    allowColumnSizing: true,
    allowRowSizing: true,
    dragScrollRate: 300,
  }),
});

const TREE_PARENT = memberList([], {
  Items: {
    firstChild: readOnly('object', 'The first item under it'),
    noOfChildren: readOnly('number', 'The number of items directly under it'),
    sortChildren: method('Puts the items directly under it in order'),
    releaseAllChildren: method('Removes all the items under it'),
  },
});

/** Holds the lists of grids, trees and their parts, by the names of their classes. */
export const ROW_MEMBERS: Readonly<Record<string, MemberList>> = {
  Grid: GRID,
  Browse: memberList([GRID], {
    Data: {
      alias: property('', 'The work area that it shows, if not the selected one'),
      fields: property('', 'The names of the fields to show, with commas between them'),
      modify: computed('logical', 'The older name of allowEditing', true),
      append: computed('logical', 'The older name of allowAddRows', true),
      onNavigate: event('Fires after the user has moved to another record', 'area'),
    },
  }),
  GridColumn: memberList([PART], {
    Data: {
      dataLink: computed('object', 'The field that it shows', null),
      editorControl: readOnly(
        'object',
        'The entry field that edits its cells, which takes a picture and valid',
      ),
      headingControl: computed('object', 'An object whose value is the heading'),
      ...ineffective('The editor follows from the type of the field', { editorType: 0 }),
    },
    Access: ineffective(
      'Only the grid as a whole has it',
      { visible: true, enabled: true, pageNo: 1, statusMessage: '', speedTip: '' },
      'onOpen onClose onGotFocus onLostFocus onHelp',
    ),
  }),
  TreeView: memberList([CONTROL, DROP_TARGET, TREE_PARENT], {
    Items: {
      selected: readOnly('object', 'The item under the cursor'),
      firstVisibleChild: readOnly('object', 'The item on its top line'),
      checkBoxes: property(false, 'Whether each item has a box that Space ticks'),
      canChange: event('Fires before the cursor leaves an item. A result of false keeps it there'),
      onChange: event('Fires after the cursor has moved to another item'),
      canExpand: event('Fires before an item opens or closes. A result of false forbids that', 'item'),
      onExpand: event('Fires after an item has opened or closed', 'item'),
      onCheckBoxClick: event('Fires after a box is ticked or cleared'),
      onLeftDblClick: event('Fires on Enter'),
      count: method('Gives the number of all its items'),
      visibleCount: method('Gives the number of items that no closed item hides'),
      getItemByPos: method('Gives the item at the place that a drop event names', 'left, top'),
      streamChildren: method('Saves all its items in a file', 'file'),
      loadChildren: method('Replaces its items with those that streamChildren() saved', 'file'),
    },
    Editing: {
      allowEditLabels: property(true, "Whether F4 changes an item's text"),
      allowEditTree: property(true, 'Whether Insert adds an item, and Delete removes one'),
      disablePopup: property(false, 'Whether Ctrl+P does not offer those changes'),
      canEditLabel: event("Fires before an item's text is edited. A result of false forbids that"),
      onEditLabel: event("Fires after an item's text is edited. It may give another text", 'text'),
    },
    Appearance: {
      ...ineffective(REASONS.look, {
        hasButtons: true,
        hasLines: true,
        linesAtRoot: true,
        indent: 19,
        showSelAlways: true,
      }),
      ...ineffective(REASONS.picture, {
        image: '',
        selectedImage: '',
        checkedImage: '',
        uncheckedImage: '',
        imageScaleToFont: true,
        imageSize: 16,
      }),
    },
    Mouse: ineffective(REASONS.mouse, { toolTips: true, trackSelect: true }),
  }),
  TreeItem: memberList([NAMED, TREE_PARENT], {
    Identity: { release: method('Removes it, with the items under it') },
    Items: {
      level: readOnly('number', 'Its depth, which is 1 directly under the tree'),
      nextSibling: readOnly('object', 'The next item of the same parent'),
      prevSibling: readOnly('object', 'The item before it, of the same parent'),
      checked: property(false, 'Whether its box is ticked'),
      expanded: property(false, 'Whether the items under it are shown'),
      select: method('Moves the cursor to it'),
      ensureVisible: method('Opens the items above it'),
      setAsFirstVisible: method('Does the same as ensureVisible()'),
    },
    Appearance: {
      text: property('', 'Its label'),
      bold: property(false, 'Whether it is shown as a heading'),
      ...ineffective(REASONS.picture, { image: '', selectedImage: '' }),
    },
  }),
};
