import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ACTIONS } from '../../src/screens/actions/index.ts';
import { loadKeymap } from '../../src/screens/session/keymap.ts';
import { control, formSource, formStory, link, rows, says } from '../support/form.ts';
import { programStory, words } from '../support/program.ts';

const ORDERS = rows('select * from orders');
const button = (name: string, code: string, top = 9) =>
  control(name, 'PUSHBUTTON', `top = ${top}; text = "&${name}"; onClick = ${code}`);

describe('a tree', () => {
  const tree = (properties = '') =>
    control('t', 'TREEVIEW', properties || 'top = 0') +
    control('fruit', 'TREEITEM', 'text = "Fruit"', 'this.t') +
    control('pear', 'TREEITEM', 'text = "Pear"; price = 2.5', 'this.t.fruit') +
    control('nuts', 'TREEITEM', 'text = "Nuts"', 'this.t');

  test('has its items renamed, added and deleted', async () => {
    const user = await formStory([tree('onEditLabel = {|c| upper(c)}')]);
    await user.keys('{F4}Produce{Enter}{Insert}Herbs{Enter}{Ctrl+P}under{Enter}Mint{Enter}');
    expect(user.screen()).toMatch(/\+ PRODUCE.*\n.*- HERBS.*\n.* {4}MINT.*\n.*Nuts/);
    await user.keys('{Up}{Delete}');
    user.sees('HERBS is taken out of the tree, with the items under it.');
    await user.keys('Y{Enter}');
    user.seesNo('MINT');
    user.sees('PRODUCE', 'Nuts');
  });

  test('stays as it is where the program forbids changes', async () => {
    const user = await formStory([tree('allowEditTree = false; canEditLabel = {|| false}')]);
    await user.keys('{Insert}{Delete}{F4}');
    user.sees('This item may not be renamed.', 'Fruit');
  });

  test('is saved to a file and loaded again, and a damaged file changes nothing', async () => {
    const user = await formStory(
      [
        tree(),
        button('Save', '{; form.t.streamChildren("food.tree"); form.t.releaseAllChildren()}'),
        button(
          'Load',
          '{; form.t.loadChildren("food.tree"); form.text = "Costs " + form.t.fruit.pear.price}',
          10,
        ),
        button('Bad', '{; form.t.loadChildren("bad.tree")}', 11),
      ],
      { files: { 'bad.tree': '{"kind":"tree","version":1,"items":[{"name":5}]}' } },
    );
    await user.keys('{Right}{Alt+S}');
    user.seesNo('Fruit');
    await user.keys('{Alt+L}');
    user.sees('- Fruit', 'Pear', 'Costs 2.5');
    await user.keys('{Alt+B}');
    user.sees('bad.tree does not hold a tree.');
    await user.keys('{Enter}');
    user.sees('Pear');
  });
});

describe('drag and drop', () => {
  const source = control(
    'from',
    'LISTBOX',
    `dataSource = 'ARRAY {"red", "green"}'; dragEffect = 1; onLeftMouseDown = {; form.done = this.drag("colour", this.value, "")}`,
  );
  const target = (more: string) =>
    control(
      'to',
      'LISTBOX',
      `left = 22; allowDrop = true; onDrop = {|x, y, t, n|; form.text = "Got " + t + " " + n}; ${more}`,
    );

  test('copies what drag() names to the target that is picked', async () => {
    const user = await formStory([source, target('top = 0')]);
    await user.keys('{Down}{Ctrl+D}');
    user.sees('Drop on', 'TO');
    await user.keys('{Enter}');
    user.sees('Got colour green');
  });

  test('is refused by onDragEnter', async () => {
    const user = await formStory([source, target('onDragEnter = {|| 0}')]);
    await user.keys('{Ctrl+D}{Enter}');
    user.sees('TO does not take this.');
    user.seesNo('Got');
  });

  test('moves a control within its form', async () => {
    const user = await formStory([
      'this.allowDrop = true',
      control(
        'b',
        'PUSHBUTTON',
        `text = "Go"; dragEffect = 2; onClick = ${says('this.left + "," + this.top')}`,
      ),
    ]);
    await user.keys('{Ctrl+D}{Right}{Right}{Down}{Enter}{Ctrl+D}{Right}{Esc}{Enter}');
    user.sees('Said 2,1!');
  });
});

