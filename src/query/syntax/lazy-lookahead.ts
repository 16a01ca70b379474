import { LLkLookaheadStrategy, type BaseParser, type IOrAlt } from 'chevrotain';

type Strategy = InstanceType<typeof LLkLookaheadStrategy>;

/** Works out each choice of a grammar when it is first met. Most choices never are, so a command starts sooner. */
export class LazyLookahead extends LLkLookaheadStrategy {
  override buildLookaheadForAlternation(
    options: Parameters<Strategy['buildLookaheadForAlternation']>[0],
  ): ReturnType<Strategy['buildLookaheadForAlternation']> {
    const build = (): ReturnType<Strategy['buildLookaheadForAlternation']> =>
      super.buildLookaheadForAlternation(options);
    let choose: ReturnType<typeof build> | undefined;
    return function (this: BaseParser, alternatives?: IOrAlt<unknown>[]) {
      return (choose ??= build()).call(this, alternatives);
    };
  }

  override buildLookaheadForOptional(
    options: Parameters<Strategy['buildLookaheadForOptional']>[0],
  ): ReturnType<Strategy['buildLookaheadForOptional']> {
    const build = (): ReturnType<Strategy['buildLookaheadForOptional']> =>
      super.buildLookaheadForOptional(options);
    let isPresent: ReturnType<typeof build> | undefined;
    return function (this: BaseParser) {
      return (isPresent ??= build()).call(this);
    };
  }
}
