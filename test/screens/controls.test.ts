import { describe, expect, test } from 'vitest';
import { control, formStory, link, rows, says } from '../support/form.ts';
import { words } from '../support/program.ts';

const ORDERS = rows('select * from orders');
const stored = async (folder: string, values: string, recno = 1) =>
  (await words(`USE orders\nGO ${recno}\n? ${values}`, { folder }))[0];

test('text is aligned and wrapped, loses its tags, and its hot letter leads to the next control', async () => {
  const user = await formStory([
    control('a', 'ENTRYFIELD', 'top = 0; width = 5'),
    control('t', 'TEXT', 'top = 1; width = 12; alignHorizontal = 2; text = "<b>&Salt && <1></b>"'),
    control('b', 'ENTRYFIELD', 'top = 1; left = 13'),
    control('w', 'TEXT', 'top = 2; width = 9; height = 2; text = "one two three"'),
    control('c', 'TEXTLABEL', 'top = 5; text = {|| "Has " + form.b.value}'),
  ]);
  await user.keys('{Alt+S}fine{Tab}');
  user.sees('│ Salt & <1> fine', '│one two ', '│three ', 'Has fine');
});

test('lines, rectangles and pictures are drawn, and controls stay inside a rectangle', async () => {
  const user = await formStory([
    control('r', 'RECTANGLE', 'left = 1; top = 0.3; width = 20; height = 2.4; text = "Group"'),
    control('a', 'CHECKBOX', 'left = 1.2; top = 0.6; text = "One"'),
    control('b', 'CHECKBOX', 'left = 1.2; top = 1.5; text = "Two"'),
    control('l', 'LINE', 'left = 1; right = 9; top = 3; bottom = 3'),
    control('i', 'IMAGE', 'left = 22; width = 14; height = 3; dataSource = "FILENAME logo.bmp"'),
    control('o', 'OLE', 'left = 38; width = 12; height = 3'),
  ]);
  await user.keys('{Tab}{Space}');
  user.sees('┌─ Group ─', '│[ ] One │', '│[X] Two │', '│ ──────── ', '┌─ Image ─', '│logo.bmp', '┌─ OLE ─');
});

