// A form from the lines of its class, on the real screens.
import { programStory } from './program.ts';

/** A control as the designer writes it. Properties are divided by semicolons. */
export function control(name: string, kind: string, properties = '', parent = 'this') {
  const lines = properties.split(/; (?![^{]*\})/).join('\n');
  return `${parent}.${name} = new ${kind}(${parent})\nwith (${parent}.${name})\n${lines}\nendwith\n`;
}

/** Makes `form.rowset` the rows of a query. */
export function rows(sql: string) {
  return `${control('q', 'QUERY', `sql = "${sql}"; active = true`)}this.rowset = this.q.rowset\n`;
}

export const link = (field: string) => `dataLink = form.rowset.fields["${field}"]`;

export function formSource(...parts: string[]) {
  return `parameter bModal\nlocal f\nf = new TestForm()\nf.open()\nclass TestForm of FORM\nthis.text = "Test"\n${parts.join('\n')}\nendclass\n`;
}

export function formStory(parts: string[], options: Parameters<typeof programStory>[1] = {}) {
  return programStory(formSource(...parts), { name: 'test.wfm', ...options });
}

/** Shows a value in the form's title, where a story can see it. */
export const says = (value: string) => `{; form.text = "Said " + ${value} + "!"}`;
