import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { control, formSource, formStory, link, rows, says } from '../support/form.ts';
import { programStory, words } from '../support/program.ts';
import { shop } from '../support/shop.ts';
import { story } from '../support/story.ts';

const ORDERS = rows('select * from orders');
const ITEM = control('item', 'ENTRYFIELD', link('item'));
const stored = async (folder: string, values: string, recno = 1, table = 'orders') =>
  (await words(`USE ${table}\nGO ${recno}\n? ${values}`, { folder }))[0];

describe('positions', () => {
  test('in pixels are scaled, beside a class that is in characters', async () => {
    const user = await formStory([
      'this.metric = 6',
      control('a', 'TEXT', 'left = 70; top = 44; text = "far"'),
      control('b', 'Narrow', 'left = 7; top = 0'),
      'endclass\nclass Narrow(p) of PUSHBUTTON(p) custom\nwith (this)\nwidth = 10\nmetric = 0\ntext = "Go"\nendwith',
    ]);
    expect(user.screen()).toMatch(/│ \[ {3}Go {3}\] +│\n.*\n.*│ {10}far /);
  });

  test('past the window scroll into sight', async () => {
    const user = await formStory([
      control('a', 'ENTRYFIELD', 'value = "near"'),
      control('b', 'ENTRYFIELD', 'left = 100; top = 40; value = "far"'),
    ]);
    user.sees('near', '▼', '►');
    await user.keys('{Tab}');
    user.sees('far', '▲', '◄');
    user.seesNo('near');
  });
});

describe('rows', () => {
  test('are saved by PgDn, and Esc asks before any change is lost', async () => {
    const user = await formStory([ORDERS, ITEM]);
    await user.keys('Oar{PgDn}Raft{Esc}');
    user.sees('Fins');
    await user.keys('Raft{Enter}{Esc}');
    user.sees('Save the changes?');
    await user.keys('D{Enter}');
    expect([await stored(user.folder, 'ITEM'), await stored(user.folder, 'ITEM', 2)]).toEqual([
      'Oar',
      'Fins',
    ]);
  });

  test("obey the table's rules and keep its index", async () => {
    const rules = '[rules]\nversion=1\n[field]\nname=QTY\nmaximum=50\n';
    const user = await formStory(
      [
        'USE orders\nINDEX ON QTY TAG QTY\nUSE',
        ORDERS,
        control('qty', 'ENTRYFIELD', `${link('qty')}; top = 1`),
        ITEM,
      ],
      { files: { 'orders.rules': rules } },
    );
    await user.keys('51{Tab}Oar{Ctrl+W}');
    user.sees('QTY: It must be at most 50, and 51 is not.', 'Oar');
    await user.keys('49{Ctrl+W}');
    expect(await words('USE orders ORDER QTY\nGO BOTTOM\n? ITEM, QTY', { folder: user.folder })).toEqual([
      'Oar 49',
    ]);
  });

  test("are not saved over someone else's change without a word", async () => {
    const user = await formStory([ORDERS, ITEM]);
    await user.keys('Oar');
    await words('USE orders\nREPLACE QTY WITH 77', { folder: user.folder });
    await user.keys('{Ctrl+W}');
    user.sees('Someone else has changed this record: QTY is now "77".');
    await user.keys('{Enter}{Ctrl+W}');
    expect(await stored(user.folder, 'ITEM, QTY')).toBe('Oar 77');
  });

  test.each([
    ['this.rowset.autoEdit = false', 'Choose Edit or New first.'],
    ['this.rowset.canEdit = {|| false}', 'This row may not be changed.'],
    ['this.rowset.fields["item"].readOnly = true', 'ITEM can only be read.'],
  ])('with %s refuse typing', async (line, reason) => {
    const user = await formStory([ORDERS, line, ITEM]);
    await user.keys('X');
    user.sees(reason, 'Mask');
  });

  test('of a work area are changed, added and taken back through links by name', async () => {
    const button = (text: string, call: string) =>
      control(`b${text}`, 'PUSHBUTTON', `top = 2; text = "&${text}"; onClick = {; form.${call}()}`);
    const user = await formStory([
      'this.view = "orders.dbf"',
      control('e', 'ENTRYFIELD', 'dataLink = "orders->item"'),
      button('New', 'beginAppend'),
      button('Undo', 'abandonRecord'),
    ]);
    await user.keys('Oar{PgDn}Raft{Alt+U}{Alt+N}Lost{Alt+U}{Alt+N}Buoy{Ctrl+W}');
    expect(
      await words('USE orders\n? ITEM\nSKIP\n? ITEM\nGO BOTTOM\n? ITEM, RECNO()', { folder: user.folder }),
    ).toEqual(['Oar', 'Fins', 'Buoy 8']);
  });
});

