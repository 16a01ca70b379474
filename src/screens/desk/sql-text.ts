import { TextArea } from '../../widgets/text-area.ts';

/** Holds the text of the SQL window and its history, from one use of the window to the next. */
export class SqlText {
  area = new TextArea('');
  /** These are the texts that were run or put aside, the latest first. */
  history: readonly string[] = [];
  /** This is the file that the text was opened from or saved to, with its content then. */
  file: { readonly path: string; readonly text: string } | undefined;
  /** These are the last answers to parameters, by their names in upper case, which are proposed the next time. */
  readonly answers = new Map<string, string>();

  /** Puts the present text at the head of the history. */
  remember(): void {
    const { text } = this.area;
    if (text.trim() !== '') this.history = [text, ...this.history.filter((one) => one !== text)];
  }

  /** Puts another text in the window. The present one goes into the history, so nothing typed is lost. */
  replace(text: string, path?: string): void {
    this.remember();
    this.area = new TextArea(text);
    this.file = path === undefined ? undefined : { path, text };
  }
}
