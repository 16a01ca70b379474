// Sound tables of each dialect are damaged in each way, repaired, and searched for every record that survived.
// SEED and RUNS search further.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { withOpenFile } from '../../src/base/files/open-file.ts';
import { finish } from '../../src/base/job.ts';
import { readHeader } from '../../src/data/header.ts';
import { diagnose } from '../../src/engine/repair/damage/diagnose.ts';
import { mendTable } from '../../src/engine/repair/damage/mend-table.ts';
import { RecordJudge } from '../../src/engine/repair/damage/record-judge.ts';
import { withSingleShift } from '../../src/engine/repair/damage/single-shift.ts';
import type { Stretch } from '../../src/engine/repair/damage/stretch.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { succeeds } from '../support/command.ts';
import { complaints, DIALECTS, dice, liveRecords, repair, soundTable } from '../support/damage.ts';
import { append, filesIn } from '../support/edits.ts';
import { disk } from '../support/failing-disk.ts';
import { index } from '../support/indexes.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { bytes, packed, tableBytes } from '../support/table-bytes.ts';

vi.mock('node:fs', async (original) =>
  (await import('../support/failing-disk.ts')).failing(await original()),
);

const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 1)];
const COUNT = 40;

/** Holds a sound table that is to be damaged. A way of damaging it notes which records and memos it has touched. */
class Victim {
  readonly folder: string;
  readonly model: string;
  readonly dialect: (typeof DIALECTS)[keyof typeof DIALECTS];
  readonly roll: ReturnType<typeof dice>;
  readonly touched = new Set<number>();
  readonly touchedMemos = new Set<number>();
  table: Buffer;
  memo: Buffer | undefined;
  like: string | undefined;
  readonly start: number;
  readonly length: number;

  constructor(name: keyof typeof DIALECTS, seed: number) {
    [this.dialect, this.roll] = [DIALECTS[name], dice(seed)];
    this.model = scratch(soundTable(name, this.roll, COUNT));
    const opened = open(this.model, { table: 't' });
    index(opened, this.dialect.index, 'CODE');
    opened.workspace.closeAll();
    this.folder = scratch();
    fs.cpSync(this.model, this.folder, { recursive: true });
    this.table = fs.readFileSync(join(this.folder, 't.dbf'));
    this.memo = fs.readFileSync(join(this.folder, this.dialect.memoFile));
    [this.start, this.length] = [this.table.readUInt16LE(8), this.table.readUInt16LE(10)];
  }

  at = (recno: number) => this.start + (recno - 1) * this.length;
  somewhere = (first: number, last: number) => this.at(first) + this.roll((last - first + 1) * this.length);
  noise = (size: number) => Buffer.from(Array.from({ length: size }, () => this.roll(256)));

  /** Puts other bytes in the place of some. */
  splice(from: number, size: number, others: Buffer) {
    for (let recno = 1; recno <= COUNT; recno++)
      if (this.at(recno) < from + size && this.at(recno + 1) > from) this.touched.add(recno);
    this.table = Buffer.concat([this.table.subarray(0, from), others, this.table.subarray(from + size)]);
  }

  blockOf(recno: number) {
    const end = this.at(recno + 1);
    return this.dialect.version === 0x30
      ? this.table.readUInt32LE(end - 4)
      : Number(this.table.toString('latin1', end - 10, end));
  }

  save() {
    addFiles(this.folder, { 't.dbf': this.table });
    if (this.memo) addFiles(this.folder, { [this.dialect.memoFile]: this.memo });
    else fs.rmSync(join(this.folder, this.dialect.memoFile));
  }
}

