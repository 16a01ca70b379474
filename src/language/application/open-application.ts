// An application of dBASE Plus, or a project, starts by reading NAME.ini beside its first program.
import { basename, dirname, resolve } from 'node:path';
import type { WrittenEntry } from '../../base/files/editable-ini.ts';
import { isFolder, stemOf } from '../../base/files/find-file.ts';
import { bareWord, FORMAT_VERSION, onOrOff, unquoted } from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { DEFAULT_SETTINGS, settingText, withSetting, type Settings } from '../../workspace/settings.ts';
import { isVendorFile } from '../commands/procedures.ts';
import { placeText } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { ApplicationState } from '../runtime/application-state.ts';
import { PROGRAM_EXTENSIONS } from '../runtime/loader.ts';
import { usualSwitches } from '../switches.ts';
import { ApplicationIni } from './application-ini.ts';
import { ERROR_OPTIONS, setErrorOption } from './error-options.ts';

const VALUE_SETTINGS = ['date', 'mark', 'epoch', 'decimals', 'point', 'separator', 'currency'] as const;
const ON_OFF_SETTINGS = ['century', 'deleted', 'exact', 'headings'] as const;
/** A new file lists these switches. The others are read too. */
const LISTED_SWITCHES = ['CONFIRM', 'ESCAPE', 'LDCHECK', 'NEAR', 'SAFETY', 'SPACE'];

type SharedName =
  (typeof VALUE_SETTINGS)[number] | (typeof ON_OFF_SETTINGS)[number] | 'reprocess' | 'currencyside';

function usualSettings({ dialect }: Machine): Settings {
  return { ...DEFAULT_SETTINGS, ...dialect.startingSettings };
}

/** Applies the entries of one INI file to a machine. An entry that cannot be used gives a warning, and the rest still count. */
class IniReading {
  constructor(
    private readonly machine: Machine,
    private readonly ini: ApplicationIni,
    private readonly folder: string,
  ) {}

  run(): void {
    const { ini, machine } = this;
    if (
      ini.strayLines.length > 0 &&
      ini.entries('CommandSettings').length + ini.entries('OnOffCommandSettings').length > 0
    )
      this.warn(
        ini.strayLines[0]!,
        'It is neither a [section] nor name=value. Start a comment with a semicolon.',
      );
    this.each('SourcePath', (entry) => this.addAlias(entry));
    machine.folders.objectPath = this.objectPath();
    this.each('CommandSettings', (entry) => this.setValue(entry));
    this.each('OnOffCommandSettings', (entry) => this.setOnOrOff(entry));
    this.each('ErrorHandling', ({ name, value }) => {
      const option = ERROR_OPTIONS.find((one) => one.toUpperCase() === name.toUpperCase());
      if (option)
        setErrorOption(
          machine.application,
          option,
          option.endsWith('File') ? unquoted(value) : bareWord(value),
        );
    });
    this.each('CustomClasses', (entry) => this.loadClasses(entry));
  }

  private each(section: string, use: (entry: WrittenEntry) => void): void {
    for (const entry of this.ini.entries(section)) {
      const failure = entry.value === '' ? undefined : attempt(() => use(entry));
      if (failure) this.warn(entry.line, failure.message);
    }
  }

  private warn(number: number, reason: string): void {
    const place = placeText({ path: this.ini.path, number, text: '' });
    this.machine.workspace.warn(`${place}: This line is not used. ${reason}`);
  }

  /** Gives the path of a folder that the file names, or undefined if there is no such folder on this computer. */
  private existingFolder(written: string): string | undefined {
    const path = attempt(() => this.machine.folders.pathOf(unquoted(written), this.folder));
    return typeof path === 'string' && isFolder(path) ? resolve(path) : undefined;
  }

  private addAlias({ name, value }: WrittenEntry): void {
    const { application, folders } = this.machine;
    const path = this.existingFolder(value);
    application.writtenAliases.set(name, path ?? value);
    if (path !== undefined) folders.aliases.set(name.toUpperCase(), path);
  }

  private objectPath(): string[] {
    return [...'0123456789'].flatMap((digit) => {
      const written = this.ini.entry('ObjectPath', `objPath${digit}`)?.value;
      return written ? (this.existingFolder(written) ?? []) : [];
    });
  }

  /** A setting that the user has changed from its usual value wins over the application's. */
  private change(name: SharedName, text: string): void {
    const { machine } = this;
    const changed = withSetting(machine.settings, name, text);
    if (machine.settings[name] === usualSettings(machine)[name]) machine.changeSettings(changed);
  }

