// DBEDIT is a TBrowse on the selected table, with a function of the program to decide what each key does.
import { stepless } from '../../../base/job.ts';
import type { Pointer } from '../../../engine/navigation/pointer.ts';
import type { Region } from '../../console/screen.ts';
import type { Steps } from '../../steps.ts';
import { asText, datumOf, type Datum } from '../../values/datum.ts';
import { Callable } from '../../values/instance.ts';
import { List } from '../../values/list.ts';
import { waitForKey } from '../keys.ts';
import { BuiltInBlock, fieldIn } from '../places.ts';
import type { Runtime } from '../runtime.ts';
import { itemsOf, textOr, wholeOr, type Argument } from '../values.ts';
import { Browser, newColumn } from './browser.ts';

const MODES = { idle: 0, hitTop: 1, hitBottom: 2, empty: 3, otherKey: 4 };
const ANSWERS = { abort: 0, goOn: 1, refresh: 2 };

/** Moves by so many records, but never past the last, and gives the number that it moved by. */
export function skipRecords(pointer: Pointer, count: number): number {
  const direction = Math.sign(count);
  let moved = 0;
  if (count === 0) pointer.skip(0);
  for (; moved !== count && !(direction > 0 && pointer.isAtEnd); moved += direction) {
    pointer.skip(direction);
    if (direction > 0 && pointer.isAtEnd) pointer.skip(-1);
    else if (direction > 0 || !pointer.isAtStart) continue;
    break;
  }
  return moved;
}

/** Makes a browser in a part of the screen. With `isOnTable`, its blocks move the selected area. */
export function newBrowser(
  runtime: Runtime,
  { top, left, bottom, right }: Region,
  isOnTable: boolean,
): Browser {
  const { areas } = runtime.machine;
  const block = (work: (count?: Datum) => number | void): Callable =>
    new BuiltInBlock((count) => stepless(() => datumOf(work(count))));
  const browser = new Browser(runtime).put({ nTop: top, nLeft: left, nBottom: bottom, nRight: right });
  if (!isOnTable) return browser;
  return browser.put({
    goTopBlock: block(() => areas.here.goToEdge(1)),
    goBottomBlock: block(() => areas.here.goToEdge(-1)),
    skipBlock: block((count) => skipRecords(areas.here, wholeOr(count, 0))),
  });
}

function addColumns(runtime: Runtime, browser: Browser, [given, , ...looks]: readonly Argument[]): void {
  const pointer = runtime.machine.areas.here;
  const listed = itemsOf(given).filter((item) => item instanceof Callable || textOr(item, '') !== '');
  const sources = listed.length > 0 ? listed : pointer.table.fields.map(({ name }) => datumOf(name));
  browser.columns = sources.map((source, index) => {
    const [picture, heading, headSep, colSep, footSep, footing] = looks.map((look) =>
      textOr(look instanceof List ? look.items[index] : look, undefined),
    );
    const text = textOr(source, '');
    const isMemo = fieldIn(pointer, text.toUpperCase())?.kind.isMemo;
    const block =
      source instanceof Callable
        ? source
        : new BuiltInBlock(() => runtime.evaluate(isMemo ? '"  <Memo>  "' : asText(source)));
    return newColumn(heading ?? text.replace('->', '->;'), block).put({
      picture,
      headSep,
      colSep,
      footSep,
      footing,
    });
  });
}

/** Runs DBEDIT. `args` are those after the corners. */
export function* editTable(runtime: Runtime, region: Region, args: readonly Argument[]): Steps<boolean> {
  const { machine } = runtime;
  const { areas, entries } = machine;
  const [, given] = args;
  const decider = given instanceof Callable || textOr(given, '').trim() !== '' ? given : undefined;
  const browser = newBrowser(runtime, region, true).put({ headSep: '═╤═', colSep: ' │ ' });
  addColumns(runtime, browser, args);
  const stepOffEnd = (): void => void (areas.here.isAtEnd && areas.here.goToEdge(-1));
  function* goesOn(mode: number): Steps<boolean> {
    const before = areas.here.recordNumber;
    const answer = wholeOr(yield* runtime.invoke(decider, mode, browser.column + 1), ANSWERS.goOn);
    if (answer === ANSWERS.abort) return false;
    if (!areas.here.isAtEnd && !areas.here.isVisible) areas.here.skip(1);
    stepOffEnd();
    if (answer === ANSWERS.refresh || areas.here.recordNumber !== before) browser.refreshAll();
    else yield* browser.fire('refreshCurrent');
    return true;
  }
  stepOffEnd();
  for (let isIdle = true; ;) {
    yield* browser.stabilize();
    if (decider && isIdle && entries.typedAhead.length === 0) {
      const edge = browser.flag('hitTop')
        ? MODES.hitTop
        : browser.flag('hitBottom')
          ? MODES.hitBottom
          : MODES.idle;
      if (!(yield* goesOn(areas.here.isAtEnd ? MODES.empty : edge))) return true;
      yield* browser.put({ hitTop: false, hitBottom: false }).stabilize();
    }
    const { key } = yield* waitForKey(machine, 'DBEDIT');
    isIdle = true;
    if (key === '') browser.refreshAll();
    else if (yield* browser.applyKey(key)) continue;
    else if (
      decider
        ? !(yield* goesOn(areas.here.isAtEnd ? MODES.empty : MODES.otherKey))
        : key === 'Enter' || key === 'Esc'
    )
      return true;
    else isIdle = !areas.here.isAtEnd;
  }
}