const DAMAGE: Record<string, (victim: Victim) => unknown> = {
  'a count that is too low': ({ table, roll }) => table.writeUInt32LE(roll(COUNT), 4),
  'a count that is too high': ({ table, roll }) => table.writeUInt32LE(COUNT + 1 + roll(1e9), 4),
  'a last record that is cut off': (it) => it.splice(it.somewhere(20, 39) + 1, 1e6, bytes('')),
  'a header whose first bytes are overwritten': (it) =>
    it.splice(0, 32, it.roll(2) ? Buffer.alloc(32) : it.noise(32).fill(0xaa, 0, 1)),
  'a wrong record length': ({ table, length, roll }) => table.writeUInt16LE(length + 1 + roll(500), 10),
  'a wrong header length': ({ table, start, length, roll }) =>
    table.writeUInt16LE(roll(2) ? 33 + roll(100) : start + 5 + roll(length - 5), 8),
  'a header that is all gone': (it) => {
    it.like = join(it.model, 't.dbf');
    const size = it.start + it.roll(2) * it.roll(200);
    it.splice(0, size, [Buffer.alloc(size), it.noise(size).fill(0xaa, 0, 1), bytes('')][it.roll(3)]);
  },
  'a start that is missing': (it) => {
    it.like = join(it.model, 't.dbf');
    it.splice(0, 40 + it.roll(it.start - 40), bytes(''));
  },
  'a lost memo file': (it) => {
    it.memo = it.roll(2) ? undefined : bytes('');
    for (let recno = 1; recno <= COUNT; recno++) it.touchedMemos.add(recno);
  },
  'a memo file that is cut off': (it) => {
    const first = 10 + it.roll(20);
    it.memo = it.memo!.subarray(0, it.blockOf(first) * (it.dialect.memo === 'fox' ? 64 : 512) + it.roll(12));
    for (let recno = first; recno <= COUNT; recno++) it.touchedMemos.add(recno);
  },
  'a memo file without its header': (it) =>
    it.memo!.fill(0, 0, it.dialect.memo === 'IV' ? 0 : 16).fill(0xff, 0, it.dialect.memo === 'IV' ? 4 : 0),
  'memo pointers that lead nowhere': (it) => {
    for (const pointer of it.dialect.version === 0x30
      ? [packed('UInt32LE', 9e6), packed('UInt32LE', 1)]
      : ['999999', 'x?']) {
      const recno = 1 + it.roll(COUNT);
      bytes(pointer).copy(it.table, it.at(recno + 1) - pointer.length);
      it.touchedMemos.add(recno);
    }
  },
  'stray bytes between records': (it) =>
    it.splice(
      it.at(1 + it.roll(COUNT)),
      0,
      [it.noise(1 + it.roll(300)), bytes('\x1a'), bytes('\r\n')][it.roll(3)],
    ),
  'stray bytes in two records': (it) => {
    it.splice(it.somewhere(22, 40), 0, it.noise(1 + it.roll(40)));
    it.splice(it.somewhere(1, 12), 0, it.noise(1 + it.roll(40)));
  },
  'missing bytes': (it) => it.splice(it.somewhere(1, 35), 1 + it.roll(it.length - 2), bytes('')),
  'a sector of another file': (it) => it.splice(it.somewhere(1, 25), 512, it.noise(512)),
  'NUL-filled records': (it) => it.splice(it.at(1 + it.roll(38)), 3 * it.length, Buffer.alloc(3 * it.length)),
  'a NUL-filled sector': (it) => it.splice(it.somewhere(2, 25), 512, Buffer.alloc(512)),
};

