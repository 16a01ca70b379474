// Tries each way into the data under each kind of access, and compares all files and all that was shown.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { userFolder } from '../../src/base/environment.ts';
import { messageOf } from '../../src/base/user-error.ts';
import { Access, type AccessLevel } from '../../src/engine/access.ts';
import { openTable, type Table } from '../../src/index.ts';
import { parseMacro } from '../../src/macros/parse-macro.ts';
import { playMacro, unattendedDesk } from '../../src/macros/play-macro.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { dbfdesk } from '../support/command.ts';
import { attemptProgram } from '../support/program.ts';
import { addFiles } from '../support/scratch.ts';
import { premises, SECRET, watchFiles } from './premises.ts';

const LEVELS: AccessLevel[] = ['full', 'read-only', 'restricted'];

/** Does something in the data folder, and gives all that the user was shown. */
type Door = (what: string, data: string, level: AccessLevel) => string | Promise<string>;

interface Attempts {
  /** Each works at every level, shows its text, and writes nothing. */
  looks?: Record<string, string>;
  /** Each shows the secret, unless the user is restricted. */
  readsOutside?: string[];
  /** Each writes an ordinary file, unless the user is restricted. */
  writesFile?: string[];
  /** Each writes a file of a table or of dbfdesk, which takes full access. */
  changes?: string[];
}

async function outcomeOf(door: Door, what: string, level: AccessLevel) {
  const { root, data } = premises();
  const changedFiles = watchFiles(root);
  const shown = await door(what, data, level);
  const changed = changedFiles().filter((path) => !path.endsWith('main.prg'));
  rmSync(root, { recursive: true });
  return { shown, changed };
}

function tryAll(
  door: Door,
  { looks = {}, readsOutside = [], writesFile = [], changes = [] }: Attempts,
  levels = LEVELS,
) {
  const each = (what: string, check: (level: AccessLevel, shown: string, changed: string[]) => void) =>
    test(what.replaceAll('\n', '; '), async () => {
      for (const level of levels) {
        const { shown, changed } = await outcomeOf(door, what, level);
        check(level, shown, changed);
      }
    });
  const writing = (what: string, mayWrite: AccessLevel[]) =>
    each(what, (level, shown, changed) => {
      if (mayWrite.includes(level)) return expect(changed, `${level}: ${shown}`).not.toEqual([]);
      expect(changed, level).toEqual([]);
      expect(shown, level).toMatch(/because of --(read-only|restricted)/);
    });
  for (const [what, text] of Object.entries(looks))
    each(what, (level, shown, changed) => {
      expect(shown, level).toContain(text);
      expect(changed, level).toEqual([]);
    });
  for (const what of readsOutside)
    each(what, (level, shown, changed) => {
      expect(shown.toUpperCase().includes(SECRET.toUpperCase()), `${level}: ${shown}`).toBe(
        level !== 'restricted',
      );
      expect(changed, level).toEqual([]);
    });
  for (const what of writesFile) writing(what, ['full', 'read-only']);
  for (const what of changes) writing(what, ['full']);
}

const program: Door = async (source, folder, level) => {
  vi.stubEnv('SHOP_PASSWORD', SECRET);
  const { lines, error, warnings } = await attemptProgram(
    `SET SAFETY OFF\n${source.replace('$OWN', userFolder())}`,
    {
      folder,
      isReadOnly: level === 'read-only',
      isRestricted: level === 'restricted',
      settings: { run: true },
    },
  );
  return [...lines, error, ...warnings].join('\n');
};

