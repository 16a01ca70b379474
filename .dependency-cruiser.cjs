// Imports run one way. A folder may use those listed after it, and none of those before it.
const LAYERS = [
  'cli',
  'macros',
  'screens',
  'forms',
  'language',
  'demo',
  'reports',
  'folder',
  'sql',
  'exchange',
  'workspace',
  'engine',
  'query',
  'data',
  'base',
];

// The same holds inside language/, whose layers are folders and single files. Those in one entry may not use each other.
const LANGUAGE_LAYERS = [
  'old-layout projects',
  'run check',
  'statements',
  'clipper',
  'application',
  'rowsets stock',
  'commands functions',
  'reports',
  'clauses sql',
  'command',
  'reader',
  'input',
  'debug',
  'expressions',
  'objects',
  'interpreter language-drivers no-effect',
  'machine',
  'runtime',
  'tables',
  'console',
  'source',
  'files',
  'values',
  'errors steps switches families',
  'dialects',
];

const SCREEN_LAYERS = [
  'open-desk',
  'desk-programs',
  'terminal navigator',
  'running',
  'dot',
  'program',
  'actions',
  'debugger',
  'folder',
  'totals',
  'sql',
  'reports',
  'queries',
  'importer',
  'designer',
  'editor',
  'entry',
  'source',
  'choosers',
  'browse',
  'desk',
  'sheet',
  'session',
];

/** Makes the rules that keep the imports among the layers of a folder running one way. */
function oneWay(folder, layers) {
  const pathOf = (names) => `^${folder}/(${names.join('|')})(/|\\.ts$)`;
  return layers.flatMap((layer, index) =>
    layer.split(' ').flatMap((name) => {
      const others = layers
        .slice(0, index + 1)
        .flatMap((one) => one.split(' '))
        .filter((one) => one !== name);
      const rule = { name: `${name}-imports-downwards`, severity: 'error' };
      return others.length === 0
        ? []
        : { ...rule, from: { path: pathOf([name]) }, to: { path: pathOf(others) } };
    }),
  );
}

/** Makes a rule that refuses any part of a folder that is in none of its layers, and so would go unchecked. */
const allInLayers = (folder, layers) => ({
  name: `each-part-of-${folder}-has-a-layer`,
  severity: 'error',
  from: {},
  to: { path: `^${folder}/`, pathNot: `^${folder}/(${layers.join(' ').replaceAll(' ', '|')})(/|\\.ts$)` },
});

const onlyIn = (library, folder) => ({
  name: `${library}-stays-in-${folder}`,
  severity: 'error',
  from: { pathNot: `^src/${folder}/` },
  to: { path: `node_modules/${library}/` },
});

module.exports = {
  forbidden: [
    ...oneWay('src', LAYERS),
    ...oneWay('src/screens', SCREEN_LAYERS),
    allInLayers('src/screens', SCREEN_LAYERS),
    ...oneWay('src/language', LANGUAGE_LAYERS),
    allInLayers('src/language', LANGUAGE_LAYERS),
    {
      name: 'widgets-know-nothing-of-tables',
      severity: 'error',
      from: { path: '^src/widgets/' },
      to: { path: '^src/', pathNot: '^src/widgets/' },
    },
    {
      name: 'widgets-serve-the-screens',
      severity: 'error',
      from: { path: '^src/(exchange|workspace|engine|query|data|base)/' },
      to: { path: '^src/widgets/' },
    },
    {
      name: 'reports-and-programs-only-measure-text',
      severity: 'error',
      from: { path: '^src/(reports|language)/' },
      to: { path: '^src/widgets/', pathNot: '(text-width|keys)\\.ts' },
    },
    onlyIn('blessed', 'widgets'),
    onlyIn('ink', 'cli'),
    onlyIn('chevrotain', 'query'),
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-missing-modules', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