describe('an error', () => {
  test('in a handler shows its file and line, and loses nothing that was typed', async () => {
    const user = await formStory([
      ORDERS,
      control('item', 'ENTRYFIELD', `${link('item')}; valid = class::check`),
      'function check\nif form.text == "Test"\nform.text = "Mended"\nreturn nonesuch\nendif',
    ]);
    await user.keys('Oar{Tab}');
    expect(user.session.problem).toMatch(/test\.wfm:\d+: There is no variable NONESUCH/);
    await user.keys('{Enter}s{Ctrl+W}');
    expect(await stored(user.folder, 'ITEM')).toBe('Oars');
  });

  test('names an unknown class, with its line', async () => {
    expect((await formStory([control('x', 'ENTRYFEILD')])).session.problem).toMatch(
      /test\.wfm:7: There is no class ENTRYFEILD\. Did you mean ENTRYFIELD\?/,
    );
  });
});

test('a modal form and a message box hold their caller, and canClose holds a form', async () => {
  const user = await formStory([
    'this.canClose = {|| msgbox("Really?", "Leave", 4) == 6}',
    control('b', 'PUSHBUTTON', 'text = "Ask"; onClick = class::ask'),
    'function ask\nlocal d\nd = new Form("Dialog")\nd.e = new Entryfield(d)\nd.readModal()\nform.text = "Got " + d.e.value',
  ]);
  await user.keys('{Enter}this{Ctrl+W}{Esc}No{Enter}');
  user.sees('Got this');
  await user.keys('{Esc}{Enter}');
  user.seesNo('Got this');
});

test('a TRY around a modal form still catches errors after the form has closed', async () => {
  const user = await programStory(
    'TRY\nnew Form("Dialog").readModal()\n? nosuch\nCATCH (Exception e)\n@ 1,1 SAY "Caught"\nENDTRY',
  );
  await user.keys('{Esc}');
  user.sees('Caught');
});

test('DEFINE makes controls as the older designer wrote them', async () => {
  const user = await formStory([
    `DEFINE PUSHBUTTON GO OF THIS;\n PROPERTY;\n Text "&Go",;\n Top 1,;\n OnClick ${says('this.name + this.top')}`,
  ]);
  await user.keys('g');
  user.sees('Said GO1!');
});

describe('a menu', () => {
  const MENU = `parameter formObj\nnew Main(formObj, "root")\nclass Main(formObj, name) of MENUBAR(formObj, name)
${control('file', 'MENU', 'text = "&File"')}
${control('one', 'MENU', 'text = "Open"; shortCut = "F7"; statusMessage = "One more"; onClick = {; new Form("Sheet " + _app.n).open(); _app.n++}', 'this.file')}
${control('line', 'MENU', 'separator = true', 'this.file')}
${control('off', 'MENU', 'text = "Old"; enabled = false', 'this.file')}
${control('exit', 'MENU', 'text = "E&xit"; onClick = {; quit}', 'this.file')}
endclass`;

  test('of a start program is all that shows, and keeps it running', async () => {
    const user = await programStory(
      '_app.n = 1\n_app.frameWin.text = "Shop"\nDO main.mnu WITH _app.frameWin\nx = new Object()',
      { files: { 'main.mnu': MENU } },
    );
    user.sees('File READY', 'Shop');
    await user.keys('f');
    user.sees('Open Old Exit', 'One more F7');
    await user.keys('l');
    user.sees('That cannot be used at this moment.');
    await user.keys('fo{F7}');
    user.sees('Sheet 2');
    await user.keys('{F6}');
    user.sees('Sheet 1');
    await user.keys('{F10}fx');
    user.seesNo('File');
  });

  test('of a form comes with it, and its Quit asks about a changed row', async () => {
    const user = await formStory(['this.menuFile = "main.mnu"', ORDERS, ITEM], {
      files: { 'main.mnu': MENU },
    });
    await user.keys('Oar{Alt+F}x{Enter}');
    user.sees('Oar', 'is still open');
    await user.keys('{Alt+F}xS{Enter}');
    expect(await stored(user.folder, 'ITEM')).toBe('Oar');
  });
});