  private setValue({ name, value }: WrittenEntry): void {
    const { machine } = this;
    const key = name.toLowerCase();
    const setting = VALUE_SETTINGS.find((one) => one === key);
    if (setting) this.change(setting, /^(date|epoch|decimals)$/.test(key) ? bareWord(value) : value);
    // dBASE takes 0 to mean that it goes on trying, which the usual number of tries comes nearest to.
    if (key === 'reprocess' && !/^(0|-\d)$/.test(bareWord(value))) this.change(key, bareWord(value));
    if (key === 'margin') {
      if (!/^\d{1,2}$/.test(bareWord(value))) throw new UserError('Give MARGIN a whole number below 100.');
      machine.output.printer.margin = Number(bareWord(value));
    }
    if (key !== 'path') return;
    const folders = value.split(/[;,]/).flatMap((one) => (one.trim() && this.existingFolder(one)) || []);
    machine.changeSettings({
      ...machine.settings,
      path: [...new Set([...machine.settings.path, ...folders])],
    });
  }

  private setOnOrOff({ name, value }: WrittenEntry): void {
    const { switches } = this.machine;
    const setting = ON_OFF_SETTINGS.find((one) => one === name.toLowerCase());
    if (setting) return this.change(setting, bareWord(value));
    if (/^currency$/i.test(name)) return this.change('currencyside', bareWord(value));
    if (!switches.has(name.toUpperCase())) return;
    const isOn = onOrOff(bareWord(value));
    if (isOn === undefined) throw new UserError(`${name} cannot be "${excerpt(value)}". Give ON or OFF.`);
    switches.set(name.toUpperCase(), isOn);
  }

  private loadClasses({ name, value }: WrittenEntry): void {
    const { loader, folders } = this.machine;
    if (!/^CC\d+$/i.test(name) || isVendorFile(folders, unquoted(value))) return;
    const path = folders.find(unquoted(value), PROGRAM_EXTENSIONS, [this.folder]);
    loader.addCustomClasses(
      loader.load(path ? resolve(path) : unquoted(value), PROGRAM_EXTENSIONS, 'file of classes'),
    );
  }
}

/** Adds the entries that the file lacks, each with the value that holds without it. */
function addUsualEntries(machine: Machine, ini: ApplicationIni): void {
  const [settings, switches, state] = [usualSettings(machine), usualSwitches(), new ApplicationState()];
  const add = (section: string, name: string, value: string): void => {
    if (!ini.entry(section, name)) ini.set(section, name, value);
  };
  add('dbfdesk', 'version', String(FORMAT_VERSION));
  for (const section of ['SourcePath', 'ObjectPath', 'CustomClasses']) ini.addSection(section);
  for (const name of VALUE_SETTINGS)
    add('CommandSettings', name.toUpperCase(), settingText(settings, name).toUpperCase());
  add('CommandSettings', 'PATH', '');
  for (const name of ON_OFF_SETTINGS)
    add('OnOffCommandSettings', name.toUpperCase(), settings[name] ? 'ON' : 'OFF');
  for (const name of LISTED_SWITCHES)
    add(
      'OnOffCommandSettings',
      name,
      (machine.dialect.startingSwitches[name] ?? switches.get(name)) ? 'ON' : 'OFF',
    );
  for (const name of ERROR_OPTIONS) add('ErrorHandling', name.replace('e', 'E'), String(state[name]));
}

/** Says why an application is being opened. */
export interface ApplicationOptions {
  /** A project has an INI file in every dialect. */
  readonly isProject?: boolean;
  /** `do --check` reads the file, and never writes it. */
  readonly isOnlyRead?: boolean;
}

/**
 * Notes that the named program starts an application, and applies its INI file if it is to have one. The file is made, and
 * filled up, with the usual values. Call this before the program is loaded, since its #include may use an alias.
 */
export function openApplication(machine: Machine, name: string, options: ApplicationOptions = {}): void {
  const { application, folders, workspace, dialect, settings } = machine;
  const program = folders.find(name, PROGRAM_EXTENSIONS);
  if (program === undefined) return;
  const isOpen = application.programPath === resolve(program) && application.iniPath !== undefined;
  application.programPath = resolve(program);
  if (!options.isProject && (isOpen || (!dialect.hasIniFile && settings.inifile === ''))) return;
  const folder = dirname(application.programPath);
  const path = folders.pathOf(settings.inifile || `${stemOf(program)}.ini`, folder);
  if (!/\.ini$/i.test(path))
    throw new UserError(`${basename(path)} is no INI file. Give inifile a name that ends in .ini.`);
  // The settings of dbfdesk itself have other sections, and have been read already.
  if (basename(path).toLowerCase() === 'dbfdesk.ini') return;
  workspace.access.admit(path, ['.ini']);
  const ini = new ApplicationIni(workspace.access, path, workspace.options.encoding);
  application.iniPath = path;
  new IniReading(machine, ini, folder).run();
  if (options.isOnlyRead) return;
  addUsualEntries(machine, ini);
  // An application may lie in a folder that its users cannot write to, and it runs the same without the usual entries.
  attempt(() => ini.save());
}
