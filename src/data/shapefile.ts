// A shapefile keeps its shapes in a .shp file and their attributes in a table. Only their places pair them: record n
// describes shape n. So the records of such a table may be altered, but never added, removed or reordered.
import { existsSync, realpathSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { companionPath, findCompanion } from '../base/files/find-file.ts';
import { attempt, PlacedError, UserError } from '../base/user-error.ts';

/** Says what the user can do in place of each kind of change that is refused. */
const ADVICE = {
  add: 'A new record would have no shape. Add the feature in a GIS program.',
  remove:
    'Removing records would pair shapes with the wrong ones. Leave them marked as deleted, or remove the features in a GIS program.',
  replace: 'Another table under this name would not fit the shapes. Choose another name.',
  move: 'The shapes would lose their records. Rename or remove the whole layer in a GIS program.',
};

/** Names a kind of change that would part a shapefile's records from their shapes. */
export type RecordsChange = keyof typeof ADVICE;

function shapeFileBeside(path: string): string | undefined {
  const found = attempt(() => findCompanion(path, '.shp'));
  // The search fails only where there are several, in different letter cases.
  return found instanceof UserError ? companionPath(path, '.shp') : found;
}

/** Gives the .shp that belongs to a table. If the path is a link, the folder of the real file is searched too. */
export function shapeFileOf(path: string): string | undefined {
  if (!/\.dbf$/i.test(path)) return undefined;
  const real = existsSync(path) ? realpathSync.native(path) : path;
  return shapeFileBeside(path) ?? (real === resolve(path) ? undefined : shapeFileBeside(real));
}

/** Gives the reason why a table's shapes forbid a change. `shapeFile` is undefined for a table that has none. */
export function whyShapesForbid(
  change: RecordsChange,
  path: string,
  shapeFile: string | undefined,
): string | undefined {
  return (
    shapeFile &&
    `${basename(path)} belongs to the shapefile ${basename(shapeFile)}, in which record n describes shape n. ${ADVICE[change]}`
  );
}

/**
 * Throws if the table belongs to a shapefile. Every change to the number or the order of a table's records must call
 * it.
 */
export function guardShapes(change: RecordsChange, path: string): void {
  const reason = whyShapesForbid(change, path, shapeFileOf(path));
  if (reason) throw new PlacedError(reason);
}

/** Words the warning that is given when a record of a shapefile is marked as deleted. */
export function deletionWarning(path: string, shapeFile: string): string {
  return `${basename(path)}: A deleted record keeps its shape in ${basename(shapeFile)}. Programs built on GDAL, such as QGIS, hide the feature, but others may still show it. Recall brings it back.`;
}
