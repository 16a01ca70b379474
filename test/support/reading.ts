/** The lines inside the box whose top left corner is at (x, y), as far as its left edge can be followed. */
function linesInBox(lines: string[], x: number, y: number) {
  const [right, inside] = [lines[y].indexOf('┐', x), []];
  for (let row = y + 1; lines[row]?.[x] === '│'; row++) inside.push(lines[row].slice(x + 2, right - 1));
  return inside;
}

/** A word that fills its line was broken there; any other line ends between words. */
const unwrapped = (lines: string[]) => lines.map((line) => (line.includes(' ') ? `${line} ` : line)).join('');

/**
 * The screen, and then the text of each dialog as one line, with each run of blanks as one. Where a message wraps
 * depends on the paths in it, which differ from machine to machine.
 */
export function reading(screen: string) {
  const lines = screen.split('\n');
  const dialogs = lines.flatMap((line, y) =>
    Array.from(line.matchAll(/(?<!^)┌/g), ({ index }) => unwrapped(linesInBox(lines, index, y))),
  );
  return [screen, ...dialogs].join('\n').replace(/ +/g, ' ');
}
