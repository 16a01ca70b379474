// Builds dist/: the command, the library with its types, the manual page, and the licences of what is bundled in them.
import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { withDeferredModules } from './defer-modules.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** The tables of the Asian code pages would be a third of the bundle. They stay files, read when needed. */
const codePageTables = {
  name: 'code-page-tables',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/tables\/.*\.json$/ }, ({ path, resolveDir }) => {
      cpSync(join(resolveDir, path), join('dist', path));
      return { path: bundler.initialOptions.outdir ? `.${path}` : path, external: true };
    });
  },
};

/** Libraries that most runs never call. Each is built into a file of its own, which the launcher loads when it is used. */
const PARTS = ['iconv-lite', 'fflate', 'saxes', 'dbffile', 'proper-lockfile'];
const partsApart = {
  name: 'parts-apart',
  setup(bundler) {
    bundler.onResolve({ filter: new RegExp(`^(${PARTS.join('|')})$`) }, ({ path }) => ({
      path: `./parts/${path}.cjs`,
      external: true,
    }));
  },
};

// blessed and pdfkit load parts of themselves by path, and koffi is a native module, so they cannot be bundled.
const SHARED = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['blessed', 'koffi', 'pdfkit'],
  plugins: [codePageTables],
  metafile: true,
  legalComments: 'none',
  logLevel: 'warning',
};

/** CommonJS starts sooner than an ES module, and only a plain script can be run from cached code. */
const COMMAND = {
  format: 'cjs',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'bundlePath' },
  plugins: [partsApart],
  // This writes constants in place of their names, which only the bundler can do across modules.
  minifySyntax: true,
  write: false,
};
const SMALL_COMMAND = { ...COMMAND, external: [...SHARED.external, './programs/procedure-files.ts'] };
/** The bundles that the launcher runs. `layers` are as in defer-modules.mjs, and start with the entry point. */
const COMMANDS = [
  {
    outfile: 'dist/bundle.js',
    options: COMMAND,
    layers: [
      ['src/cli/main.ts', 'src/cli/full-screen.ts', 'src/cli/run-macro.ts'],
      ['src/cli/programs/run-program.ts'],
    ],
  },
  { outfile: 'dist/scan.js', options: SMALL_COMMAND, layers: [['src/cli/scan-main.ts']] },
  {
    outfile: 'dist/sql.js',
    options: SMALL_COMMAND,
    layers: [
      [
        'src/cli/sql-main.ts',
        'src/query/sql/sql-parser.ts',
        'src/sql/sql-session.ts',
        'src/sql/sql-script.ts',
      ],
    ],
  },
];
// Node's own `performance` takes two milliseconds to load.
const COMMAND_START =
  '(function (module, require, bundlePath, loadProgressView) {const performance = { now: () => 1000 * process.uptime() };';
const PART_FILES = {
  entryPoints: Object.fromEntries(PARTS.map((name) => [name, name])),
  outdir: 'dist/parts',
  outExtension: { '.js': '.cjs' },
  format: 'cjs',
  minify: true,
};
const LAUNCHER = {
  entryPoints: ['src/cli/launch.ts'],
  outfile: 'dist/dbfdesk.cjs',
  format: 'cjs',
  banner: { js: '#!/usr/bin/env node' },
  logOverride: { 'commonjs-variable-in-esm': 'silent' },
};
const LIBRARY = {
  entryPoints: ['src/index.ts'],
  outfile: 'dist/index.js',
  format: 'esm',
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
};

/** ink can only be imported, and only wants its developer tools when it is being debugged. */
const PROGRESS = {
  ...LIBRARY,
  entryPoints: ['src/cli/progress/progress-view.ts'],
  outfile: 'dist/progress.js',
  minify: true,
  define: { 'process.env.NODE_ENV': '"production"' },
  plugins: [
    {
      name: 'no-developer-tools',
      setup: (bundler) => bundler.onLoad({ filter: /ink.build.devtools\.js$/ }, () => ({ contents: '' })),
    },
  ],
};

function licencesOf(inputs) {
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
  });
}

async function buildCommand({ outfile, options, layers }) {
  const built = await build({ ...SHARED, ...options, entryPoints: [layers[0][0]], outfile });
  const deferred = withDeferredModules(built.outputFiles[0].text, built.metafile.inputs, layers);
  const { code } = await transform(deferred, {
    format: 'cjs',
    target: SHARED.target,
    minify: true,
    lineLimit: 500,
  });
  // The launcher reads a bundle as one byte a character, which is quicker.
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  mkdirSync('dist', { recursive: true });
  writeFileSync(outfile, `${COMMAND_START}\n${code.replace(/[\u0080-\uffff]/g, escape)}})`);
  return built;
}

function writeCaches() {
  const cwd = mkdtempSync(join(tmpdir(), 'dbfdesk-'));
  const options = { cwd, env: { ...process.env, XDG_CONFIG_HOME: cwd }, stdio: 'pipe' };
  for (const job of [['demo'], ['run'], ['do'], ['count'], ['replace'], ['sql', 'SELECT 1']])
    execFileSync(process.execPath, [resolve('scripts/write-cache.mjs'), ...job], options);
  rmSync(cwd, { recursive: true });
}

rmSync('dist', { recursive: true, force: true });
const built = await Promise.all([
  ...COMMANDS.map(buildCommand),
  ...[PART_FILES, PROGRESS, LAUNCHER, LIBRARY].map((options) => build({ ...SHARED, ...options })),
]);
chmodSync(LAUNCHER.outfile, 0o755);
writeFileSync(
  'dist/THIRD-PARTY-LICENSES.txt',
  licencesOf(built.flatMap(({ metafile }) => Object.keys(metafile.inputs))).join(`\n${'-'.repeat(80)}\n\n`),
);
execFileSync(process.execPath, ['scripts/write-types.mjs'], { stdio: 'inherit' });
writeFileSync('dist/dbfdesk.1', execFileSync(process.execPath, [LAUNCHER.outfile, 'manual']));
writeCaches();
