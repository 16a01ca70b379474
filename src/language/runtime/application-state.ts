/** What the running application is called, and what it does about an error that no handler takes. */
export class ApplicationState {
  /** The path of the program that started the application. */
  programPath: string | undefined;
  /** The path of the application's INI file, if it has one. */
  iniPath: string | undefined;
  /** dBASE's number, from 0 to 5. With 1 and 3 a web page is printed, with 2, 3 and 5 the error is logged, and from 4 on the user is asked. */
  errorAction = 4;
  errorLogFile = 'PLUSErr.log';
  /** The log starts anew at this many kilobytes, or never if this is 0. */
  errorLogMaxSize = 100;
  errorHTMFile = 'error.htm';
  /** The folder of each source alias as it was written, by the alias as it was written. */
  readonly writtenAliases = new Map<string, string>();

  /** False if the application wants to end at an error without offering the user any choice. */
  get asksOnError(): boolean {
    return this.errorAction >= 4;
  }
}
