// These functions on text depend on the running program: on its SET MEMOWIDTH, or on its variables.
import { functionTable } from '../../query/functions/entry.ts';
import { endOfLine, linesOf } from '../../query/functions/text-search.ts';
import { joined } from '../../query/values/text.ts';
import type { Machine, ProgramBody } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asText, asWhole, datumOf, isTrue, plainText, type Datum, type Plain } from '../values/datum.ts';

/** TEXTMERGE repeats this often at most, since text that merges into itself would go on for ever. */
const MOST_MERGES = 32;

/**
 * Runs MLINE. With an offset, lines are counted from there, and the variable _MLINE, if it exists, is moved on to
 * the next line.
 */
function memoLine(machine: Machine, memo: Datum, number: Datum, offset?: Datum): Plain {
  if (memo === null) return null;
  const [text, width] = [asText(memo), machine.memoWidth];
  if (offset === undefined) return linesOf(text, width)[asWhole(number) - 1] ?? '';
  let [line, start] = ['', Math.max(0, asWhole(offset))];
  for (let left = asWhole(number); left > 0; left--) {
    line = linesOf(text.slice(start, start + width + 2), width)[0] ?? '';
    if (start >= text.length) break;
    start = endOfLine(text, line, start);
  }
  if (machine.calls.variable('_MLINE')) machine.calls.boxNamed('_MLINE').value = datumOf(start);
  return line;
}

function* mergedOnce(machine: Machine, text: string, left: string, right: string): Steps<string> {
  let [result, copied] = ['', 0];
  for (let start = text.indexOf(left); start >= 0; start = text.indexOf(left, copied)) {
    const end = text.indexOf(right, start + left.length);
    if (end < 0) break;
    const value = yield* machine.formula(`TRANSFORM(${text.slice(start + left.length, end)})`).steps();
    result = joined(result, text.slice(copied, start) + plainText(value, machine.settings));
    copied = end + right.length;
  }
  return joined(result, text.slice(copied));
}

function* merged(machine: Machine, given: Datum, repeats?: Datum, ...marks: Datum[]): Steps<Plain> {
  if (given === null) return null;
  const [left, right] = marks.map(asText);
  let text = asText(given);
  for (
    let rounds = repeats && isTrue(repeats) ? MOST_MERGES : 1, before = '';
    rounds > 0 && text !== before;
    rounds--
  )
    text = yield* mergedOnce(machine, (before = text), left || '<<', right || left || '>>');
  return text;
}

/** The functions for lines of text and for merging. */
export const TEXT_FUNCTIONS = functionTable<ProgramBody>({
  'MLINE(text, number, [offset])': {
    help: 'One line, wrapped as SET MEMOWIDTH says. With _MLINE as the offset, each call goes on from the last',
    example: ['SET MEMOWIDTH TO 8; ? MLINE("call at back door", 2)', 'back'],
    run: memoLine,
  },
  'TEXTMERGE(text, [repeats], [left mark], [right mark])': {
    help: 'The text with each <<expression>> replaced by its value',
    example: ['? TEXTMERGE("<<QTY>> in bin <<BIN>>")', '2 in bin A'],
    isOverridable: true,
    steps: merged,
  },
});
