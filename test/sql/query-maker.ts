// Makes random queries that are valid in PostgreSQL, and whose rows do not depend on how they are found.
type Type = 'number' | 'text' | 'date' | 'logical';
interface Column {
  name: string;
  type: Type;
}
/** A query, with the types of its columns c0, c1 and so on. */
type Make = (types: Type[], outer: Column[], depth: number) => string;

export const TABLES = ['t1', 't2', 't3', 'nothing'];
const FIELDS: Record<string, Type> = {
  a: 'number',
  b: 'number',
  m: 'number',
  s: 'text',
  d: 'date',
  f: 'logical',
};
const TYPES: Type[] = ['number', 'number', 'number', 'text', 'date', 'logical'];
const SIGNS = ['=', '=', '<>', '<', '<=', '>', '>='];

export class QueryMaker {
  private aliases = 0;

  constructor(private seed: number) {}

  below(limit: number) {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.seed / 2 ** 32) * limit);
  }

  pick<T>(choices: T[]) {
    return choices[this.below(choices.length)];
  }

  /** Gives a query, and whether its ORDER BY fixes the order of all its rows. */
  statement() {
    this.aliases = 0;
    const types = this.some(3, () => this.pick(TYPES));
    const isOrdered = this.below(2) === 0;
    return { text: this.query(types, [], 2) + (isOrdered ? this.ending(types) : ''), isOrdered };
  }

  private some<T>(most: number, make: () => T) {
    return Array.from({ length: 1 + this.below(most) }, make);
  }

  private either(...ways: (() => string)[]) {
    return this.pick(ways)();
  }

  private maybe(oneIn: number, make: () => string) {
    return this.below(oneIn) === 0 ? make() : '';
  }

  private direction() {
    return this.pick(['', '', ' DESC']) + this.pick(['', '', ' NULLS FIRST', ' NULLS LAST']);
  }

  private ending(types: Type[]) {
    const keys = types.map((_, index) => this.pick([`c${index}`, index + 1]) + this.direction());
    const limit = this.maybe(
      3,
      () => ` LIMIT ${this.below(6)}${this.maybe(2, () => ` OFFSET ${this.below(3)}`)}`,
    );
    return ` ORDER BY ${keys.reverse().join(', ')}${limit}`;
  }

  private constant(type: Type) {
    if (type === 'number') return this.pick(['0', '1', '2', '3', '(-1)', '1.5', '0.10']);
    if (type === 'text') return this.pick(["'a'", "'ab'", "'B'", "'b'"]);
    return type === 'date' ? `DATE '2001-01-0${1 + this.below(4)}'` : this.pick(['TRUE', 'FALSE']);
  }

  private value(type: Type, columns: Column[], depth: number, nesting = 0): string {
    const own = columns.filter((column) => column.type === type);
    const part = (wanted = type) => this.value(wanted, columns, depth - 1, nesting);
    if (type === 'logical' && depth > 0) return `(${this.test(columns, depth, nesting)})`;
    if (depth <= 0 || this.below(3) === 0)
      return own.length > 0 && this.below(5) > 0 ? this.pick(own).name : this.constant(type);
    const ofNumbers = [
      () => `(${part()} ${this.pick(['+', '-', '*'])} ${this.value(type, columns, 0)})`,
      () => `(- ${part()})`,
      () => `ABS(${part()})`,
      () => `(${part()} + NULL)`,
    ];
    const ofText = [() => `(${part()} || ${part()})`, () => `UPPER(${part()})`];
    const subquery = () => {
      const { text, columns: inner } = this.from(columns, 0);
      const where = this.test([...inner, ...inner, ...columns], 1);
      return `(SELECT ${this.aggregate(type, inner, false)} FROM ${text} WHERE ${where})`;
    };
    return this.either(
      ...(type === 'number' ? ofNumbers : type === 'text' ? ofText : []),
      ...(nesting > 0 ? [subquery, subquery] : []),
      () => `COALESCE(${part()}, ${part()})`,
      () => `NULLIF(${part()}, ${part()})`,
      () => `CASE WHEN ${part('logical')} THEN ${part()}${this.maybe(2, () => ` ELSE ${part()}`)} END`,
      () =>
        `CASE ${part('number')} WHEN ${part('number')} THEN ${part()} WHEN 1 THEN NULL ELSE ${part()} END`,
    );
  }

  private test(columns: Column[], depth: number, nesting = 0): string {
    const type = this.pick(TYPES);
    const part = (wanted = type) => this.value(wanted, columns, depth - 1, nesting);
    const not = this.pick(['', '', 'NOT ']);
    const subquery = () => this.query([type], this.pick([[], columns]), nesting - 1);
    const withSubqueries = [
      () => `${not}EXISTS (${this.query([type], columns, nesting - 1)})`,
      () => `${part()} ${not}IN (${subquery()})`,
      () => `${part()} ${this.pick(SIGNS)} ${this.pick(['ANY', 'ALL'])} (${subquery()})`,
    ];
    const compare = () => `${part()} ${this.pick(SIGNS)} ${part()}`;
    const combine = () => `${not}${part('logical')} ${this.pick(['AND', 'OR'])} ${part('logical')}`;
    return this.either(
      ...(nesting > 0 ? withSubqueries : []),
      ...[compare, compare, compare, combine, combine],
      () => `${part()} IS ${not}NULL`,
      () => `${part()} IS ${not}DISTINCT FROM ${part()}`,
      () => `${part()} ${not}BETWEEN ${part()} AND ${part()}`,
      () => `${part()} ${not}IN (${this.some(3, part).join(', ')}${this.maybe(4, () => ', NULL')})`,
      () => `${part('text')} ${not}LIKE ${this.pick(["'a%'", "'_'", "'%b'"])}`,
    );
  }

  private aggregate(type: Type, columns: Column[], mayFilter = true, mayBeDistinct = true) {
    const { name } = this.pick(columns);
    // An argument that reads no column of its own query would belong to the enclosing one.
    const argument = (wanted: Type) =>
      `CASE WHEN ${name} IS NULL THEN ${this.value(wanted, columns, 0)} ELSE ${this.value(wanted, columns, 1)} END`;
    const plain = (wanted: Type) => {
      const own = columns.filter((column) => column.type === wanted);
      return own.length > 0 && this.below(3) > 0 ? this.pick(own).name : argument(wanted);
    };
    const distinct = mayBeDistinct ? this.pick(['', '', 'DISTINCT ']) : '';
    const filter = mayFilter ? this.maybe(8, () => ` FILTER (WHERE ${this.test(columns, 1)})`) : '';
    const end = () => `${this.pick(['MIN', 'MAX'])}(${plain(type)})${filter}`;
    if (type === 'logical') return `(COUNT(*)${filter} > 1)`;
    if (type !== 'number') return end();
    return this.either(
      end,
      () => `COUNT(*)${filter}`,
      () => `COUNT(${distinct}${plain(this.pick(TYPES))})${filter}`,
      () => `SUM(${distinct}${plain(type)})${filter}`,
    );
  }

  private table(outer: Column[], depth: number) {
    const alias = `x${++this.aliases}`;
    if (depth > 0 && this.below(4) === 0) {
      const types: Type[] = ['number', ...this.some(2, () => this.pick(TYPES))];
      return {
        text: `(${this.query(types, outer, depth - 1)}${this.maybe(4, () => this.ending(types))}) ${alias}`,
        columns: types.map((type, index) => ({ name: `${alias}.c${index}`, type })),
      };
    }
    return {
      text: `${this.pick([...TABLES, ...TABLES.slice(0, -1), ...TABLES.slice(0, -1)])} ${alias}`,
      columns: Object.entries(FIELDS).map(([name, type]) => ({ name: `${alias}.${name}`, type })),
    };
  }

  private from(
    outer: Column[],
    depth: number,
    joins = this.below(depth + 1),
  ): { text: string; columns: Column[] } {
    if (joins === 0) return this.table(outer, depth);
    const nested = this.below(joins);
    const [left, right] = [this.from(outer, depth, joins - 1 - nested), this.from(outer, depth, nested)];
    const columns = [...left.columns, ...right.columns];
    const kind = this.pick(['INNER', 'LEFT', 'LEFT OUTER', 'RIGHT', 'FULL', 'CROSS']);
    const keyOf = (side: Column[], type: Type) =>
      this.pick(side.filter((column) => column.type === type))?.name;
    const type = this.pick(TYPES);
    const keys = [type, 'number' as const].map((one) => [
      keyOf(left.columns, one),
      keyOf(right.columns, one),
    ]);
    const equality = keys.find((pair) => pair.every(Boolean))!.join(' = ');
    const other = () =>
      `(${this.test(kind === 'FULL' ? columns : [...columns, ...outer], 1, kind === 'FULL' ? 0 : depth - 1)})`;
    // PostgreSQL has no full join without an equality.
    const on =
      kind !== 'FULL' && this.below(4) === 0 ? other() : equality + this.maybe(3, () => ` AND ${other()}`);
    const text = `${left.text} ${kind} JOIN ${nested > 0 ? `(${right.text})` : right.text}`;
    return { text: kind === 'CROSS' ? text : `${text} ON ${on}`, columns };
  }

  private window(type: Type, columns: Column[]) {
    const keys = this.some(2, () => this.pick(columns).name + this.direction()).join(', ');
    const partition = this.maybe(2, () => `PARTITION BY ${this.pick(columns).name} `);
    if (type === 'number' && this.below(3) === 0)
      return `${this.pick(['RANK', 'DENSE_RANK'])}() OVER (${partition}ORDER BY ${keys})`;
    if (type === 'logical') return this.value(type, columns, 1);
    const call = this.aggregate(type, columns, false, false);
    return `${call} OVER (${partition}${this.maybe(2, () => `ORDER BY ${keys}`)})`;
  }

  /** Rows that tie in an order by every column are alike, so it does not matter which of them comes first. */
  private orderedWindow(type: Type, columns: Column[]) {
    const over = `ORDER BY ${columns.map(({ name }) => name + this.direction()).join(', ')}`;
    // PostgreSQL cannot tell the type of constant text here.
    const value = this.value(type, columns, 0).replace(/^'.*/, "($& || '')");
    const frame = this.pick([
      '1 PRECEDING AND 1 FOLLOWING',
      'UNBOUNDED PRECEDING AND CURRENT ROW',
      '2 PRECEDING AND 1 PRECEDING',
      'CURRENT ROW AND UNBOUNDED FOLLOWING',
    ]);
    const framed = `OVER (${over} ROWS BETWEEN ${frame})`;
    return this.either(
      () =>
        `${this.pick(['LAG', 'LEAD'])}(${value}${this.maybe(2, () => `, ${this.below(3)}`)}) OVER (${over})`,
      () => `${this.pick(['FIRST_VALUE', 'LAST_VALUE'])}(${value}) ${framed}`,
      ...(type === 'logical' ? [] : [() => `${this.aggregate(type, columns, false, false)} ${framed}`]),
      ...(type === 'number' ? [() => `${this.pick(['ROW_NUMBER()', 'NTILE(3)'])} OVER (${over})`] : []),
    );
  }

  private readonly select: Make = (types, outer, depth) => {
    const tables = Array.from({ length: depth > 1 && this.below(5) === 0 ? 2 : 1 }, () =>
      this.from(outer, depth),
    );
    const own = tables.flatMap(({ columns }) => columns);
    const seen = [...own, ...own, ...outer];
    const conditions = Array.from(
      { length: this.below(3) },
      () => `(${this.test(seen, 1 + this.below(2), depth)})`,
    );
    const rest = `FROM ${tables.map(({ text }) => text).join(', ')}${conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : ''}`;
    const list = (item: (type: Type, index: number) => string) =>
      `SELECT ${this.maybe(5, () => 'DISTINCT ')}${types.map((type, index) => `${item(type, index)} AS c${index}`).join(', ')}`;
    const plain = () => `${list((type) => this.value(type, seen, 2, depth))} ${rest}`;
    const grouped = () => {
      const keys = Array.from({ length: this.below(3) }, () => this.pick(own));
      const item = (type: Type) =>
        this.below(2) === 0 ? this.value(type, keys, 1, depth) : this.aggregate(type, own);
      const having = this.maybe(
        3,
        () => ` HAVING ${this.aggregate('number', own)} ${this.pick(SIGNS)} ${item('number')}`,
      );
      return `${list(item)} ${rest}${keys.length > 0 ? ` GROUP BY ${keys.map(({ name }) => name).join(', ')}` : ''}${having}`;
    };
    const windowed = () =>
      `${list((type, index) => (index === 0 && this.below(2) === 0 ? this.orderedWindow(type, own) : this.window(type, own)))} ${rest}`;
    return this.either(plain, plain, plain, grouped, grouped, windowed);
  };

  private readonly query: Make = (types, outer, depth) => {
    const select = () => this.select(types, outer, depth);
    const operator = () => this.pick(['UNION', 'INTERSECT', 'EXCEPT']) + this.pick(['', ' ALL']);
    const set = () =>
      this.select(types, outer, 0) +
      this.some(2, () => ` ${operator()} ${this.select(types, outer, Math.min(depth, 1))}`).join('');
    const named = () => {
      const name = `w${++this.aliases}`;
      return `WITH ${name} AS (${this.select(types, outer, 0)}) SELECT p.* FROM ${name} p ${this.pick(['JOIN', 'LEFT JOIN'])} ${name} q USING (c0)`;
    };
    return this.either(select, select, select, select, select, set, named);
  };
}