describe('an editor that is linked to a file', () => {
  const editor = control('e', 'EDITOR', 'dataLink = "FILE note.txt"');

  test('keeps its code page and line ends, and knows its column', async () => {
    const before = Buffer.from('Gr\x81\xe1e aus M\x81nchen\nzwei\n', 'latin1');
    const user = await formStory([editor, button('Where', says('form.e.lineNo + "," + form.e.columnNo'))], {
      files: { 'note.txt': before },
    });
    await user.keys('{Down}{End}!{Alt+W}');
    user.sees('Said 2,6!', 'München');
    expect(readFileSync(join(user.folder, 'note.txt'), 'latin1')).toBe('Gr\x81\xe1e aus M\x81nchen\nzwei!\n');
  });

  test("does not write over another's change in silence", async () => {
    const user = await formStory([editor], { files: { 'note.txt': 'one' } });
    await user.keys('x');
    writeFileSync(join(user.folder, 'note.txt'), 'theirs');
    await user.keys('{Ctrl+W}');
    user.sees('Someone else has changed note.txt.');
    await user.keys('{Esc}');
    user.sees('theirs');
  });

  test('keeps the blanks at the end of the file', async () => {
    const editor = control('e', 'EDITOR', 'dataLink = "FILE end.txt"');
    const user = await formStory([editor], { files: { 'end.txt': 'a\nb  ' } });
    await user.keys('x{Ctrl+W}');
    expect(readFileSync(join(user.folder, 'end.txt'), 'utf8')).toBe('xa\nb  ');
  });

  test('has its cursor placed in onOpen', async () => {
    const user = await formStory([editor, 'this.onOpen = {; this.e.lineNo = 2; this.e.columnNo = 3}'], {
      files: { 'note.txt': 'one\ntwo' },
    });
    await user.keys('-');
    user.sees('tw-o');
  });

  test('makes a new file only when something is typed', async () => {
    const user = await formStory([editor]);
    expect(existsSync(join(user.folder, 'note.txt'))).toBe(false);
    await user.keys('new{Ctrl+W}');
    expect(readFileSync(join(user.folder, 'note.txt'), 'utf8')).toBe('new');
  });
});

describe('cut, copy, paste and undo', () => {
  const fields = [ORDERS, control('a', 'ENTRYFIELD', link('item')), control('b', 'ENTRYFIELD', 'top = 1')];
  const menu = ['Undo', 'Cut', 'Copy', 'Paste'].map(
    (name) =>
      `${control(`m${name}`, 'MENU', `text = "${name}"`, 'this.root')}this.root.edit${name}Menu = this.root.m${name}`,
  );

  test('are on the popup menu of a field', async () => {
    const user = await formStory(fields);
    await user.keys('Widget{Ctrl+P}Cut{Enter}{Tab}{Ctrl+P}Paste{Enter}');
    expect(user.selected()).toBe('Widget');
    await user.keys('{Ctrl+W}');
    expect(await words('USE orders\n? EMPTY(ITEM)', { folder: user.folder })).toEqual(['.T.']);
  });

  test('are dim in the Edit menu until they can act, and undo keeps to its row', async () => {
    const user = await formStory([...fields, 'this.root = new MENUBAR(this)', ...menu]);
    const first = user.selected();
    await user.keys('{F10}P');
    user.sees('That cannot be used at this moment.');
    await user.keys('Other{F10}U');
    expect(user.selected()).toBe(first);
    await user.keys('{PgDn}{F10}U');
    user.sees('That cannot be used at this moment.');
  });

  test('work from code, on controls that have no focus', async () => {
    const user = await formStory([
      button('Go', '{; form.e.cut(); form.b.paste(); form.text = form.b.value + "/" + form.e.value}', 0),
      control('e', 'EDITOR', 'top = 1; value = "one" + chr(13) + chr(10) + "two"'),
      control('b', 'ENTRYFIELD', 'top = 7'),
    ]);
    await user.keys('{Enter}');
    user.sees('one/two');
  });
});

