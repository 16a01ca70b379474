import { isAscii, isUtf8 } from 'node:buffer';
import { EditableIni } from '../../base/files/editable-ini.ts';
import { findFile, realFileOf } from '../../base/files/find-file.ts';
import { unquoted } from '../../base/files/ini-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { fileContent } from '../../exchange/field-files.ts';
import { bytesDecoder, encodedWithLoneBytes } from '../../query/values/bytes.ts';
import { outputPath } from '../clauses/destination.ts';
import type { Machine } from '../machine.ts';
import { asText, datumOf, type Datum } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';
import { List } from '../values/list.ts';

/** A file's text, and the way to turn changed text back into bytes of the same encoding. */
interface IniText {
  readonly ini: EditableIni;
  readonly encoded: (text: string) => Buffer;
}

const WINDOWS_LINE_END = '\r\n';

function iniTextOf(bytes: Buffer): IniText {
  const unicode =
    bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : !isAscii(bytes) && isUtf8(bytes) && 'utf8';
  if (unicode)
    return {
      ini: new EditableIni(bytes.toString(unicode), WINDOWS_LINE_END),
      encoded: (text) => Buffer.from(text, unicode),
    };
  const ansi = codePageNamed('cp1252');
  // A file of plain ASCII becomes UTF-8 only if it is given a letter that Windows' own code page lacks.
  const encoded = (text: string): Buffer =>
    isAscii(bytes) ? (ansi.encode(text) ?? Buffer.from(text)) : encodedWithLoneBytes(text, ansi);
  return { ini: new EditableIni(bytesDecoder(ansi)(bytes), WINDOWS_LINE_END), encoded };
}

function checkedPart(datum: Datum | undefined, forbidden: RegExp, noun: string): string {
  const text = asText(datum);
  if (!forbidden.test(text)) return text;
  throw new UserError(
    `"${excerpt(text)}" cannot be ${noun} in an INI file, as it would be read back as something else.`,
  );
}

/**
 * The class IniFile, on which INI.CC builds. It reads its file anew for each call, and a change replaces the file whole
 * or not at all, and keeps its comments, order, line ends and encoding.
 */
export class IniFileObject extends Instance {
  constructor(
    private readonly machine: Machine,
    name: Datum | undefined,
  ) {
    super('INIFILE');
    this.put({ iniFile: name ?? '' });
  }

  protected override members(): Members {
    return {
      ...super.members(),
      readEntry: (section, entry) => {
        const found = this.read().ini.entry(asText(section), asText(entry));
        return found && unquoted(found.value);
      },
      readSection: (section) => {
        const entries = this.read().ini.entries(asText(section));
        return new List(entries.map(({ name, value }) => datumOf(`${name}=${value}`)));
      },
      writeEntry: (section, entry, value) =>
        this.change((ini) =>
          ini.set(
            checkedPart(section, /[\]\r\n]/, "a section's name"),
            checkedPart(entry, /[=\r\n]|^\s*([;#[]|$)/, "an entry's name"),
            checkedPart(value, /[\r\n]/, 'a value'),
          ),
        ),
      removeEntry: (section, entry) => this.change((ini) => ini.remove(asText(section), asText(entry))),
      removeSection: (section) => this.change((ini) => ini.remove(asText(section))),
    };
  }

  private get name(): string {
    const name = this.text('iniFile').trim();
    if (name === '') throw new UserError('This INI object has no file. Give new Ini() the name of one.');
    return name;
  }

  private read(): IniText {
    const { folders, workspace } = this.machine;
    const path = findFile(folders.pathOf(this.name));
    return iniTextOf(path === undefined ? Buffer.alloc(0) : fileContent(workspace.access, path));
  }

  private change(edit: (ini: EditableIni) => void): void {
    const { files } = this.machine.folders;
    const { ini, encoded } = this.read();
    edit(ini);
    if (!ini.isChanged) return;
    const path = realFileOf(outputPath(this.machine, this.name, ''));
    const replacement = files.newFiles(true);
    try {
      replacement.add(path, files.stats(path)).write(0, encoded(ini.text));
      replacement.publish();
    } finally {
      replacement.close();
    }
  }
}