describe('an entry field', () => {
  test('keeps the focus when it is full, and says so', async () => {
    const user = await formStory([
      ORDERS,
      control('a', 'ENTRYFIELD', link('custno')),
      control('b', 'ENTRYFIELD', 'top = 1'),
    ]);
    await user.keys('ABCDE');
    user.sees('This field is full.');
    expect(user.selected()).toBe('ABCD');
    await user.keys('{Ctrl+W}');
    expect(await stored(user.folder, 'CUSTNO')).toBe('ABCD');
  });

  test('follows its picture and function', async () => {
    const user = await formStory([
      ORDERS,
      control('a', 'ENTRYFIELD', `${link('note')}; picture = "(999) 9-A"; function = "R!"`),
      control('b', 'ENTRYFIELD', `${link('amount')}; top = 1; picture = "99,999.99"`),
      control('c', 'ENTRYFIELD', `${link('ordered')}; top = 2`),
    ]);
    await user.keys('41x95z{Tab}1234.5{Tab}02292024{Tab}');
    user.sees('(419) 5-Z', '1,234.50', '02/29/2024');
    await user.keys('{Ctrl+W}');
    expect(await stored(user.folder, 'NOTE, AMOUNT, ORDERED')).toBe('4195Z 1234.50 02/29/2024');
  });

  test.each([
    ['qty', '1.5', 'keeps no decimals'],
    ['qty', '12345', 'QTY: 12345'],
    ['qty', 'many', 'will not do'],
    ['ordered', '02302024', 'is not a date'],
  ])('on %s refuses %s, and keeps the typing', async (field, typed, reason) => {
    const user = await formStory([
      ORDERS,
      control('a', 'ENTRYFIELD', `${link(field)}; width = 12`),
      control('b', 'ENTRYFIELD', 'top = 1'),
    ]);
    await user.keys(`${typed}{Tab}`);
    expect([user.session.problem, user.selected().replaceAll('/', '')]).toEqual([
      expect.stringContaining(reason),
      typed,
    ]);
  });

  test('obeys valid, when and required, and fires its events in order', async () => {
    const note = (event: string) => `${event} = {; form.log.text += "${event} "}`;
    const user = await formStory([
      control('log', 'TEXT', 'top = 5'),
      control(
        'a',
        'ENTRYFIELD',
        `required = true; valid = {|| this.value # "no"}; validErrorMsg = "Not no."; ${note('onChange')}; ${note('onLostFocus')}`,
      ),
      control('b', 'ENTRYFIELD', 'top = 1; when = {|| false}'),
      control('c', 'ENTRYFIELD', `top = 2; ${note('onGotFocus')}; key = {|n| iif(n == 97, 66, n # 98)}`),
    ]);
    await user.keys('{Tab}');
    user.sees('A value is required here.');
    await user.keys('no{Tab}');
    user.sees('Not no.');
    await user.keys('{Ctrl+U}yes{Tab}abc');
    user.sees('onChange onLostFocus onGotFocus');
    expect(user.selected()).toBe('Bc');
  });

  test('that is required holds the save up, though it was never visited', async () => {
    const user = await formStory([
      ORDERS,
      'this.onOpen = {; form.rowset.beginAppend()}',
      control('a', 'ENTRYFIELD', link('custno')),
      control('b', 'ENTRYFIELD', `${link('item')}; top = 1; required = true`),
    ]);
    await user.keys('C1{Ctrl+W}');
    user.sees('ITEM: A value is required.');
    await user.keys('Oar{Ctrl+W}');
    expect(await stored(user.folder, 'CUSTNO, ITEM', 8)).toBe('C1 Oar');
  });
});

test('a spin box steps within its range', async () => {
  const user = await formStory([
    ORDERS,
    control('s', 'SPINBOX', `${link('qty')}; step = 5; rangeMin = 0; rangeMax = 10; rangeRequired = true`),
  ]);
  await user.keys('{Up}');
  user.sees('7 ▲▼');
  await user.keys('{Up}{Up}11{Enter}');
  user.sees('The value must be from 0 to 10.');
  await user.keys('{Esc}{Down}{Ctrl+W}');
  expect(await stored(user.folder, 'QTY')).toBe('5');
});

test('a check box is ticked by Space and by its letter', async () => {
  const user = await formStory([
    ORDERS,
    control('c', 'CHECKBOX', `${link('paid')}; text = "&Paid"; onChange = ${says('this.value')}`),
  ]);
  user.sees('[X] Paid');
  await user.keys('{Space}');
  user.sees('[ ] Paid', 'Said .F.!');
  await user.keys('p{Alt+P}{Ctrl+W}');
  expect(await stored(user.folder, 'PAID')).toBe('.F.');
});

test('radio buttons store their text, and Tab takes a group as one', async () => {
  const radio = (text: string, top: number) =>
    control(text, 'RADIOBUTTON', `${link('item')}; text = "${text}"; top = ${top}`);
  const user = await formStory([
    ORDERS,
    radio('Fins', 0),
    radio('Mask', 1),
    radio('Tank', 2),
    control('e', 'ENTRYFIELD', 'top = 3; value = "end"'),
  ]);
  expect(user.selected()).toBe('(*)Mask');
  await user.keys('{Down}{Tab}');
  user.sees('( ) Mask', '(*) Tank');
  expect(user.selected()).toBe('end');
  await user.keys('{PgDn}');
  user.sees('(*) Fins');
  expect(await stored(user.folder, 'ITEM')).toBe('Tank');
});

