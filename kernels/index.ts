// The kernels are loops over a batch of records, written in AssemblyScript and compiled to WebAssembly. They keep no
// state, and allocate nothing: the caller passes the address of everything. A kernel handles only values in their usual
// form, and marks the others, which the ordinary code then reads. src/base/kernels/kernels.ts describes each one.
//
// A count is at least 1. The busiest loops test it at their end, since only then does V8 keep constants out of them.
export { addKey, addKeys, copyKeys, findKeys } from './dictionary';
export { packBytes, readByteCodes, readUnits } from './fields';
export { combineVerdicts, compareUnits, markLive, lookUpVerdicts, selectRows } from './verdicts';
export { sortEntries, splitEntries } from './entries';
export { fillField, repeatRecord, skipShapes } from './csv-cells';
export { writeLines } from './csv-output';
export { splitRows } from './csv-rows';
