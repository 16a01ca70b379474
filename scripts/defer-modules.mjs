// V8 spends time at start-up on every function at the top of a script, be it called or not. This file moves the modules
// that a command loads only by import() into a function of their own, which costs nothing until one of them is asked
// for. They still see the other modules through the enclosing scope, so a bundle behaves just as it did.

/** This is how esbuild writes import() of a module in the same bundle. */
const DYNAMIC_IMPORT = /\((init_\w+)\(\), (\w+)\)/g;

/** Gives the paths of all the modules that are loaded along with these. */
function loadedWith(paths, inputs) {
  const loaded = new Set(paths);
  for (const path of loaded)
    for (const { path: next, kind, external } of inputs[path].imports)
      if (!external && kind !== 'dynamic-import') loaded.add(next);
  return loaded;
}

/** Divides a bundle's code among the layers, by the comment with which esbuild starts each module. */
function codeByLayer(code, inputs, layers) {
  const loaded = layers.map((paths) => loadedWith(paths, inputs));
  const texts = [...layers, []].map(() => '');
  let layer = 0;
  for (const line of code.split('\n')) {
    const path = line.slice('// '.length);
    if (line.startsWith('// ') && Object.hasOwn(inputs, path)) {
      const found = loaded.findIndex((modules) => modules.has(path));
      layer = found < 0 ? layers.length : found;
    }
    texts[layer] += `${line}\n`;
  }
  return texts;
}

/** Gives the code of the first layer, with the later ones in a function inside it. */
function nested([own, ...later], depth = 1) {
  if (later.length === 0) return own;
  const rest = later.join('');
  const loaders = new Map();
  const outer = own.replace(DYNAMIC_IMPORT, (call, init) => {
    if (!rest.includes(` ${init} = __esm(`)) return call;
    loaders.set(init, `${init}: () => ${call}`);
    return `(loadedLayer${depth} ??= layer${depth}()).${init}()`;
  });
  const inner = nested(
    [`${later[0]}var loaders${depth} = { ${[...loaders.values()]} };\n`, ...later.slice(1)],
    depth + 1,
  );
  return `${outer}var loadedLayer${depth};\nfunction layer${depth}() {\n${inner}return loaders${depth};\n}\n`;
}

/**
 * Rearranges the code of a CommonJS bundle that is not minified. `layers` lists the modules that start each layer, the
 * first of which runs at once. Whatever none of them loads goes in a last layer. `inputs` are those of the metafile.
 */
export function withDeferredModules(code, inputs, layers) {
  return nested(codeByLayer(code, inputs, layers));
}
