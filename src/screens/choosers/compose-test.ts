// This file builds one test in xBase from popups: its subject, its comparison and its values.
import { compileExpression } from '../../query/compile.ts';
import { describeFigure, readFigure, writeQuantified } from '../../query/conditions/child-test.ts';
import type { Term } from '../../query/conditions/read-term.ts';
import { ignoresCase, inCaseOfLeft, withCaseSwitched, writeTerm } from '../../query/conditions/write-term.ts';
import type { Builder } from './builder.ts';
import { composeTerm, FINISH } from './compose-term.ts';
import type { Subject } from './many-records.ts';
import type { ValueRequest } from './value-line.ts';

/** Says how a test is asked for. The caller supplies the popups for its two sides, since those can lead here. */
export interface TestRequest {
  readonly subject: (current: string | undefined) => Promise<Subject | undefined>;
  readonly values: (builder: Builder, request: ValueRequest) => Promise<string[] | undefined>;
  /** The popups start on the parts of this term. */
  readonly present?: Term | undefined;
  /** True if a comparison such as "does not match" is to pass NULL. Released actions leave such rows out. */
  readonly keepsNull: boolean;
  /** This is told the parts that have been picked so far. */
  readonly show?:
    ((parts: { readonly left?: string; readonly comparison?: string | undefined }) => void) | undefined;
}

/** Is a finished test. Its text is FINISH if the user has asked for the rows instead. */
export interface ComposedTest {
  readonly text: string;
  /** True if it speaks of the same related record as the line before it. */
  readonly isSame?: boolean | undefined;
}

/** Builds one test. Returns undefined if the user backs out of the field popup. */
export async function composeTest(builder: Builder, request: TestRequest): Promise<ComposedTest | undefined> {
  const { present, show } = request;
  const isCaseIgnored = present !== undefined && ignoresCase(present);
  const before = present && {
    ...(isCaseIgnored ? withCaseSwitched(present) : present),
    ignoresCase: isCaseIgnored,
  };
  for (let field = before?.left; ;) {
    show?.({});
    const subject = await request.subject(field);
    if (!subject || subject.isWhole || subject.left === FINISH)
      return subject && { ...subject, text: subject.left };
    const { over, isSame } = subject;
    field = subject.left;
    const [left, figure] = [compileExpression(field, builder.scope()), readFigure(field)];
    const title = figure ? describeFigure(figure) : field;
    const term = await composeTerm(builder, {
      left: { ...left, title, readsNullable: left.readsNullable && !request.keepsNull },
      before,
      values: (wanted) => request.values(builder, wanted),
      onComparison: (comparison) =>
        show?.({ left: over ? `${over.quantifier}: ${title}` : title, comparison }),
    });
    if (!term) continue;
    const cased = term.ignoresCase && !ignoresCase(term) ? withCaseSwitched(term) : inCaseOfLeft(term);
    const text = writeTerm({ ...cased, keepsNull: request.keepsNull || present?.keepsNull }, builder.scope());
    return { text: over ? writeQuantified(over.quantifier, over.alias, text) : text, isSame };
  }
}