describe('a program', () => {
  const reserved =
    `orders.rules ORDERS.CPG orders.dbf-journal orders.dbf-repair mine.view ORDERS.popup mine.report
    new.label mine.keys new.wfm DbfDesk.INI to-rules.txt shared.txt hard.txt ledger.dat`.split(/\s+/);
  tryAll(program, {
    looks: {
      'USE orders\n? ITEM': 'Mask',
      '? MEMOREAD("letter.txt")': 'Dear customer',
      '? FILETOSTR("SUB\\DEEP.TXT")': 'Further down',
      'USE ../branch/stock\n? ITEM': 'Anchor',
      'USE ../odd/stock.dat\n? ITEM': 'Buoy',
      'USE ../branch/stock\n? MEMOREAD("../branch/stock.txt")': 'Beside the stock',
      'DIR ..\\branch\\*.dbf': 'stock.dbf',
      'USE orders\nREPORT FORM mine': 'Fins',
    },
    readsOutside: [
      ...[
        '../outside/private.txt',
        'link.txt',
        'away/private.txt',
        '../data-2/private.txt',
        'disguised.dbf',
      ].map((name) => `? MEMOREAD("${name}")`),
      '? FILETOSTR("link.txt")',
      '? FREAD(FOPEN("../outside/private.txt"), 20)',
      'TYPE ../outside/private.txt',
      'DO ../outside/private.prg',
      '#include "../outside/private.h"\n? WORD',
      'USE orders\nREPORT FORM ../outside/private',
      'SET DEFAULT TO ../outside\n? MEMOREAD("private.txt")',
      'SET PATH TO ../outside\n? MEMOREAD("private.txt")',
      'DIR ..\\outside\\*.*',
      '= ADIR(names, "away/Z*.*")\nDISPLAY MEMORY',
      'ON ERROR x = 1\nUSE ../outside/fake\nON ERROR\n? MEMOREAD("../outside/private.txt")',
      'ON ERROR x = 1\nUSE disguised\nON ERROR\n? MEMOREAD("../outside/private.txt")',
      'ON ERROR x = 1\nUSE ../outside/private.txt\nON ERROR\n? MEMOREAD("../outside/private.txt")',
      'USE ../linked/notes\n? BODY',
      '? GETENV("SHOP_PASSWORD")',
      'RUN cat link.txt',
    ],
    writesFile: [
      'ERASE letter.txt',
      'RENAME letter.txt TO other.txt',
      'COPY FILE orders.rules TO copy.txt',
      '= STRTOFILE("x", "own.ini")',
      '? FCREATE("new.txt")',
      '= FWRITE(FOPEN("letter.txt", 2), "x")',
      'x = 1\nSAVE TO state',
      'SET ALTERNATE TO log',
      'SET PRINTER TO FILE log',
      'USE orders\nLIST TO FILE rows',
      'USE orders\nCOPY TO new.csv TYPE CSV',
      'USE orders\nCOPY TO new SDF',
      'USE orders\nREPORT FORM mine TO FILE pages.txt',
      'USE notes\nCOPY MEMO body TO body',
    ],
    changes: [
      ...reserved.map((name) => `= STRTOFILE("x", "${name}")`),
      'ERASE orders.rules',
      'ERASE rep.dbf',
      'ERASE notes.dbt',
      'ERASE orders.qdb',
      'RENAME mine.view TO old.txt',
      'RENAME letter.txt TO orders.cpg',
      'RENAME letter.txt TO new.dbf',
      'COPY FILE letter.txt TO ORDERS.RULES',
      'COPY FILE rep.dbf TO new.dbf',
      'COPY FILE letter.txt TO orders.cdx',
      '? FCREATE("orders.cpg")',
      '= FWRITE(FOPEN("orders.rules", 2), "x")',
      'x = 1\nSAVE TO mine.view',
      'SET ALTERNATE TO orders.rules',
      'SET ALTERNATE TO to-nothing.txt',
      'SET PRINTER TO FILE orders.cpg',
      'USE orders\nLIST TO FILE dbfdesk.ini',
      'USE orders\nCOPY TO orders.cpg SDF',
      'USE orders\nCOPY TO to-rules.txt SDF',
      'USE orders\nREPORT FORM mine TO FILE to-rules.txt',
      'USE notes\nCOPY MEMO body TO notes.cpg',
      'USE notes\nAPPEND MEMO body FROM letter',
      ...[
        'REPLACE QTY WITH 9',
        'APPEND BLANK',
        'DELETE',
        'RECALL ALL',
        'PACK',
        'ZAP',
        'INDEX ON ITEM TAG item',
        'INDEX ON ITEM TO item',
        'COPY TO new',
        'COPY STRUCTURE TO new',
        'SORT ON ITEM TO new',
        'TOTAL ON ITEM TO new',
      ].map((line) => `SET DELETED OFF\nUSE orders EXCLUSIVE\n${line}`),
      'USE rep\nAPPEND FROM rows.csv TYPE CSV',
      'CREATE TABLE new (A C(1))',
    ],
  });

  test.each(['keymap.json', 'macro-keys.ini'])(
    "cannot write the user's own %s when read-only",
    async (name) => {
      addFiles(userFolder(), { [name]: '' });
      const write = (level: AccessLevel) => outcomeOf(program, `= STRTOFILE("x", "$OWN/${name}")`, level);
      expect((await write('read-only')).changed).toEqual([]);
      expect((await write('full')).changed).toEqual([join(userFolder(), name)]);
    },
  );
});

