// BROWSE, MODIFY MEMO and the file viewer each draw in a window of their own, which may take after one of the program's.
import { Pane, type Desktop } from './desktop.ts';
import { EDGES } from './screen.ts';

/** Makes and shows a window like `model`, or else one that fills the screen below the menu bar. */
export function workWindow(
  desktop: Desktop,
  name: string,
  model: Pane | undefined,
  titles: { given?: string | undefined; usual: string; footer: string },
): Pane {
  const { base } = desktop;
  const region = model?.regionOn(base) ?? { ...base.whole, top: 1, bottom: base.whole.bottom - 1 };
  const title = titles.given ?? model?.trim.title ?? titles.usual;
  const trim = model ? { ...model.trim, title } : { edges: EDGES.single, title, footer: titles.footer };
  const pane = new Pane(name, region, trim, model?.inside ?? base);
  desktop.show(pane);
  return pane;
}