test('an editor changes a memo', async () => {
  const make = 'CREATE TABLE notes (TEXT M)\nUSE notes\nAPPEND BLANK\nREPLACE TEXT WITH "old"\nUSE';
  const user = await formStory([make, rows('select * from notes'), control('e', 'EDITOR', link('text'))]);
  await user.keys('{End}{Enter}new');
  user.sees('│old ', '│new ');
  await user.keys('{Ctrl+W}');
  expect(
    await words('USE notes\n? TEXT == "old" + CHR(13) + CHR(10) + "new"', { folder: user.folder }),
  ).toEqual(['.T.']);
});

describe('a list box', () => {
  test('goes by arrows and by typing, and marks several', async () => {
    const user = await formStory([
      control(
        'l',
        'LISTBOX',
        `dataSource = 'ARRAY {"Ash", "Birch", "Beech", "Oak"}'; multiple = true; onSelChange = ${says('this.curSel + this.value + this.selected().size')}`,
      ),
    ]);
    await user.keys('{Down} be{Space}');
    user.sees('[X] Birch', '[X] Beech', '[ ] Oak', 'Said 3Beech2!');
  });

  test('of a field moves through its rows', async () => {
    const user = await formStory([
      ORDERS,
      control('l', 'LISTBOX', 'dataSource = form.rowset.fields["item"]'),
      control('e', 'ENTRYFIELD', `${link('orderno')}; left = 22`),
    ]);
    await user.keys('{End}');
    user.sees('107');
  });

  test('of a custom class follows its own array', async () => {
    const user = await formStory([
      control('l', 'Growing'),
      control(
        'b',
        'PUSHBUTTON',
        'top = 7; text = "&Add"; onClick = {; form.l.addItem("Day " + form.l.count())}',
      ),
      'endclass\nclass Growing(p) of LISTBOX(p) custom\nthis.items = new Array()\nthis.dataSource = "ARRAY this.items"',
      'function addItem(c)\nthis.items.add(c)\nthis.dataSource += ""',
    ]);
    await user.keys('{Alt+A}{Alt+A}');
    user.sees('Day 0', 'Day 1');
  });
});

test('a combo box takes typing or a pick, and with a lookup stores the key', async () => {
  const user = await formStory([
    ORDERS,
    'this.rowset.fields["custno"].lookupSQL = "select custno, name from customer order by name"',
    control('a', 'COMBOBOX', `${link('item')}; dataSource = 'ARRAY {"Mask", "Snorkel"}'`),
    control('b', 'COMBOBOX', `${link('custno')}; top = 1; width = 22`),
  ]);
  user.sees('Acme Tools ▼');
  await user.keys('{F4}sn{Enter}');
  expect(user.selected()).toBe('Snorkel');
  await user.keys('Oar{Tab}co');
  user.sees('Cobalt Labs ▼');
  await user.keys('{Up}{Ctrl+W}');
  expect(await stored(user.folder, 'ITEM, CUSTNO')).toBe('Oar C2');
});

test('a push button is pressed by Enter, Space, its letter, or as the default', async () => {
  const user = await formStory([
    'this.n = 0',
    control('e', 'ENTRYFIELD'),
    control(
      'a',
      'PUSHBUTTON',
      'top = 1; text = "&Count"; onClick = {; form.n++; form.text = form.e.value + form.n}',
    ),
    control('d', 'PUSHBUTTON', `top = 2; text = "Go"; default = true; onClick = ${says('form.e.value')}`),
    control('x', 'PUSHBUTTON', 'top = 3; text = "&Never"; enabled = false; onClick = {; form.close()}'),
  ]);
  await user.keys('n{Alt+C}{Tab}{Enter} c{Alt+N}');
  user.sees('─ n4 ─');
  await user.keys('{Shift+Tab}yes{Enter}');
  user.sees('Said yes!');
});