test('the Window menu lists the open forms, and goes to one', async () => {
  const user = await programStory(`m = new MenuBar(_app.frameWin)
m.w = new Menu(m)
m.w.text = "&Window"
m.windowMenu = m.w
a = new Form("Orders")
a.open()
b = new Form("Stock")
b.open()`);
  await user.keys('{Alt+W}');
  user.sees('1 Orders 2 Stock*');
  await user.keys('1{Alt+W}');
  user.sees('1 Orders* 2 Stock');
});

test("a form's popup menu opens by its key, and F1 fires onHelp", async () => {
  const user = await formStory([
    'this.pop = new POPUP(this)\nthis.popupMenu = this.pop',
    control('m', 'MENU', `text = "&Tidy"; onClick = ${says('"tidy"')}`, 'this.pop'),
    control('a', 'ENTRYFIELD', `onHelp = ${says('"help"')}`),
  ]);
  await user.keys('{Ctrl+P}T');
  user.sees('Said tidy!');
  await user.keys('{F1}');
  user.sees('Said help!');
});

test('a key that a keymap gives to every screen keeps its meaning on forms', () => {
  expect(loadKeymap('emacs', ACTIONS).actionsFor('form', 'Ctrl+P')).toEqual(['move.up']);
});

test("a number is a button's text, and a text measures itself", async () => {
  const user = await formStory([
    'this.metric = 6',
    control('t', 'TEXT', 'top = 22; text = "four"'),
    control(
      'b',
      'PUSHBUTTON',
      'onClick = {; this.text = form.t.getTextExtent() + form.t.getTextExtent("ab")}',
    ),
  ]);
  await user.keys('{Enter}');
  user.sees('[ 42 ]');
});

test('print() leaves out what is not printable', async () => {
  const parts = [
    control('t', 'TEXT', 'text = "Invoice"'),
    control('b', 'PUSHBUTTON', 'top = 1; text = "Print"; printable = false; onClick = {; form.print()}'),
  ];
  const { folder } = await programStory(
    formSource(...parts).replace('f.open()', 'SET PRINTER TO FILE out.txt\nf.print()\nSET PRINTER TO'),
  );
  expect(readFileSync(join(folder, 'out.txt'), 'utf8').replaceAll('\r', '')).toBe('Test\n\nInvoice\n\f');
});

test('a grid with multiSelect gives the bookmarks of its marked rows', async () => {
  const user = await formStory([
    ORDERS,
    control('g', 'GRID', 'dataLink = form.rowset; multiSelect = true'),
    button('Tell', '{; form.text = "Rows " + form.g.selected()[1] + form.g.selected()[2]}'),
  ]);
  await user.keys('{Insert}{Down}{Down}{Insert}{Alt+T}');
  user.sees('Rows 13');
});

test('a form scrolls to the current cell of a grid that is wider than the screen', async () => {
  const columns = 'abcdefghijkl'.split('').map((name) => `item as ${name.repeat(9)}`);
  const user = await formStory([
    rows(`select ${columns} from orders`),
    control('g', 'GRID', 'dataLink = form.rowset; width = 150'),
  ]);
  await user.keys('{End}');
  user.sees('lllllllll');
});

