// Makes the built command load SCREEN_LIBRARY where it asks for blessed.
const Module = require('node:module');

const resolve = Module._resolveFilename;
Module._resolveFilename = (name, ...rest) =>
  resolve(name === 'blessed' ? process.env.SCREEN_LIBRARY : name, ...rest);