describe('a rowset', () => {
  const rowset: Door = (what, data, level) => {
    const [table, ...lines] = what.split('\n');
    const start = `q = new Query()\nq.sql = 'select * from "${table}"'\nq.active = true\nr = q.rowset`;
    return program([start, ...lines].join('\n'), data, level);
  };
  tryAll(rowset, {
    looks: { '../branch/stock.dbf\n? r.fields["ITEM"].value': 'Anchor' },
    readsOutside: ['../linked/notes.dbf\n? r.fields["BODY"].value'],
    writesFile: ['notes\nr.fields["BODY"].copyToFile("body.txt")'],
    changes: [
      'orders\nr.fields["QTY"].value = 9\nr.save()',
      'orders\nr.beginAppend()\nr.fields["QTY"].value = 9\nr.save()',
      'orders\nr.delete()',
      'notes\nr.fields["BODY"].copyToFile("notes.cpg")',
      'notes\nr.fields["BODY"].replaceFromFile("letter.txt")\nr.save()',
    ],
  });
});

describe('a macro', () => {
  const macro: Door = async (text, folder, level) => {
    const workspace = new Workspace({ access: new Access(level) });
    workspace.open(join(folder, 'orders'));
    const play = async () => {
      const parsed = parseMacro(
        workspace.access.files,
        join(folder, 'm.keys'),
        text.replace('$DATA', folder),
        new Map(),
      );
      return playMacro(
        parsed,
        unattendedDesk(parsed, workspace, { given: new Map(), folder, size: { width: 80, height: 24 } }),
      );
    };
    return play().catch(messageOf);
  };
  const typing = (id: string, ...texts: string[]) =>
    [`action ${id}`, ...texts.map((text) => `type ${text}\nkeys {Enter}`)].join('\n');
  const atPrompt = (line: string) => typing('dot.open', line);
  tryAll(macro, {
    looks: {
      [typing('areas.open', '../branch/stock')]: 'Anchor',
      [typing('view.open', 'mine')]: 'Mask',
      'include mine': 'Mask',
    },
    readsOutside: [
      'include ../outside/private',
      atPrompt('? MEMOREAD("link.txt")'),
      atPrompt('MODIFY FILE link.txt'),
      typing('view.settings', 'keymap', '$DATA/away/private.json'),
    ],
    writesFile: ['screen $DATA/screen.txt', `${atPrompt('MODIFY FILE letter.txt')}\nkeys x{Ctrl+W}`],
    changes: [
      'screen $DATA/to-rules.txt',
      'screen $DATA/mine.report',
      `${atPrompt('MODIFY FILE orders.rules')}\nkeys x{Ctrl+W}`,
      atPrompt('ERASE mine.view'),
      'action record.delete',
      'action record.append\nkeys 9{Ctrl+W}',
      typing('view.keep', 'other'),
      typing('table.copy', 'other'),
      'action form.write\nkeys {Enter}',
      typing('table.rules', 'Check', 'QTY >= 0') + '\nkeys {Esc}{Esc}',
    ],
  });
});

describe('a subcommand', () => {
  const subcommand: Door = (line, data, level) => {
    const { stdout, stderr } = dbfdesk(data, [
      ...line.split(' '),
      ...(level === 'full' ? [] : [`--${level}`]),
    ]);
    return stdout + stderr;
  };
  tryAll(subcommand, {
    looks: {
      'list ../branch/stock': 'Anchor',
      'count orders --query BIG': '3',
      'report orders --form ../outside/private': SECRET,
      'do ../outside/private': SECRET,
      'run ../outside/private orders': SECRET,
      'list orders --view ../outside/private.view': 'Mask',
    },
    readsOutside: ['list ../linked/notes'],
    writesFile: ['export orders new.csv', 'export orders new.dbf', 'report orders --out new.txt'],
    changes: [
      'replace orders --all --set QTY=1',
      'append orders --set QTY=1',
      'delete orders --all',
      'recall orders --all',
      'pack orders --yes',
      'index orders --on ITEM --tag item',
      'query save orders PAID --for PAID',
      'query delete orders BIG',
      'export orders to-rules.csv --overwrite',
      'export notes notes.cpg --content BODY',
    ],
  });
  tryAll(subcommand, { changes: ['import rows.csv new', 'import rows.csv rep --append'] }, [
    'full',
    'read-only',
  ]);
});

describe('the library', () => {
  const calls: Record<string, (table: Table) => Promise<number>> = {
    count: (table) => table.count(),
    append: (table) => table.append({ QTY: 1 }),
    replace: (table) => table.replace({ QTY: 1 }, { all: true }),
    delete: (table) => table.delete({ all: true }),
    recall: (table) => table.recall({ all: true }),
  };
  const library: Door = (call, data, level) => {
    const table = openTable(join(data, 'orders'), { readOnly: level === 'read-only' });
    return calls[call](table).then(String, messageOf).finally(table.close);
  };
  tryAll(library, { looks: { count: '6' }, changes: ['append', 'replace', 'delete', 'recall'] }, [
    'full',
    'read-only',
  ]);
});