describe('the data buttons', () => {
  const open = () =>
    formStory([
      'set procedure to :FormControls:DataButtons.cc additive',
      rows('select * from customer'),
      control('a', 'ENTRYFIELD', link('custno')),
      control(
        'at',
        'TEXT',
        'top = 1; text = {|| "Row " + form.rowset.rowNo() + " of " + form.rowset.count()}',
      ),
      control('state', 'ROWSTATE', 'top = 1; left = 20'),
      control('bar', 'BARDATAEDIT', 'top = 2'),
      control('vcr', 'BARDATAVCR', 'top = 3'),
      control('last', 'BUTTONLAST', 'top = 4'),
    ]);

  test('locate and filter by what is typed, and leave the row alone if nothing matches', async () => {
    const user = await open();
    await user.keys('{Alt+L}');
    const [last, place] = [user.selected(), /Row \d+ of \d+/.exec(user.screen())![0]];
    await user.keys('{PgUp}{Alt+O}');
    user.seesNo('Browse');
    await user.keys(`${last}{Alt+O}`);
    user.sees(place, 'Browse');
    await user.keys('{Alt+O}none{Alt+O}');
    user.sees('No row has those values.');
    await user.keys(`{Enter}`);
    user.sees(place);
    await user.keys(`{Alt+I}${last}{Alt+I}`);
    user.sees('Row 1 of 1 ');
    await user.keys('{Alt+I}{Alt+I}{Alt+L}');
    user.sees(place);
  });

  test('add a row', async () => {
    const user = await open();
    await user.keys('{Alt+N}Z999');
    user.sees('Append', '[ |< ] [ < ] [ > ] [ >| ]');
    await user.keys('{Alt+S}');
    expect(await words('USE customer\nGO BOTTOM\n? CUSTNO', { folder: user.folder })).toEqual(['Z999']);
  });
});

describe('events', () => {
  test('onSelection follows a click, with the id of the button', async () => {
    const user = await formStory([
      'this.onSelection = {|n|; form.text += " then " + n}',
      control('b', 'PUSHBUTTON', `text = "&Go"; id = 7; onClick = ${says('"go"')}`),
    ]);
    await user.keys('{Alt+G}');
    user.sees('Said go! then 7');
  });

  test('canNavigate keeps a work area on its record', async () => {
    const user = await formStory([
      'this.view = "orders.dbf"\nthis.canNavigate = {|n| recno() < 2}',
      control('e', 'ENTRYFIELD', 'dataLink = "orders->item"'),
      button('Where', says('recno()'), 2),
    ]);
    await user.keys('{PgDn}{PgDn}{PgDn}{Alt+W}');
    user.sees('Said 2!');
  });

  test('canSelChange keeps a tab from being picked', async () => {
    const tabs = `dataSource = 'ARRAY {"&One", "&Two", "T&hree"}'; canSelChange = {|n| n <> 3}`;
    const user = await formStory([
      control('n', 'NOTEBOOK', tabs),
      button('Which', says('form.n.curSel'), 14),
    ]);
    await user.keys('{Alt+T}{Alt+H}{Alt+W}');
    user.sees('Said 2!');
  });

  test('a combo box tells of its list opening and closing, and whether something was taken', async () => {
    const events = ['beforeDropDown', 'beforeCloseUp', 'onChangeCommitted', 'onChangeCancel'];
    const notes = events.map((name, index) => `${name} = {; form.text += "${index}"}`).join('; ');
    const user = await formStory([control('c', 'COMBOBOX', `dataSource = 'ARRAY {"a", "b"}'; ${notes}`)]);
    await user.keys('{F4}{Esc}{F4}b{Enter}');
    user.sees('Test013012');
  });
});

test('windowState 2 makes a form as wide as the screen', async () => {
  const user = await formStory([button('Big', '{; form.windowState = 2}', 1)]);
  const width = () =>
    user
      .screen()
      .split('\n')
      .find((line) => line.includes('Test'))!
      .trim().length;
  expect(width()).toBeLessThan(60);
  await user.keys('{Alt+B}');
  expect(width()).toBe(80);
});
