// This file asks before a change that leaves out a database's trigger, rule or default.
import { abandon, type Job } from '../../base/job.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { Stopped, type Session } from '../session/session.ts';

const HELP =
  "The table belongs to a Visual FoxPro database, whose stored procedures only Visual FoxPro can run. They may check a change, fill in a field or bring other tables up to date. If in doubt, make the change in the table's own application.";

/** Runs changes, and asks about whatever they would leave out. It remembers what the user has agreed to for good. */
export class OmissionQuestion {
  private readonly alwaysAgreed = new Set<string>();

  constructor(private readonly session: Session) {}

  /** Waits for a change, and pauses it to ask. Throws `Stopped`, with nothing written, if the user does not agree. */
  async run<T>(workspace: Workspace, title: string, job: Job<T>): Promise<T> {
    let pending: readonly string[] = [];
    const isNew = (text: string): boolean => !this.alwaysAgreed.has(text);
    function* untilQuestion(): Job<{ result: T } | undefined> {
      for (pending = []; pending.length === 0;) {
        const step = job.next();
        if (step.done) return { result: step.value };
        if (pending.length === 0) yield step.value;
      }
      return undefined;
    }
    workspace.onOmissions = function* (omitted) {
      pending = omitted.filter(isNew);
      yield 0;
    };
    try {
      for (;;) {
        const end = await this.session.wait(title, untilQuestion());
        if (end) return end.result;
        await this.ask(pending);
      }
    } finally {
      workspace.onOmissions = undefined;
      abandon(job);
    }
  }

  private async ask(omitted: readonly string[]): Promise<void> {
    const items = [
      { label: 'No', detail: 'Change nothing', value: 'no' },
      { label: 'Yes', detail: 'Make the change without that', value: 'yes' },
      { label: 'Always', detail: 'The same, and do not ask about it again until I leave', value: 'always' },
    ];
    const answer = await this.session.pickFrom('Go on without it?', items, {
      help: HELP,
      lead: omitted.join('\n'),
    });
    if (answer === undefined || answer === 'no') throw new Stopped();
    if (answer === 'always') for (const text of omitted) this.alwaysAgreed.add(text);
  }
}
