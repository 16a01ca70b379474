import { attempt, UserError } from '../../base/user-error.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Variables } from '../../query/scope.ts';
import type { DesignKind } from '../../reports/design-keys.ts';
import { designText, keysOf, parseDesign, type Design, type Part } from '../../reports/design.ts';
import type { Line } from '../../reports/pages.ts';
import { runReport } from '../../reports/run-report.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { savedRelations } from '../../workspace/relations/saved-relations.ts';
import { blankAnswers } from '../../workspace/variables.ts';
import type { Builder } from '../choosers/builder.ts';
import type { Desk } from '../desk/desk.ts';
import type { RunningTask } from '../session/task.ts';
import { requestOf } from './report-run.ts';

const PREVIEW_ROWS = 6;

/** Holds the design that is in the report designer, and the preview that follows every change. */
export class LayoutDraft implements Builder {
  /** The list has one line for each part. The first part holds the settings of the whole design. */
  readonly scroller = new Scroller(() => this.parts.length);
  readonly placement: Builder['placement'];
  preview: readonly Line[] = [];
  fault: string | undefined;
  close: () => void = () => undefined;
  private saved: string;
  private previewing: RunningTask | undefined;

  /** `path` is undefined until the design has been saved. */
  constructor(
    readonly desk: Desk,
    public parts: readonly Part[],
    public path: string | undefined,
  ) {
    this.placement = desk.session.underMenu();
    this.saved = designText(parts);
    this.change(parts);
  }

  get kind(): DesignKind {
    return this.parts[0]!.name as DesignKind;
  }

  get hasChanges(): boolean {
    return designText(this.parts) !== this.saved;
  }

  /** Returns the text of the design's file, with the relations of the tables that it names. */
  get text(): string {
    const row = new RowScope(this.desk.workspace, this.desk.area);
    const words = this.parts
      .flatMap(({ values }) => Object.values(values))
      .join(' ')
      .toUpperCase()
      .split(/\W+/);
    const readsBare = (link: RowScope['links'][number]): boolean =>
      words.some((word) => link.table.fieldNamed(word) && !row.area.table.fieldNamed(word));
    const needed = row.linksFor(row.links.filter((link) => words.includes(link.alias) || readsBare(link)));
    return designText(
      this.parts,
      savedRelations(row, needed).filter(({ spare }) => !spare),
    );
  }

  get design(): Design {
    return parseDesign('The design', this.text, this.kind);
  }

  scope(): RowScope {
    return new RowScope(this.desk.workspace, this.desk.area, this.standIns());
  }

  markSaved(path: string): void {
    [this.path, this.saved] = [path, designText(this.parts)];
  }

  stopPreview(): void {
    this.previewing?.stop();
  }

  /**
   * Replaces the parts, and starts a new preview. If the design asks questions, the preview ignores its condition,
   * which would need the answers.
   */
  change(parts: readonly Part[], index = this.scroller.index): void {
    const { desk } = this;
    this.parts = parts;
    this.scroller.moveTo(index);
    this.stopPreview();
    const onError = (error: unknown): void => {
      if (!(error instanceof UserError)) return desk.session.start(() => desk.session.showError(error));
      [this.preview, this.fault] = [[], error.message.replace(/^The design:\d+: /, '')];
    };
    const [head, ...rest] = parts;
    const asks = rest.some(({ name }) => name === 'question');
    const tried = asks ? [{ ...head!, values: { ...head!.values, condition: undefined } }, ...rest] : parts;
    const design = attempt(() => parseDesign('The design', designText(tried), this.kind));
    if (design instanceof UserError) return onError(design);
    const job = runReport(desk.workspace, desk.area, {
      ...requestOf(desk.shown, design, this.standIns()),
      limit: PREVIEW_ROWS,
    });
    this.previewing = desk.session.background(
      job,
      (report) => ([this.preview, this.fault] = [report.page(0), undefined]),
      onError,
    );
  }

  private standIns(): Variables {
    const design = attempt(() => parseDesign('', designText(this.parts), this.kind));
    return blankAnswers(design instanceof UserError ? [] : design.questions);
  }
}

/** Returns a part's line in the designer: its main value, and its other keys that are set. */
export function partText({ name, values }: Part, isHead: boolean): [main: string, rest: string] {
  const set = keysOf(name).flatMap(([key, { title, takes }], index) => {
    const value = values[key];
    return value === undefined || (index === 0 && !isHead)
      ? []
      : takes === 'flag'
        ? value === 'off'
          ? []
          : title
        : `${title}: ${value}`;
  });
  return isHead
    ? [
        set.join(', ') ||
          (name === 'report' ? 'Title, page header, layout, paper' : 'Sheet, sizes, where to start'),
        '',
      ]
    : [values[keysOf(name)[0]![0]] ?? '', set.join(', ')];
}
