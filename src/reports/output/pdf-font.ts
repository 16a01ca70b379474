// pdfkit shapes every word anew, which takes minutes over a long report. The letters of Europe need no shaping,
// so each is looked up once, and the text is put on the page directly.
import { createRequire } from 'node:module';

/** The parts of pdfkit's font that its type declarations leave out. */
interface Embedded {
  readonly id: string;
  readonly font: { hasGlyphForCodePoint(code: number): boolean };
  encode(text: string): [glyphs: string[], positions: { advanceWidth: number }[]];
  ref(): unknown;
}

interface Glyph {
  readonly code: string;
  readonly width: number;
}

const UNSHAPED = /^[ -\u02ff\u0370-\u0482\u048a-\u052f\u1e00-\u1fff\u2010-\u2bff]*$/;

/** Gives the path of the font file that ships with the package. */
export function fontPath(isBold: boolean, isMonospaced = false): string {
  return createRequire(import.meta.url).resolve(
    `dejavu-fonts-ttf/ttf/DejaVuSans${isMonospaced ? 'Mono' : 'Condensed'}${isBold ? '-Bold' : ''}.ttf`,
  );
}

/** Measures and draws text in one font of a PDF. `lacking` collects the characters that the font does not have. */
export class PdfFont {
  readonly lacking = new Set<string>();
  private readonly embedded: Embedded;
  private readonly glyphs = new Map<string, Glyph>();

  constructor(
    private readonly pdf: PDFKit.PDFDocument,
    private readonly path: string,
  ) {
    this.embedded = (pdf.registerFont(path, path).font(path) as unknown as { _font: Embedded })._font;
  }

  /** Gives the width of a text at a size of one point. */
  widthOf(text: string): number {
    let width = 0;
    for (const character of text) width += this.glyphOf(character).width;
    return UNSHAPED.test(text) ? width : this.pdf.font(this.path).fontSize(1).widthOfString(text);
  }

  /** Gives the operators that draw the text from this point of its baseline, unless it has been drawn already. */
  operators(text: string, x: number, y: number, size: number): string {
    const { pdf, embedded } = this;
    if (!UNSHAPED.test(text)) {
      pdf.font(this.path).fontSize(size).text(text, x, y, { lineBreak: false, baseline: 'alphabetic' });
      return '';
    }
    (pdf.page.fonts as Record<string, unknown>)[embedded.id] ??= embedded.ref();
    let codes = '';
    for (const character of text) codes += this.glyphOf(character).code;
    return `BT /${embedded.id} ${size.toFixed(2)} Tf 1 0 0 -1 ${x.toFixed(2)} ${y.toFixed(2)} Tm <${codes}> Tj ET\n`;
  }

  private glyphOf(character: string): Glyph {
    return this.glyphs.get(character) ?? this.addGlyph(character);
  }

  private addGlyph(character: string): Glyph {
    const [codes, positions] = this.embedded.encode(character);
    this.glyphs.set(character, {
      code: codes.join(''),
      width: positions.reduce((sum, one) => sum + one.advanceWidth, 0) / 1000,
    });
    if (!this.embedded.font.hasGlyphForCodePoint(character.codePointAt(0)!)) this.lacking.add(character);
    return this.glyphs.get(character)!;
  }
}
