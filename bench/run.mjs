// Times whole commands on a large table, each as a multiple of a scan written by hand for that one layout.
// Usage: npm run bench [-- ROWS [--alone]]. With --alone the other tools, which take minutes, are left out.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { FILES, jobsFor, PLAIN_SCAN } from './jobs.mjs';
import { keyTimes } from './key-time.mjs';
import { makeTables, pathOf } from './tables.mjs';

const ROWS = Number(process.argv.slice(2).find((arg) => /^\d+$/.test(arg)) ?? 2_000_000);
/** A command is run up to this often, but not again once it has had so many milliseconds. */
const [ROUNDS, ENOUGH] = [7, 8000];
const cwd = mkdtempSync(join(tmpdir(), 'dbfdesk-bench-'));
const options = { cwd, env: { PATH: process.env.PATH, XDG_CONFIG_HOME: cwd }, encoding: 'utf8' };

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const isInstalled = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
const TOOLS = process.argv.includes('--alone')
  ? []
  : Object.entries({ dbffile: 'node', GDAL: 'ogrinfo', pgdbf: 'pgdbf' }).flatMap(([tool, program]) =>
      isInstalled(program) ? tool : [],
    );
const HAS_TIME = isInstalled('/usr/bin/time');

/** Node tells its own peak. For other programs GNU time does, where it is installed. */
function run([program, ...args]) {
  const isNode = program === process.execPath;
  const line = isNode
    ? [program, '--require', pathOf('peak-memory.cjs'), ...args]
    : [...(HAS_TIME ? ['/usr/bin/time', '-f', '%M'] : []), program, ...args];
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(line[0], line.slice(1), options);
  const time = performance.now() - began;
  assert.equal(status, 0, `${line.join(' ')}: ${stderr}`);
  return {
    time,
    stdout,
    peak: isNode || HAS_TIME ? Math.round(Number(stderr.trim().split('\n').at(-1)) / 1024) : '?',
  };
}

/** Each round is set against the plain scan that follows it. */
function measure(command) {
  const rounds = [];
  for (let spent = 0; rounds.length < ROUNDS && spent < ENOUGH; spent += rounds.at(-1).time) {
    const round = run(command);
    rounds.push({ ...round, ratio: round.time / run(PLAIN_SCAN).time });
  }
  const [ratio, time, peak] = ['ratio', 'time', 'peak'].map((name) =>
    median(rounds.map((round) => round[name])),
  );
  return { ratio: ratio.toFixed(ratio < 10 ? 1 : 0), time: time.toFixed(0), peak, stdout: rounds[0].stdout };
}

/** Leaves out the numbers with which GDAL labels its rows. */
function numbersIn(text) {
  return text
    .replace(/OGRFeature.*|,/g, '')
    .match(/\d+(\.\d+)?/g)
    ?.map(Number);
}

function rowOf(job) {
  const answerOf = ({ stdout }) => numbersIn(job.answer?.(cwd) ?? stdout);
  const own = measure(job.own);
  const answer = answerOf(own);
  if (job.mostMemory) assert.ok(own.peak <= job.mostMemory, `${job.name} took ${own.peak} MB`);
  if (job.expected) assert.deepEqual(answer, numbersIn(job.expected(cwd)), job.name);
  const others = TOOLS.map((tool) => {
    const other = job[tool] && measure(job[tool]);
    if (other) assert.deepEqual(answerOf(other), answer, `${job.name}, by ${tool}`);
    return other ? `${other.ratio} (${other.peak} MB)` : '';
  });
  return [job.name, own.ratio, own.time, own.peak, ...others];
}

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

try {
  makeTables(cwd, ROWS);
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
  const headings = ['Job', 'Times the plain scan', 'Milliseconds', 'Peak MB', ...TOOLS];
  const [plain, blanks] = [measure(PLAIN_SCAN), TOOLS.map(() => '')];
  console.log(
    `${ROWS.toLocaleString('en')} rows, Node ${process.version}, ${cpus().length} x ${cpus()[0].model}\n`,
  );
  [headings, headings.map(() => '---'), ['The plain scan', 1, plain.time, plain.peak, ...blanks]].forEach(
    printRow,
  );
  const keyTime = median(await keyTimes(cwd));
  for (const job of jobsFor(ROWS)) printRow(rowOf(job));
  printRow([
    'From a key to its screen',
    (keyTime / plain.time).toFixed(2),
    keyTime.toFixed(0),
    '',
    ...blanks,
  ]);
} finally {
  rmSync(cwd, { recursive: true });
}
