// Times whole commands on a large table, each as a multiple of a scan written by hand for that one layout.
// Usage: npm run bench [-- ROWS [--alone] [--cpu] [--only=PATTERN]]. With --alone the other tools, which take minutes, are
// left out. With --only, just the jobs whose names match the pattern are run. With --cpu, which implies --alone,
// processor time is given in place of elapsed time, for a machine that is busy with other work.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { folderJobsFor } from './folder-jobs.mjs';
import { FILES, jobsFor, PLAIN_SCAN } from './jobs.mjs';
import { keyTimes, LONG_JOBS, waitsDuring } from './key-time.mjs';
import { loadingDuckDb, queryJobsFor } from './query-jobs.mjs';
import { makeTables, pathOf } from './tables.mjs';
import { updateJobsFor } from './update-jobs.mjs';

const ROWS = Number(process.argv.slice(2).find((arg) => /^\d+$/.test(arg)) ?? 2_000_000);
const ONLY = new RegExp(process.argv.find((arg) => arg.startsWith('--only='))?.slice(7) ?? '', 'i');
const KEY_JOB = 'From a key to its screen';
/** A command is run up to this often, but not again once it has had so many milliseconds. */
const [ROUNDS, ENOUGH] = [7, 3000];
const cwd = mkdtempSync(join(tmpdir(), 'dbfdesk-bench-'));
const { PATH, DBFDESK_THREADS } = process.env;
const options = {
  cwd,
  env: { PATH, DBFDESK_THREADS, XDG_CONFIG_HOME: cwd },
  encoding: 'utf8',
  maxBuffer: Infinity,
};

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const isInstalled = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
const IS_CPU = process.argv.includes('--cpu');
const TOOLS =
  IS_CPU || process.argv.includes('--alone')
    ? []
    : Object.entries({ DuckDB: 'npm', GDAL: 'ogrinfo', pgdbf: 'pgdbf', dbffile: 'node' }).flatMap(
        ([tool, program]) => (isInstalled(program) ? tool : []),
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
  const lastLines = stderr.trim().split('\n');
  const time = IS_CPU ? Number(lastLines.at(-2)) : performance.now() - began;
  assert.equal(status, 0, `${line.join(' ')}: ${stderr}`);
  return {
    time,
    stdout,
    peak: isNode || HAS_TIME ? Math.round(Number(lastLines.at(-1)) / 1024) : '?',
  };
}

/** Each round is set against the plain scan that follows it. */
function measure(command, prepare) {
  const rounds = [];
  for (let spent = 0; rounds.length < ROUNDS && spent < ENOUGH; spent += rounds.at(-1).time) {
    prepare?.(cwd);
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
    .match(/((?<![\w-])-)?\d+(\.\d+)?/g)
    ?.map(Number);
}

function rowOf(job) {
  const answerOf = ({ stdout }) => numbersIn(job.answer?.(cwd, stdout) ?? stdout);
  const own = measure(job.own, job.prepare);
  const answer = answerOf(own);
  if (job.mostMemory) assert.ok(own.peak <= job.mostMemory, `${job.name} took ${own.peak} MB`);
  if (job.expected) assert.deepEqual(answer, numbersIn(job.expected(cwd)), job.name);
  const others = TOOLS.map((tool) => {
    const other = job[tool] && measure(job[tool], job.prepare);
    if (other) assert.deepEqual(answerOf(other), answer, `${job.name}, by ${tool}`);
    return other ? `${other.ratio} (${other.peak} MB)` : '';
  });
  return [job.name, own.ratio, own.time, own.peak, ...others];
}

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

try {
  makeTables(cwd, ROWS);
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
  if (TOOLS.includes('DuckDB')) {
    if (!existsSync(pathOf('node_modules/@duckdb')))
      spawnSync('npm', ['install', '--no-package-lock', '--no-audit'], {
        cwd: pathOf('.'),
        stdio: 'inherit',
      });
    run(loadingDuckDb(cwd));
  }
  const headings = ['Job', 'Times the plain scan', 'Milliseconds', 'Peak MB', ...TOOLS];
  const [plain, blanks] = [measure(PLAIN_SCAN), TOOLS.map(() => '')];
  console.log(
    `${ROWS.toLocaleString('en')} rows, Node ${process.version}, ${cpus().length} x ${cpus()[0].model}\n`,
  );
  [headings, headings.map(() => '---'), ['The plain scan', 1, plain.time, plain.peak, ...blanks]].forEach(
    printRow,
  );
  const keyTime = ONLY.test(KEY_JOB) && !IS_CPU ? median(await keyTimes(cwd)) : undefined;
  const jobs = [queryJobsFor, jobsFor, folderJobsFor, updateJobsFor].flatMap((listFor) => listFor(ROWS));
  for (const job of jobs) if (ONLY.test(job.name)) printRow(rowOf(job));
  if (keyTime !== undefined)
    printRow([KEY_JOB, (keyTime / plain.time).toFixed(2), keyTime.toFixed(0), '', ...blanks]);
  const longJobs = Object.entries(LONG_JOBS).filter(([name]) => ONLY.test(`On screen: ${name}`));
  if (longJobs.length > 0) {
    console.log();
    printRow(['On screen', 'Milliseconds to the first rows', 'To the outcome', 'Longest wait for a key']);
    printRow(['---', '---', '---', '---']);
  }
  for (const [name, job] of longJobs) {
    const { firstRows, shown, elapsed, running } = await waitsDuring(cwd, job);
    printRow([name, ...[firstRows, shown, IS_CPU ? running : elapsed].map(Math.round)]);
  }
} finally {
  rmSync(cwd, { recursive: true });
}
