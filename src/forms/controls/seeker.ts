import type { PlanExpression } from '../../engine/plans/plan.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import { keyOfTag } from '../../language/rowsets/row-limits.ts';
import { asRowset, type Rowset } from '../../language/rowsets/rowset.ts';
import type { Steps } from '../../language/steps.ts';
import { asTagged, datumOf } from '../../language/values/datum.ts';
import { compileExpression } from '../../query/compile.ts';
import { callTree, chainTree, valueTree } from '../../query/syntax/build-tree.ts';
import { parsed } from '../../query/syntax/parsed.ts';
import { upper } from '../../query/values/text.ts';
import { Refusal, type KeyAction, type KeyActions } from '../part.ts';
import { stepWithin } from '../row-moves.ts';
import { EntryField } from './entry-field.ts';

/** Implements SEEKER. As each character is typed, it moves a rowset to the first row that starts with the text. */
export class Seeker extends EntryField {
  override get rowset(): Rowset | undefined {
    const rowset = this.get('ROWSET') ?? this.host.get('ROWSET');
    return rowset ? asRowset(rowset) : undefined;
  }

  /** Text typed here changes no data, so it never counts as unsaved. */
  override get isTyping(): boolean {
    return false;
  }

  override actions(): KeyActions {
    const { rowset } = this;
    const step = (by: number): KeyAction | undefined => rowset && { run: () => stepWithin(rowset, by) };
    return { ...super.actions(), 'move.up': step(-1), 'move.down': step(1) };
  }

  protected override *typed(code: number): Steps {
    const { rowset } = this;
    const { text } = this.typing;
    this.own = this.shown = datumOf(text);
    if (!rowset) throw new Refusal("There are no rows to seek in. Set the form's rowset.");
    const recno = text.trim() === '' ? rowset.neighbour(0, 1) : yield* this.find(rowset, text);
    if (recno > 0) yield* rowset.navigate(() => recno);
    else this.host.screen.notify(`No row starts with ${text}.`);
    yield* super.typed(code);
  }

  /**
   * Returns the first matching record, or 0. It tries the index, and then compares the first key of the order in any
   * letter case.
   */
  private *find(rowset: Rowset, text: string): Steps<number> {
    const { own, tag, select } = rowset;
    const first = rowset.fields.items.find(({ field }) => field?.kind.isPlainText)?.column?.expression;
    const key: PlanExpression =
      tag === undefined ? (select.keys[0] ?? first ?? parsed('RECNO()')) : parsed(keyOfTag(own, tag));
    const { type } = compileExpression(key, { ...recordScope(own.table), ...key.context });
    for (const spelt of tag !== undefined && type === 'C' ? [text, upper(text)] : []) {
      const { recno, isFound } = rowset.seek(asTagged(datumOf(spelt)), false);
      if (isFound) return recno;
    }
    const shown = type === 'C' ? key.tree : callTree('LTRIM', callTree('TRANSFORM', key.tree));
    const start = callTree('UPPER', callTree('LEFT', shown, valueTree({ type: 'N', value: text.length })));
    const tree = chainTree('==', [start, valueTree({ type: 'C', value: upper(text) })]);
    const [recno = 0] = yield* rowset.passing({ ...key, tree });
    return recno;
  }
}