describe('the Record menu', () => {
  test('writes the generated form, uses it, and can undo what is done in it', async () => {
    const user = await story();
    await user.keys('/RLW{Enter}');
    expect(readFileSync(join(user.folder, 'orders.wfm'), 'utf8')).toContain('class ORDERSForm of FORM');
    await user.keys('/RLU{Enter}{Down}>{F2}');
    user.sees('┌─ ORDERS ─', 'ORDERNO 107');
    await user.keys('{PgDn}{Tab 4}Oar{Ctrl+W}');
    expect([user.rows(), await stored(user.folder, 'ITEM', 6)]).toEqual([
      [107, 106, 104, 103, 102, 101],
      'Oar',
    ]);
    await user.keys('{Ctrl+U}{Insert}200{Ctrl+W}');
    expect([user.rows()[0], await stored(user.folder, 'ITEM', 6)]).toEqual([200, 'Mask']);
    await user.keys('/VKmine{Enter}/RLG{F2}');
    user.sees('Record 8');
    expect(readFileSync(join(user.folder, 'mine.view'), 'utf8')).toContain('form=orders.wfm');
  });

  test('refuses a form of another table', async () => {
    const user = await story({ folder: shop({ 'other.wfm': formSource(rows('select * from rep')) }) });
    await user.keys('/RLU{Enter}{F2}');
    expect(user.session.problem).toContain('The rowset of other.wfm is not on orders.dbf.');
    expect(existsSync(join(user.folder, 'orders.wfm'))).toBe(false);
  });
});

describe('the class library', () => {
  const libraryStory = (table: string, ...parts: string[]) =>
    programStory(
      formSource(rows(`select * from ${table}`), ...parts).replace(
        'of FORM',
        'of BaseForm from ":dbfdesk:baseform.cfm"',
      ),
      { name: 'test.wfm' },
    );

  test.each([
    ['PhoneField', '41955', 'Type all ten digits', '4195550142', '4195550142'],
    ['PostalField', '4360', 'Type five digits', '436041234', '43604-1234'],
    ['StateField', 'xx', 'There is no state', 'oh', 'OH'],
    ['KeyField', 'ITEM', 'Another row has this value', "o'ne", "o'ne"],
  ])('%s refuses %s', async (kind, bad, reason, good, kept) => {
    const user = await libraryStory('orders', control('e', kind, link('note')));
    await user.keys(`${bad}{Tab}`);
    user.sees(reason);
    await user.keys(`{Ctrl+U}${good}{Ctrl+W}`);
    expect(await stored(user.folder, 'NOTE')).toBe(kept);
  });

  test('DateField steps by a day', async () => {
    const user = await libraryStory('orders', control('e', 'DateField', link('ordered')));
    await user.keys('+++-{Ctrl+W}');
    expect(await stored(user.folder, 'ORDERED')).toBe('01/01/1989');
  });

  test('its buttons move and change rows, a new row gets the next number, and a changed one is not left unasked', async () => {
    const user = await libraryStory(
      'orders',
      control('n', 'AutoField', link('orderno')),
      control('item', 'ENTRYFIELD', `${link('item')}; top = 1`),
      control('m', 'NavigationBar', 'top = 2'),
      control('c', 'EditBar', 'top = 3'),
    );
    await user.keys('{Alt+L}{Alt+X}{Alt+P}');
    user.sees('│106');
    await user.keys('Oar{Alt+F}');
    user.sees('Save the changes?');
    await user.keys('No{Enter}{Alt+D}Y{Enter}{Alt+N}Lost{Alt+A}{Alt+N}Raft{Alt+S}');
    user.sees('│108');
    const lines = await words('USE orders\n? ORDERNO\nGO 6\n? ITEM\nGO BOTTOM\n? ITEM, RECNO(), FLOCK()', {
      folder: user.folder,
    });
    expect(lines).toEqual(['102', 'Mask', 'Raft 8 .T.']);
  });
});
