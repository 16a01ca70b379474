import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import type { Tagged } from '../../query/operands.ts';
import { bytesDecoder } from '../../query/values/bytes.ts';
import { proper } from '../../query/values/text-parts.ts';
import { joined, lower, repeated, trimLeading, upper } from '../../query/values/text.ts';
import { bytesOf } from '../functions/files.ts';
import type { Machine } from '../machine.ts';
import { asText, asWhole, datumOf, plainText, type Datum } from '../values/datum.ts';
import { Instance, type Members, type Method } from '../values/instance.ts';

/** The methods that wrap the text in an HTML element, with the element's name. */
const ELEMENTS = {
  big: 'BIG',
  blink: 'BLINK',
  bold: 'B',
  fixed: 'TT',
  italics: 'I',
  small: 'SMALL',
  strike: 'STRIKE',
  sub: 'SUB',
  sup: 'SUP',
};
/** The methods that do so with one attribute, whose value is their argument. */
const ELEMENTS_WITH_ATTRIBUTE = {
  anchor: ['A', 'NAME'],
  link: ['A', 'HREF'],
  fontcolor: ['FONT', 'COLOR'],
  fontsize: ['FONT', 'SIZE'],
};

/** The stock class String. As in JavaScript, its methods count characters from 0, and give plain text. */
export class StringObject extends Instance {
  private string: string;

  constructor(
    private readonly machine: Machine,
    given: Datum,
  ) {
    super('STRING');
    this.string = plainText(given, machine.settings);
  }

  override get plain(): Tagged {
    return { type: 'C', value: this.string };
  }

  protected override members(): Members {
    return {
      ...super.members(),
      string: { get: () => this.string, set: (text) => void (this.string = asText(text)) },
      length: { get: () => this.string.length },
      toString: () => this.string,
      ...this.searching(),
      ...this.shaping(),
      ...this.codes(),
      ...this.markup(),
    };
  }

  private searching(): Members {
    const startsWith = (pattern: RegExp) => (): boolean => pattern.test(this.string);
    return {
      charAt: (index) => this.string.charAt(asWhole(index)),
      indexOf: (sought, from) =>
        asText(sought) === '' ? -1 : this.string.indexOf(asText(sought), from ? asWhole(from) : 0),
      lastIndexOf: (sought, from) =>
        asText(sought) === '' ? -1 : this.string.lastIndexOf(asText(sought), from ? asWhole(from) : Infinity),
      isAlpha: startsWith(/^\p{L}/u),
      isLower: startsWith(/^\p{Ll}/u),
      isUpper: startsWith(/^\p{Lu}/u),
    };
  }

  private shaping(): Members {
    return {
      substring: (start, end) => this.string.substring(asWhole(start), end ? asWhole(end) : Infinity),
      left: (count) => this.string.substring(0, asWhole(count)),
      right: (count) => this.string.substring(this.string.length - asWhole(count)),
      leftTrim: () => trimLeading(this.string),
      rightTrim: () => trimBlanks(this.string),
      toUpperCase: () => upper(this.string),
      toLowerCase: () => lower(this.string),
      toProperCase: () => proper(this.string),
      space: (count) => repeated(' ', asWhole(count)),
      replicate: (first, count) =>
        count ? repeated(asText(first), asWhole(count)) : repeated(this.string, asWhole(first)),
      stuff: (start, count, inserted) => {
        const at = Math.max(0, asWhole(start));
        const rest = this.string.slice(at + Math.max(0, asWhole(count)));
        return joined(this.string.slice(0, at) + (inserted ? asText(inserted) : ''), rest);
      },
    };
  }

  /** The codes are those of the program's code page, in which a character is one byte. */
  private codes(): Members {
    const codeOf = (text: string): number =>
      bytesOf(datumOf(text.slice(0, 1)), this.machine.codePage)[0] ?? 0;
    const characterOf = (code: Datum | undefined): string => {
      if (asWhole(code) < 0 || asWhole(code) > 255)
        throw new UserError("A character's code is a number from 0 to 255.");
      return bytesDecoder(this.machine.codePage)(Buffer.of(asWhole(code)));
    };
    const placeOf = (index: Datum | undefined): number => {
      if (asWhole(index) >= 0 && asWhole(index) < this.string.length) return asWhole(index);
      throw new UserError(
        `There is no byte ${asWhole(index)} in a string of length ${this.string.length}. The first is 0.`,
      );
    };
    return {
      asc: (text) => codeOf(text ? asText(text) : this.string),
      chr: characterOf,
      getByte: (index) => codeOf(this.string.charAt(placeOf(index))),
      setByte: (index, code) => {
        const at = placeOf(index);
        this.string = this.string.slice(0, at) + characterOf(code) + this.string.slice(at + 1);
      },
    };
  }

  /** The text is taken to be HTML already, so that these methods can be chained. Only an attribute's value is escaped. */
  private markup(): Members {
    const plain = Object.entries(ELEMENTS).map(([name, tag]): [string, Method] => [
      name,
      () => `<${tag}>${this.string}</${tag}>`,
    ]);
    const quoted = (value: Datum): string =>
      plainText(value, this.machine.settings).trim().replaceAll('"', '&quot;');
    const others = Object.entries(ELEMENTS_WITH_ATTRIBUTE).map(
      ([name, [tag, attribute]]): [string, Method] => [
        name,
        (value = null) => `<${tag} ${attribute}="${quoted(value)}">${this.string}</${tag}>`,
      ],
    );
    return Object.fromEntries([...plain, ...others]);
  }
}
