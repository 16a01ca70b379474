import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { userFolder } from '../../src/base/environment.ts';
import { Access } from '../../src/engine/access.ts';
import { loadSettings, saveSetting } from '../../src/workspace/files/settings-files.ts';
import { DEFAULT_SETTINGS, SETTING_NAMES, settingText, withSetting } from '../../src/workspace/settings.ts';
import { addFiles, scratch } from '../support/scratch.ts';

const inFolder = (text: string | Buffer) => loadSettings({ dataFolder: scratch({ 'DBFDESK.INI': text }) });

test('each layer overrides the one before', () => {
  addFiles(userFolder(), { 'dbfdesk.ini': 'date=german\nepoch=1901\ndecimals=1\nreprocess=1' });
  const dataFolder = scratch({
    'dbfdesk.ini': 'epoch=1902\ndecimals=2\nreprocess=2',
    'more.ini': 'decimals=3\nreprocess=3',
  });
  const settings = loadSettings({
    dataFolder,
    config: join(dataFolder, 'more.ini'),
    assignments: ['REPROCESS=4'],
  });
  expect(settings).toMatchObject({ date: 'german', epoch: 1902, decimals: 3, reprocess: 4 });
});

test("dBASE's own sections and keys are accepted", () => {
  const lines = [
    '[Toolbars]',
    'Standard=1',
    '[CommandSettings]',
    'LDRIVER=Windows',
    'PATH=',
    'SEPARATOR=,',
    'CURRENCY=£',
    'DATE=DMY',
    'MARK=-',
    'REPROCESS=0',
    'BELL=512,50',
  ];
  lines.push(
    '[OnOffCommandSettings]',
    'CURRENCY=LEFT',
    'EXACT=ON',
    '[RecentFiles]',
    'ListSize=9',
    '0=C:\\A.DBF,4',
    '[ErrorHandling]',
    'ErrorLogFile=PLUSErr.log',
  );
  expect(inFolder(lines.join('\r\n'))).toMatchObject({
    currency: '£',
    date: 'dmy',
    mark: '-',
    exact: true,
    recent: 9,
    errorlog: join(userFolder(), 'PLUSErr.log'),
  });
});

test.each([
  Buffer.from('version="1"  # checked\nexact=off ; as ever\ncurrency=£'),
  Buffer.from('\ufeffCurrency = "£"\r\n'),
  Buffer.from('\ufeff; mine\r\ncurrency=£', 'utf16le'),
  Buffer.from('\ufeffcurrency=£', 'utf16le').swap16(),
  Buffer.from('\n[ dbfdesk ]\rcurrency=£\r\x1a', 'latin1'),
])('a file reads the same however it was saved (%#)', (bytes) => expect(inFolder(bytes).currency).toBe('£'));

test.each([
  ['\nexat=on', /INI:2: There is no setting exat\. Did you mean exact\?/],
  ['; one\n\nepoch=soon', /INI:3: The setting epoch cannot be "soon"/],
  ['color=blue on white', /INI:1: .*W\+\/B/],
  ['[comandsettings]\ndate=dmy', /INI:1: .*Did you mean commandsettings/],
  ['exact on', /INI:1: .*name=value/],
  ['[dbfdesk]\nversion=2', /newer dbfdesk/],
  ['errorlog=../.bashrc', /INI:1: A data folder's dbfdesk\.ini may not/],
  ['keymap=theirs.json', /INI:1: A data folder's/],
])('%j is refused with its line', (text, message) => expect(() => inFolder(text)).toThrow(message));

test('every default can be typed', () => {
  for (const name of SETTING_NAMES)
    expect(withSetting(DEFAULT_SETTINGS, name, settingText(DEFAULT_SETTINGS, name))).toEqual(
      DEFAULT_SETTINGS,
    );
});

test('saving a setting leaves the rest of the file alone', async () => {
  const path = join(scratch({ 'a.ini': '; mine\n[CommandSettings]\nDATE=MDY\n' }), 'a.ini');
  const settings = { ...DEFAULT_SETTINGS, date: 'german', exact: true, separator: ' ' } as const;
  for (const name of ['date', 'exact', 'separator'] as const)
    await saveSetting(new Access(), path, settings, name);
  expect(readFileSync(path, 'utf8')).toBe(
    '; mine\n[CommandSettings]\ndate=german\n\n[dbfdesk]\nversion=1\nexact=on\nseparator=" "\n',
  );
});
