import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// The folders above the engine reach files, the environment and other programs only through `Access`.
const ABOVE_THE_ENGINE = [
  'src/index.ts',
  'src/{workspace,exchange,reports,language,forms,widgets,screens,macros,web,cli}/**/*.ts',
];
const USE_ACCESS = 'Go through connection.access (src/engine/access.ts), which knows what the user may do.';

// Each module is listed with the exports that may still be imported. Those only look names up, or work on an open table.
const RAW_MODULES = {
  '(node:)?(fs|fs/promises|child_process|process)': [],
  '.*/base/files/(change-file|open-file|writable-file)\\.ts': [],
  '.*/base/files/new-files\\.ts': ['refuseExisting'],
  '.*/data/text-file\\.ts': ['decodeTextFile'],
  '.*/data/open-table\\.ts': [],
  '.*/data/own-tables\\.ts': ['utcDate'],
  '.*/data/find-table\\.ts': ['findTable'],
};

// These files use the terminal's own descriptors, load dbfdesk's own code, or make the demo. None has a user's access.
const EXCEPTIONS = {
  'src/cli/output.ts': ['fstatSync', 'readFileSync', 'writeSync'],
  'src/cli/programs/console-stage.ts': ['readSync'],
  'src/cli/programs/escape-watch.ts': ['readFileSync'],
  'src/cli/progress/progress-meter.ts': ['fstatSync'],
  'src/cli/full-screen.ts': ['openSync'],
  'src/cli/launch.ts': ['existsSync', 'readFileSync', 'writeFileSync'],
  'src/demo/make-demo.ts': ['createOwnTable', 'appendRecords'],
};

function rawImports(exceptions = []) {
  const common = { allowTypeImports: true, message: USE_ACCESS };
  const patterns = Object.entries(RAW_MODULES).map(([source, harmless]) => {
    const allowImportNames = [...harmless, ...exceptions];
    return { ...common, regex: `^${source}$`, ...(allowImportNames.length > 0 && { allowImportNames }) };
  });
  const listing = { ...common, regex: '/base/files/find-file\\.ts$', importNames: ['namesIn'] };
  return { 'no-restricted-imports': ['error', { patterns: [...patterns, listing] }] };
}

export default defineConfig(
  { ignores: ['dist', 'dbfdesk-demo', 'kernels/*.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      eqeqeq: 'error',
    },
  },
  {
    files: ABOVE_THE_ENGINE,
    rules: {
      ...rawImports(),
      'no-restricted-properties': ['error', { object: 'process', property: 'env', message: USE_ACCESS }],
      'no-restricted-syntax': [
        'error',
        { selector: 'ImportExpression[source.value=/^(node:)?(fs|child_process)/]', message: USE_ACCESS },
      ],
    },
  },
  Object.entries(EXCEPTIONS).map(([file, names]) => ({ files: [file], rules: rawImports(names) })),
);
