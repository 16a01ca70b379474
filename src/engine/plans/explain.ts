// Says in words how a plan is answered, one step a line, from the first thing that is done to the last.
import { counted, listed } from '../../base/wording.ts';
import { conjunctsOf } from '../../query/syntax/build-tree.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import { childrenOf, mapChildren, type Tree } from '../../query/syntax/tree.ts';
import type { Connection } from '../connection.ts';
import type { Join, JoinStep, Output, Plan, PlanExpression, Subplan } from './plan.ts';

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

class Explainer {
  /** Holds the headings of each result table's columns, by its alias. */
  private readonly headings = new Map<string | undefined, readonly string[]>();

  constructor(private readonly connection: Connection) {}

  lines(plan: Plan | Join): string[] {
    switch (plan.kind) {
      case 'scan': {
        const { table, alias } = this.connection.areaWithId(plan.area);
        return [`Read ${table.fileName} as ${alias} (${counted(table.recordCount, 'record')})`];
      }
      case 'seek':
        return [...this.lines(plan.input), 'Take only the records that are sought'];
      case 'filter':
        return [...this.lines(plan.input), ...this.keeping(plan.conditions)];
      case 'sort':
        return [
          ...this.lines(plan.input),
          ...this.step(
            `Sort by ${plan.keys.map((key) => this.text(key) + (key.isDescending ? ' (descending)' : '')).join(', ')}`,
            plan.keys,
          ),
        ];
      case 'limit': {
        const kept =
          plan.count === Infinity
            ? 'the rest'
            : plan.isPercent
              ? `${plan.count}% of the rows`
              : counted(plan.count, 'row');
        return [
          ...this.lines(plan.input),
          plan.offset
            ? `Pass over ${counted(plan.offset, 'row')}, and keep ${kept}`
            : `Keep the first ${kept}`,
        ];
      }
      case 'aggregate': {
        const lines = this.lines(plan.input);
        const calls = plan.aggregates.map(
          (call) =>
            `${call.function}(${call.isDistinct ? 'DISTINCT ' : ''}${this.text(call.argument).replace(/^\.T\.$/, '*')})`,
        );
        const keys = plan.groups.map((key) => this.text(key));
        this.headings.set(plan.alias, [...keys, ...calls]);
        const line =
          calls.length === 0
            ? `Keep one row for each different ${keys.join(', ')}`
            : `Work out ${listed(calls, 'and')}${keys.length > 0 ? ` for each ${keys.join(', ')}` : ' over all the rows'}`;
        return [
          ...lines,
          ...this.step(line, [...plan.groups, ...plan.aggregates.map(({ argument }) => argument)]),
        ];
      }
      case 'project': {
        const parts = plan.outputs.map((output) => this.output(output));
        this.headings.set(plan.alias, plan.names);
        const lines =
          parts.length === 1
            ? parts[0]!
            : parts.flatMap((part, index) => [
                index === 0 ? 'Take these rows:' : 'Add these rows:',
                ...indented(part),
              ]);
        return [...lines, `Store the rows as ${plan.alias}`];
      }
      case 'window': {
        const lines = this.lines(plan.input);
        this.headings.set(plan.alias, [
          ...plan.input.names,
          ...plan.calls.map((call) => `${call.function}()`),
        ]);
        const describe = ({ function: name, partitionBy, orderBy }: (typeof plan.calls)[number]): string =>
          `Sort the rows${[...partitionBy, ...orderBy].length > 0 ? ` by ${[...partitionBy, ...orderBy].map((key) => this.text(key)).join(', ')}` : ''}, and work out ${name} along them`;
        return [...lines, ...plan.calls.map(describe)];
      }
      case 'join':
        return [
          ...(plan.steps.length === 0 ? ['Make one row'] : []),
          ...this.keeping(plan.conditions),
          ...plan.steps.flatMap((step, index) => this.joining(step, index)),
        ];
    }
  }

  output({ input, values }: Output): string[] {
    return [...this.lines(input), ...this.subqueries(values)];
  }

  private joining({ input, keys, on, where, isOuter }: JoinStep, index: number): string[] {
    const lines = this.lines(input);
    if (index === 0 && keys.length === 0 && !isOuter) return [...lines, ...this.keeping([...on, ...where])];
    const pairs = keys.map(({ own, sought }) => `${this.text(own)} = ${this.text(sought)}`);
    const how = pairs.length > 0 ? `by a hash table on ${pairs.join(' and ')}` : 'by trying each of them';
    const tests = on.length > 0 ? `, where ${on.map((one) => this.text(one)).join(' and ')}` : '';
    const line = `Join these rows ${how}${tests}${isOuter ? ', and keep the rows that have no match' : ''}:`;
    return [line, ...indented(lines), ...this.subqueries(on), ...this.keeping(where)];
  }

  private keeping(conditions: readonly PlanExpression[]): string[] {
    const parts = conditions.flatMap((whole) => conjunctsOf(whole.tree).map((tree) => ({ ...whole, tree })));
    return parts.flatMap((condition) =>
      this.step(`Keep the rows where ${this.text(condition)}`, [condition]),
    );
  }

  private step(line: string, expressions: readonly PlanExpression[]): string[] {
    return [line, ...this.subqueries(expressions)];
  }

  private subqueries(expressions: readonly PlanExpression[]): string[] {
    const linesOf = (tree: Tree): string[] => {
      if (tree.kind !== 'sql' || typeof tree.detail !== 'object') return childrenOf(tree).flatMap(linesOf);
      const outer = tree.parts
        .slice((tree.detail as Subplan).sign === undefined ? 0 : 1)
        .map((part) => this.text({ tree: part }));
      const heading =
        outer.length > 0
          ? `A subquery is answered for each different ${outer.join(', ')}:`
          : 'A subquery is answered once:';
      return indented([heading, ...indented(this.output(tree.detail as Subplan))]);
    };
    return expressions.flatMap(({ tree }) => linesOf(tree));
  }

  private text({ tree }: Pick<PlanExpression, 'tree'>): string {
    const readable = (node: Tree): Tree => {
      if (node.kind !== 'name') return mapChildren(node, readable);
      const heading = node.name.startsWith('#')
        ? this.headings.get(node.alias)?.[Number(node.name.slice(1)) - 1]
        : undefined;
      return {
        ...node,
        alias: undefined,
        name: heading ?? [node.alias, node.name].filter(Boolean).join('.'),
      };
    };
    return printTree(readable(tree));
  }
}

/** Gives the steps by which an output's rows are found, in words. */
export function explain(connection: Connection, output: Output): string[] {
  return new Explainer(connection).output(output);
}
