// Imports run one way. A folder may use those listed after it, and none of those before it.
const LAYERS = [
  'cli',
  'macros',
  'screens',
  'forms',
  'language',
  'reports',
  'exchange',
  'workspace',
  'engine',
  'query',
  'data',
  'base',
];

const oneWay = LAYERS.slice(1).map((layer, index) => ({
  name: `${layer}-imports-downwards`,
  severity: 'error',
  from: { path: `^src/${layer}/` },
  to: { path: `^src/(${LAYERS.slice(0, index + 1).join('|')})/` },
}));

const onlyIn = (library, folder) => ({
  name: `${library}-stays-in-${folder}`,
  severity: 'error',
  from: { pathNot: `^src/${folder}/` },
  to: { path: `node_modules/${library}/` },
});

module.exports = {
  forbidden: [
    ...oneWay,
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