describe.each(Object.keys(DIALECTS) as (keyof typeof DIALECTS)[])('a table of %s', (dialect) => {
  test.each(Object.keys(DAMAGE))('with %s', (way) => {
    for (let seed = SEED; seed < SEED + RUNS; seed++) {
      const victim = new Victim(dialect, 1000 * seed + 7 * way.length + dialect.length);
      const { folder, model, touched, touchedMemos } = victim;
      const sound = liveRecords(model);
      DAMAGE[way](victim);
      victim.save();
      const about = `Seed ${seed}\n${repair(folder, { like: victim.like })}`;
      expect(fs.readFileSync(join(folder, 't.bak1.dbf')).equals(victim.table), about).toBe(true);
      const repaired = liveRecords(folder);
      const recnoOf = ([code]: string[]) => Number(code.slice(1)) - 1000;
      const isIntact = (record: string[]) => !touched.has(recnoOf(record));
      const known = (record: string[]) => (touchedMemos.has(recnoOf(record)) ? record.slice(0, -1) : record);
      const survivors = sound.filter(isIntact);
      const found = repaired.filter((record) => survivors.some(([code]) => code === record[0]));
      expect(found.map(known), about).toEqual(survivors.map(known));
      expect(repaired.length - found.length, about).toBeLessThanOrEqual(Math.min(touched.size, 2));
      for (const [at, record] of found.entries())
        expect(survivors[at].at(-1)!.startsWith(record.at(-1)!), about).toBe(true);
      expect(complaints(folder, victim.dialect.index === 't.ntx' ? ['t.ntx'] : []), about).toEqual([]);
      expect(repair(folder, { isTrial: true }), about).toBe('');
    }
  });

  test('that is sound is reported as sound', () => {
    expect(repair(new Victim(dialect, SEED).model)).toBe('');
  });
});

describe('a missing structural index', () => {
  test.each(['dBASE IV', 'Visual FoxPro'] as const)(
    'of %s is no longer announced, or is built like that of a sound copy',
    (dialect) => {
      const [bare, helped] = [new Victim(dialect, 1), new Victim(dialect, 2)];
      for (const { folder, dialect: own } of [bare, helped]) fs.rmSync(join(folder, own.index));
      expect(repair(bare.folder)).toMatch(/announces a structural index[^]*Lost: +The tags/);
      expect(fs.readFileSync(join(bare.folder, 't.dbf'))[28] & 1).toBe(0);
      expect(repair(helped.folder, { like: join(bare.model, 't.dbf') })).toMatch(
        /is built from the records, with the tags .*: K\./,
      );
      expect([fs.existsSync(join(helped.folder, helped.dialect.index)), complaints(helped.folder)]).toEqual([
        true,
        [],
      ]);
      expect(repair(bare.folder, { like: join(bare.model, 't.dbf') })).toContain('this table has none');
      expect([fs.readFileSync(join(bare.folder, 't.dbf'))[28] & 1, complaints(bare.folder)]).toEqual([1, []]);
    },
  );
});

describe('a code page mark', () => {
  const RUSSIAN = [
    '\x8c\xae\xe1\xaa\xa2\xa0',
    '\x88\xa2\xa0\xad\xae\xa2',
    '\x8f\xa5\xe2\xe0\xae\xa2',
    '\x91\xa0\xac\xa0\xe0\xa0',
    '\x8a\xa0\xa7\xa0\xad\xec',
  ];
  const cities = (names: string[], mark: number) =>
    scratch({
      't.dbf': tableBytes(
        'NAME C12',
        names.map((name) => [name]),
        { mark },
      ),
    });

  test('that the text plainly contradicts is corrected, and no text is changed', () => {
    const folder = cities(RUSSIAN, 0x03);
    expect(repair(folder)).toMatch(/says that the text is in cp1252.* In cp866 it reads "Москва"/);
    expect(liveRecords(folder)[1]).toEqual(['Иванов      ']);
  });

  test('is not made to say UTF-8, which no application knows, unless the user asks', () => {
    const names = ['Иванов', 'Петров', 'Москва', 'Самара', 'Казань'];
    const folder = cities(
      names.map((name) => Buffer.from(name).toString('latin1')),
      0xc9,
    );
    expect(repair(folder)).toContain('To do:  Write utf-8 in a .cpg file');
    expect(fs.readFileSync(join(folder, 't.dbf'))[29]).toBe(0xc9);
    expect(repair(folder, { codePage: 'utf-8' })).toContain('made to say utf-8');
  });

  test('is named as lost with the start of the header, unless the user names the page', () => {
    const folder = scratch({ 't.dbf': tableBytes('NAME C12', [['Ann']], { mark: 3 }).fill(0, 0, 32) });
    expect(repair(folder, { isTrial: true })).toMatch(
      /Lost: +The mark that names the code page.*--code-page/,
    );
    expect(repair(folder, { codePage: '1252' })).not.toContain('The mark that names');
  });

  test('stays where there is little to go by, unless the user names the page', () => {
    const folder = cities(['M\x81ller'], 0x03);
    expect(repair(folder)).toBe('');
    expect(repair(folder, { codePage: '850' })).toContain('made to say cp850');
    expect(liveRecords(folder)).toEqual([['Müller      ']]);
  });
});