describe('a grid', () => {
  const GRID = control('g', 'GRID', 'dataLink = form.rowset; width = 60; height = 6');

  test('shows the rows of a join', async () => {
    const user = await formStory([
      rows(
        'select name, sum(qty) as pieces from orders o join customer c on c.custno = o.custno group by name order by 1',
      ),
      GRID,
      control('e', 'ENTRYFIELD', `${link('name')}; top = 7; width = 20`),
    ]);
    await user.keys('{Down}');
    user.sees('Acme Tools 7', '>Bluefin Marine 13', '│Bluefin Marine ');
  });

  test('scrolls, and its rowset follows', async () => {
    const user = await formStory([
      rows('select orderno, item from orders'),
      GRID,
      control('e', 'ENTRYFIELD', `${link('item')}; top = 7`),
    ]);
    await user.keys('{Down 4}');
    user.sees('> 106 Mask', ' 103 Masks', '│Mask ');
    user.seesNo('102');
    await user.keys('{Ctrl+Home}');
    user.sees('> 101');
  });

  test('changes, adds and deletes rows', async () => {
    const user = await formStory([rows('select orderno, item from orders'), GRID]);
    await user.keys('{Right}Oar{Enter}{Down}{Delete}Y{Enter}{Ctrl+End}{Down}200{Enter}Raft{Up}');
    expect(
      await words('USE orders\nLIST OFF ORDERNO, ITEM FOR ORDERNO < 104 .OR. ORDERNO > 107', {
        folder: user.folder,
      }),
    ).toEqual(expect.arrayContaining(['101 Oar', '103 Masks', '200 Raft']));
    expect(await stored(user.folder, 'DELETED()', 2)).toBe('.T.');
  });

  test("has the designer's columns, and does not edit unless it may", async () => {
    const column =
      'columns["COLUMN1"] = new GRIDCOLUMN(form.g); columns["COLUMN1"].dataLink = form.rowset.fields["amount"]; columns["COLUMN1"].headingControl.value = "Due"; columns["COLUMN1"].editorControl.picture = "99,999.99"';
    const user = await formStory([
      ORDERS,
      control('g', 'GRID', `dataLink = form.rowset; allowEditing = false; ${column}`),
    ]);
    await user.keys('7');
    user.sees('Due', '>12,500.50', 'Nothing is typed here.');
  });
});

test('a browse shows a work area, and moves its pointer', async () => {
  const user = await formStory([
    'USE orders\nSET FILTER TO CUSTNO = "C2"\nGO TOP',
    control('b', 'BROWSE', `fields = "ORDERNO, ITEM"; onNavigate = ${says('RECNO()')}`),
  ]);
  await user.keys('{Down}');
  user.sees(' 102 Fins', '> 107 Tank', 'Said 7!');
  user.seesNo('101');
});

test.each(['onSelChange', 'onLeftMouseUp'])('a tab box turns the pages of its form in %s', async (event) => {
  const user = await formStory([
    control('t', 'TABBOX', `dataSource = 'ARRAY {"One", "&Two"}'; ${event} = {; form.pageNo = this.curSel}`),
    control('a', 'TEXT', 'text = "first"'),
    control('b', 'TEXT', 'text = "second"; pageNo = 2'),
    control('c', 'TEXT', 'text = "always"; pageNo = 0; top = 1'),
  ]);
  user.sees('[One] Two', 'first', 'always');
  await user.keys('{Right}');
  user.sees('One [Two]', 'second', 'always');
  user.seesNo('first');
});

test('a notebook has pages of its own, and a container groups and disables its controls', async () => {
  const user = await formStory([
    control('n', 'NOTEBOOK', `dataSource = 'ARRAY {"&Home", "&Work"}'; width = 30; height = 5`),
    control('a', 'ENTRYFIELD', 'value = "at home"', 'this.n'),
    control('b', 'ENTRYFIELD', 'value = "at work"; pageNo = 2', 'this.n'),
    control('c', 'CONTAINER', 'top = 5; enabled = false'),
    control('x', 'ENTRYFIELD', 'value = "held"; width = 10', 'this.c'),
  ]);
  await user.keys('{Tab}{Alt+W}');
  user.sees('Home [Work]', '││at work', '││held ');
  await user.keys('{Tab}{Tab}{Tab}');
  expect(user.selected()).not.toBe('held');
});

