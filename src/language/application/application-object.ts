import { attempt } from '../../base/user-error.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asNumber, asText, TRUE, type Datum } from '../values/datum.ts';
import { BuiltInMethod, Instance, type Accessor, type Members } from '../values/instance.ts';
import { KeyedList, List } from '../values/list.ts';
import { ApplicationIni } from './application-ini.ts';
import { ERROR_OPTIONS, setErrorOption } from './error-options.ts';

/** The object _app, which stands for the running application. */
export class ApplicationObject extends Instance {
  private session: Instance | undefined;
  private databases: List | undefined;

  constructor(private readonly machine: Machine) {
    super('APPLICATION');
    const never = new BuiltInMethod(() => false);
    this.put({
      frameWin: new Instance('FRAMEWIN').put({ text: '', hasHScrollBar: never, hasVScrollBar: never }),
      speedBar: true,
      statusBar: true,
      tabBar: true,
      language: 'EN',
      web: false,
      allowDEOExeOverride: true,
      allowYieldOnMsg: false,
      ddeServiceName: '',
      terminateTimerInterval: 0,
      detailNavigationOverride: 0,
    });
  }

  protected override members(): Members {
    return {
      ...super.members(),
      ...Object.fromEntries(ERROR_OPTIONS.map((name) => [name, this.errorOption(name)])),
      exeName: this.replaceable('EXENAME', () => this.machine.application.programPath ?? ''),
      session: this.replaceable('SESSION', () => this.defaultSession()),
      databases: this.replaceable('DATABASES', () => (this.databases ??= this.defaultDatabases())),
      sourceAliases: this.replaceable('SOURCEALIASES', () => this.sourceAliases()),
      executeMessages: () => this.takeTurn(),
    };
  }

  /** Programs keep their own values on _app under any name, so a value that a program has stored wins. */
  private replaceable(name: string, usual: Accessor['get']): Accessor {
    return {
      get: () => (this.properties.has(name) ? this.properties.get(name) : usual()),
      set: (value) => void this.properties.set(name, value),
    };
  }

  /** A change is written back to the INI file, so it holds from the start of the next run. */
  private errorOption(name: (typeof ERROR_OPTIONS)[number]): Accessor {
    const { application, workspace } = this.machine;
    const set = (value: Datum): void => {
      const text = name.endsWith('File') ? asText(value) : String(asNumber(value));
      setErrorOption(application, name, text);
      const { iniPath } = application;
      if (iniPath === undefined) return;
      const failure = attempt(() => {
        const ini = new ApplicationIni(workspace.access, iniPath, workspace.options.encoding);
        ini.set('ErrorHandling', name, text);
        ini.save();
      });
      if (failure) workspace.warn(`_app.${name} holds for this run only. ${failure.message}`);
    };
    return { get: () => application[name], set };
  }

  private defaultSession(): Instance {
    return (this.session ??= this.machine.language.classes['SESSION']!(this.machine, []));
  }

  /** The first database is the default one, which stands for the current folder. */
  private defaultDatabases(): List {
    const database = this.machine.language.classes['DATABASE']!(this.machine, []);
    void database.put({ session: this.defaultSession() }).set('ACTIVE', TRUE);
    return Object.assign(new List().resize([1]), { items: [database] });
  }

  private sourceAliases(): KeyedList {
    const aliases = new KeyedList();
    for (const [name, path] of this.machine.application.writtenAliases)
      aliases.entries.set(name, new Instance().put({ path }));
    return aliases;
  }

  /** Shows what has been printed, and lets the keyboard stop the program. */
  private *takeTurn(): Steps<boolean> {
    this.machine.output.flush();
    yield 0;
    return true;
  }
}