describe('a repair', () => {
  const shifted = () => {
    const victim = new Victim('FoxPro 2', 5);
    victim.splice(victim.at(9) + 30, 0, bytes('\r'));
    victim.memo = victim.memo!.subarray(0, 2000);
    victim.save();
    return victim.folder;
  };

  test('finds a shift among fields that are all text, where nothing is unreadable', () => {
    const names = Array.from({ length: 30 }, (_, at) => [`Name ${at}`, `Town ${at}`]);
    const sound = tableBytes('NAME C12,TOWN C12', names);
    const folder = scratch({
      't.dbf': Buffer.concat([sound.subarray(0, 97 + 250), bytes('  '), sound.subarray(97 + 250)]),
    });
    expect(repair(folder)).toContain(
      'After record 10, 2 bytes are not a sound record, and the records that follow are shifted.',
    );
    expect(fs.readFileSync(join(folder, 't.dbf')).subarray(4)).toEqual(sound.subarray(4));
  });

  test('takes no offset that merely reads without a fault, where the right one starts with the damaged record', () => {
    const rows = Array.from({ length: 30 }, (_, at) => [`00${1000 + at}`, `name ${at}`, at / 4, at + 100]);
    const sound = tableBytes('CODE C6,NAME C20,AMT N8.2,REF N10', rows);
    const at = 161 + 10 * 45 + 23;
    const folder = scratch({
      't.dbf': Buffer.concat([sound.subarray(0, at), bytes('\x1a\r\n'), sound.subarray(at, -20)]),
    });
    repair(folder);
    expect(liveRecords(folder).map(([code]) => code)).toEqual(
      rows
        .slice(0, 29)
        .toSpliced(10, 1)
        .map(([code]) => code),
    );
  });

  test('leaves alone the records that a pack has left after the end mark, and values that cannot be read', () => {
    const table = tableBytes('MADE D8', [['19990101'], ['1999XX01'], ['19990103'], ['19990104']]);
    table.writeUInt32LE(2, 4);
    const folder = scratch({ 't.dbf': table.fill(0x1a, 65 + 18, 65 + 19) });
    const before = filesIn(folder);
    expect(repair(folder)).toMatch(
      /^Found: +MADE has 1 value that cannot be read, in record 2\.\nTo do: .*$/,
    );
    expect(filesIn(folder)).toEqual(before);
  });

  test('refuses a header that the records do not fit, and asks for one where the fields are lost', () => {
    const victim = new Victim('dBASE III', 1);
    victim.splice(0, 100, Buffer.alloc(100));
    victim.save();
    const other = scratch({ 'o.dbf': tableBytes('MADE D8,QTY N7.2,PAID L1', []) });
    expect(() => repair(victim.folder)).toThrow(/the list of fields is lost.*--like/);
    expect(() => repair(victim.folder, { like: join(other, 'o.dbf') })).toThrow(
      'do not fit the fields of o.dbf',
    );
  });

  test('removes lost records where a key may stand only once, and keeps the index right', () => {
    const victim = new Victim('Visual FoxPro', 1);
    const opened = open(victim.folder, { table: 't' });
    index(opened, 't.cdx', 'CODE', { isCandidate: true });
    opened.workspace.closeAll();
    victim.splice(victim.at(5), 2 * victim.length, Buffer.alloc(2 * victim.length));
    victim.save();
    expect(repair(victim.folder)).toMatch(
      /Records 5 to 6 hold nothing but NUL bytes\.\nRepair: They are removed[^]*built again/,
    );
    expect([liveRecords(victim.folder).length, complaints(victim.folder)]).toEqual([37, []]);
  });

  test('names a key that a candidate tag has twice, and mends the rest so that it can be corrected', () => {
    const victim = new Victim('Visual FoxPro', 1);
    const { folder } = victim;
    const opened = open(folder, { table: 't' });
    index(opened, 't.cdx', 'CODE', { isCandidate: true });
    opened.workspace.closeAll();
    victim.table.write('K1001', victim.at(2) + 1);
    victim.table.writeUInt32LE(7, 4);
    victim.save();
    expect(repair(folder)).toMatch(/built again[^]*Record 2 repeats a key.* record 1 has the same/);
    expect(repair(folder)).toMatch(/^Found: +Record 2 repeats a key.*\nTo do: .*$/);
    succeeds(folder, 'replace', 't', '--set', 'CODE="K1002"', '--for', 'recno()=2');
    expect([liveRecords(folder).length, complaints(folder)]).toEqual([39, []]);
  });

  test('needs the table to itself, and does nothing if the table has changed since it was examined', () => {
    const folder = shifted();
    const before = filesIn(folder);
    const user = open(folder, { table: 't' });
    expect(() => repair(folder)).toThrow('a repair needs exclusive use');
    user.workspace.closeAll();
    expect(filesIn(folder)).toEqual(before);
    const workspace = new Workspace();
    const diagnosis = finish(diagnose(workspace, join(folder, 't.dbf')));
    fs.appendFileSync(join(folder, 't.dbf'), ' ');
    expect(() => finish(mendTable(workspace, diagnosis))).toThrow('has been changed since it was examined');
    diagnosis.close();
  });

  test('that is killed at any moment leaves the files as they were, or wholly repaired', () => {
    const folder = shifted();
    const own = (place: string) =>
      ['t.dbf', 't.fpt', 't.cdx'].map((name) => fs.readFileSync(join(place, name), 'hex'));
    const [before, copies] = [own(folder), [] as string[]];
    disk.watch(
      () => repair(folder),
      (_, { path }) =>
        /t\.(dbf|fpt|cdx|dbf-journal)$/.test(path) &&
        fs.cpSync(folder, copies[copies.push(scratch()) - 1], { recursive: true }),
    );
    const states = copies.map((copy) => {
      open(copy, { table: 't' }).workspace.closeAll();
      return [before.join(), own(folder).join()].indexOf(own(copy).join());
    });
    expect(states.join('')).toMatch(/^0{5,}1+$/);
  });

  test('leaves a table that takes new records and memos', () => {
    const folder = shifted();
    repair(folder);
    const opened = open(folder, { table: 't' });
    append(opened, 'CODE="NEW"', 'NOTE="fresh"');
    opened.workspace.closeAll();
    expect([liveRecords(folder).at(-1)!.at(-1), complaints(folder)]).toEqual(['fresh', []]);
  });
});

