import type { ColorDepth } from '../../widgets/cell-attributes.ts';
import { schemeOf } from '../../widgets/color-scheme.ts';
import type { Appearance } from '../../widgets/display.ts';
import type { Settings } from '../../workspace/settings.ts';

/** Returns the number of colours that the terminal has. Eight are safe on one of which nothing is known. */
function depthOf({ TERM = '', COLORTERM }: NodeJS.ProcessEnv): ColorDepth {
  if (/256|direct/.test(TERM) || /truecolor|24bit/.test(COLORTERM ?? '')) return 256;
  return /16color|^(xterm|putty|rxvt-unicode)/.test(TERM) ? 16 : 8;
}

/** Works out the colours and characters to draw with, from the settings and the environment. */
export function appearanceOf(
  { display, colors, color, mono, charset }: Settings,
  environment: NodeJS.ProcessEnv,
): Appearance {
  const { NO_COLOR, TERM = '', LC_ALL, LC_CTYPE, LANG } = environment;
  const isMonochrome =
    display === 'mono' || (display === 'auto' && (Boolean(NO_COLOR) || /^(vt\d+|dumb)|-m(ono)?$/.test(TERM)));
  const isUnicode =
    charset === 'unicode' || (charset === 'auto' && /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || ''));
  return {
    scheme: schemeOf(isMonochrome ? mono : color, isMonochrome),
    depth: colors === 'auto' ? depthOf(environment) : (Number(colors) as ColorDepth),
    isUnicode,
  };
}