test('a slider and a scroll bar move within their range, and a progress bar shows it', async () => {
  const follow = 'rangeMax = 10; onChange = {; form.p.value = 10 * this.value}';
  const user = await formStory([
    control('s', 'SLIDER', `${follow}; width = 16`),
    control('h', 'HSCROLLBAR', `${follow}; top = 1; width = 13`),
    control('v', 'VSCROLLBAR', `${follow}; left = 30`),
    control('p', 'PROGRESS', 'top = 2; width = 15'),
  ]);
  await user.keys('{Right 3}');
  user.sees('├───█───────┤ 3', '███....... 30%');
  await user.keys('{Tab}{End}{Right}');
  user.sees('◄░░░░░░░░░░█►', '██████████ 100%');
  await user.keys('{Tab}{Down}');
  user.sees('█......... 10%');
});

test('a tree view opens, closes, ticks and tells what is selected', async () => {
  const user = await formStory([
    control(
      't',
      'TREEVIEW',
      `checkBoxes = true; onChange = ${says('this.selected.name + this.selected.level')}`,
    ),
    control('fruit', 'TREEITEM', 'text = "Fruit"', 'this.t'),
    control('pear', 'TREEITEM', 'text = "Pear"', 'this.t.fruit'),
    control('nuts', 'TREEITEM', 'text = "Nuts"', 'this.t'),
  ]);
  user.sees('+ [ ] Fruit');
  await user.keys('{Right}{Down}{Space}');
  user.sees('- [ ] Fruit', '[X] Pear', 'Said PEAR2!');
  await user.keys('{Left}{Left}');
  user.seesNo('Pear');
});

test.each(['', 'this.rowset.indexName = "NAME"'])(
  'a seeker moves to a row as it is typed in (%s)',
  async (order) => {
    const user = await formStory([
      'SET PROCEDURE TO :FormControls:seeker.cc ADDITIVE\nUSE customer\nINDEX ON UPPER(NAME) TAG NAME\nUSE',
      rows('select * from customer order by name'),
      order,
      control('s', 'SEEKER'),
      control('e', 'ENTRYFIELD', `${link('city')}; top = 1`),
    ]);
    await user.keys('co');
    user.sees('San José');
    await user.keys('x');
    user.sees('No row starts with cox.', 'San José');
    await user.keys('{Ctrl+U}b');
    user.sees('TOLEDO');
  },
);

test('a report viewer shows a design, turns its pages, and takes parameters', async () => {
  const design =
    '[report]\ntitle=Over {least}\ncondition=AMOUNT > m->LEAST\n[question]\nname=LEAST\ntype=N\n[column]\nexpression=ORDERNO\n[group]\nkey=CUSTNO\nnewpage=on\n';
  const user = await formStory(
    [
      ORDERS,
      control('v', 'REPORTVIEWER', 'height = 14; params["least"] = 100; filename = "big.rep"'),
      control(
        'n',
        'PUSHBUTTON',
        'top = 15; text = "&Next"; onClick = {; form.v.ref.startPage++; form.v.ref.render()}',
      ),
      control(
        'f',
        'PUSHBUTTON',
        `top = 16; text = "&Filter"; onClick = {; form.v.params["x"] = "ordered > '12/31/1999'"; form.v.reExecute()}`,
      ),
    ],
    { files: { 'big.report': design } },
  );
  user.sees('Page 1 of 4', 'Over 100', '101');
  await user.keys('{PgDn}{Alt+N}');
  user.sees('Page 3 of 4', '103');
  await user.keys('{Alt+F}');
  user.sees('Page 1 of 1', '106');
});