describe('records that are all text', () => {
  const START = 129;
  const cut = (table: Buffer, from: number, to: number, others = bytes('')) =>
    scratch({ 't.dbf': Buffer.concat([table.subarray(0, from), others, table.subarray(to)]) });
  const recordsOf = (folder: string) => fs.readFileSync(join(folder, 't.dbf')).subarray(START);

  test('stay in place when the file is only cut off, though they would look tidier shifted', () => {
    const rows = Array.from({ length: 60 }, (_, at) =>
      [`A${at}`, 'B', 'C'].map((text) => (at < 20 ? text : `  ${text}`)),
    );
    const sound = tableBytes('A C8,B C8,C C8', rows);
    for (const count of [30, 58]) {
      const folder = cut(sound, START + count * 25 + 2, sound.length);
      expect(repair(folder)).not.toContain('shifted');
      expect(recordsOf(folder).subarray(0, -1)).toEqual(sound.subarray(START, START + count * 25));
    }
  });

  test('are put back in step when junk before the first accounts for the size of the file', () => {
    const rows = Array.from({ length: 20 }, (_, at) => [`LABEL${at}`, 'ENG', `Text${at}`]);
    const sound = tableBytes('A C10,B C3,C C50', rows);
    const folder = cut(sound, START, START, bytes('\xf4\x1d::\xb4\xf7\xb0\xbc\x08uI8n'));
    expect(repair(folder)).toContain('Before the first record, 13 bytes are not a sound record');
    expect(recordsOf(folder)).toEqual(sound.subarray(START));
  });

  test('are read with one shift, where that explains the size and fits better than several', () => {
    const rows = Array.from({ length: 30 }, (_, at) => [`A${at}`, 'North', 'Harbor']);
    const folder = cut(tableBytes('A C8,B C8,C C8', rows), START + 250, START + 250, bytes('xyz'));
    const found = withOpenFile(join(folder, 't.dbf'), (file) => {
      const stretch = (kind: Stretch['kind'], start: number, end: number) => ({
        kind,
        start: START + start,
        end: START + end,
      });
      const twoGaps = [stretch('junk', 0, 20), stretch('records', 20, 745), stretch('cut', 745, 753)];
      return finish(withSingleShift(new RecordJudge(file, readHeader(file)), twoGaps));
    });
    expect(found.map(({ kind, end }) => `${kind} ${end - START}`)).toEqual([
      'records 250',
      'junk 253',
      'records 753',
    ]);
  });

  test('are doubted when the file is too long, even without an end mark', () => {
    const sound = tableBytes('A C8,B C8,C C8', [['one'], ['two']]);
    expect(repair(cut(sound, START + 50, sound.length, bytes('   ')))).toContain(
      '3 bytes more than its records',
    );
  });

  test('lose the record that bytes are missing from, and not the sound one before it', () => {
    const rows = Array.from({ length: 30 }, (_, at) => [at + 100, 'RUIZ', 'ANA']);
    const folder = cut(tableBytes('A N6,B C12,C C20', rows), START + 14 * 39 + 3, START + 14 * 39 + 12);
    repair(folder);
    expect(liveRecords(folder).map(([number]) => Number(number))).toEqual(
      rows.toSpliced(14, 1).map(([number]) => number),
    );
  });
});

describe('NULs over a part of one record', () => {
  const rows = Array.from({ length: 9 }, (_, at) => [`K${at}`, 12345, 'Harbor']);
  const zeroed = (from: number, to: number) =>
    scratch({ 't.dbf': tableBytes('CODE C4,QTY N5,NAME C6', rows).fill(0, 129 + 32 + from, 129 + 32 + to) });

  test('are made blank at its start, with the whole of a number that they reach', () => {
    const folder = zeroed(0, 7);
    expect(repair(folder)).toMatch(/start of record 3 is overwritten[^]*Lost: .* CODE and QTY/);
    expect([recordText(folder), repair(folder)]).toEqual([`${' '.repeat(10)}Harbor`, '']);
  });

  test('are named and left further on', () => {
    const folder = zeroed(3, 12);
    expect(repair(folder)).toMatch(/Record 3 has NUL bytes in CODE, QTY and NAME.*\nTo do/);
    expect(fs.readdirSync(folder)).toEqual(['t.dbf']);
  });

  test('are no damage where the table is written that way', () => {
    const padded = rows.map(([code]) => [`${code}\0\0`, '\0\0\0\0\0', 'Harbor']);
    expect(repair(scratch({ 't.dbf': tableBytes('CODE C4,QTY N5,NAME C6', padded) }))).toBe('');
  });

  const recordText = (folder: string) =>
    fs.readFileSync(join(folder, 't.dbf')).toString('latin1', 129 + 32, 129 + 48);
});
