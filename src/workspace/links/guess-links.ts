// This file guesses links. Names and types propose a few parents for a field, through an index and not by trying every
// pair of tables, and a sample of the values accepts or rejects each. docs/links.md states the rules for users.
import { attempt, UserError } from '../../base/user-error.ts';
import { Cursor } from '../../data/cursor.ts';
import type { FolderTables } from './folder-tables.ts';
import {
  compact,
  isCommonName,
  isPlainKeyWord,
  isSelfReference,
  NAMING,
  namingOf,
  rootsOf,
  SHORTEST_ROOT,
} from './key-names.ts';
import { agreementOf, isUnique, sampleKey, type KeySample } from './key-sample.ts';
import type { TableLink } from './table-link.ts';
import { areAlike, type KeyField, type TableOutline } from './table-outline.ts';

/** A key of some table that a field may refer to, going by names and types alone. */
interface Proposal {
  readonly parent: TableOutline;
  readonly on: KeyField;
  /** The stronger the names' evidence is, the less the values have to prove. */
  readonly evidence: keyof typeof DEMANDS;
  /** Proposals with a higher rank are tried first. */
  readonly rank: number;
  /** This says how clearly the field's name refers to the parent. It is a value of `NAMING`. */
  readonly naming: number;
}

/**
 * For each strength of the names' evidence, this says what the values must show: the share of the child's values that
 * the parent has, the number of those values, and the share of the parent's keys that the child uses.
 */
const DEMANDS = {
  strong: { share: 0.6, distinct: 1, coverage: 0 },
  fair: { share: 0.8, distinct: 2, coverage: 0 },
  weak: { share: 1, distinct: 3, coverage: 0.5 },
  self: { share: 1, distinct: 1, coverage: 0 },
} as const;

const CHILD_SAMPLE = 256;
/** A parent's key is read whole if the table is no larger than this, and otherwise this much of the table is read. */
const PARENT_BYTES = 4 * 1024 * 1024;
const MOST_PARENT_RECORDS = 20_000;
const MOST_TRIED = 4;
/** These change the rank of a parent that looks like a copy, and of one whose name ends in the child's own number. */
const [COPY_PENALTY, SERIES_BONUS] = [1.5, 3];

function addTo<T>(index: Map<string, Set<T>>, key: string, entry: T): void {
  index.set(key, (index.get(key) ?? new Set<T>()).add(entry));
}

/** Says how well the names support a field's referring to the key `on` of `parent`, or gives undefined if they do not. */
function proposalOf(
  field: KeyField,
  naming: number,
  parent: TableOutline,
  on: KeyField,
): Proposal | undefined {
  if (field.type !== on.type) return undefined;
  const [name, keyName] = [compact(field.bareName), compact(on.bareName)];
  const isPlain = isPlainKeyWord(on.bareName);
  const isSameName = !isPlain && (name === keyName || field.bareName.endsWith(`_${on.bareName}`));
  const isKeyByName = isPlain || (on.hasKeyWord && on.ownNaming >= NAMING.shortened);
  const propose = (evidence: Proposal['evidence'], rank: number): Proposal => ({
    parent,
    on,
    evidence,
    naming,
    rank: rank - (parent.looksLikeCopy ? COPY_PENALTY : 0),
  });
  if (isSameName && naming >= NAMING.shortened) return propose(on.hasKeyWord ? 'strong' : 'fair', 6 + naming);
  if (naming === NAMING.whole && (isKeyByName || on === parent.ownKeys[0]))
    return propose(field.hasKeyWord && isKeyByName ? 'strong' : 'fair', 7);
  if (isSameName) return propose(on.hasKeyWord ? 'fair' : 'weak', on.hasKeyWord ? 5 : 2);
  if (!isKeyByName || naming === NAMING.none) return undefined;
  return naming === NAMING.shortened && field.hasKeyWord ? propose('fair', 4) : propose('weak', 1);
}

/** Guesses the links among the tables of one folder. */
export class LinkGuesser {
  private readonly byKeyName = new Map<string, Set<TableOutline>>();
  private readonly byNounStart = new Map<string, Set<TableOutline>>();
  /** Many tables have fields of the same name and type, and those get the same proposals. */
  private readonly proposals = new Map<string, { all: Proposal[]; likeliest: Proposal[] }>();
  /** Holds the values of each key that was tried as a parent's, or undefined if it proved not to be unique. */
  private readonly parentKeys = new Map<KeyField, KeySample | undefined>();

  constructor(
    private readonly tables: FolderTables,
    outlines: readonly TableOutline[],
  ) {
    for (const outline of outlines) {
      for (const { bareName } of outline.ownKeys) addTo(this.byKeyName, compact(bareName), outline);
      for (const noun of outline.nouns) addTo(this.byNounStart, noun.slice(0, SHORTEST_ROOT), outline);
    }
  }

  /**
   * Gives the one link that a field most likely stands for, if any. With `wantedParent`, no record is read unless that
   * table is among those that the names propose.
   */
  guess(child: TableOutline, field: KeyField, wantedParent?: string): TableLink | undefined {
    const proposals = this.proposalsIn(child, field);
    if (proposals.length === 0) return undefined;
    if (wantedParent !== undefined && !proposals.some(({ parent }) => parent.path === wantedParent))
      return undefined;
    const values = this.sample(child, field, () => CHILD_SAMPLE);
    if (!values) return undefined;
    const supported: (Proposal & { readonly share: number })[] = [];
    for (const proposal of proposals) {
      if (supported[0] && proposal.rank < supported[0].rank) break;
      const share = this.supportFor(proposal, child, field, values);
      if (share !== undefined) supported.push({ ...proposal, share });
    }
    const [best, ...others] = supported.sort((a, b) => b.share - a.share);
    // If two different tables fit equally well, either guess could be the wrong one.
    const isRival = ({ share, parent }: (typeof supported)[number]): boolean =>
      share === best!.share && (parent.series !== best!.parent.series || !areAlike(parent, best!.parent));
    if (!best || others.some(isRival)) return undefined;
    const { parent, on } = best;
    const reason = `guessed from the names${values.filled > 0 ? ' and values' : ' alone'}`;
    return { child: child.path, key: field.name, parent: parent.path, on: on.name, source: 'guess', reason };
  }

  private proposalsIn(child: TableOutline, field: KeyField): Proposal[] {
    if (isCommonName(field.bareName)) return [];
    const isOwnKey = child.ownKeys.includes(field);
    if (isSelfReference(rootsOf(field.bareName)))
      return child.ownKeys
        .filter((on) => on !== field && on.type === field.type && on.hasKeyWord)
        .map((on) => ({ parent: child, on, evidence: 'self', rank: 0, naming: NAMING.none }));
    // ORDERS.ORDERNO is the key of ORDERS, and refers to no other table that has an ORDERNO.
    if (isOwnKey && field.ownNaming === NAMING.whole) return [];
    const { all, likeliest } = this.proposalsFor(field);
    // ORDERS97 goes with CUST97, though CUST96 may have the same keys.
    const ofSeries = all.filter(
      ({ parent, naming }) =>
        child.series !== undefined &&
        parent.series === child.series &&
        parent !== child &&
        naming >= NAMING.shortened,
    );
    return [
      ...ofSeries.map((proposal) => ({ ...proposal, rank: proposal.rank + SERIES_BONUS })),
      ...likeliest,
    ]
      .filter(({ parent }) => parent !== child)
      .slice(0, MOST_TRIED)
      .filter(({ parent }) => !isOwnKey || !areAlike(child, parent));
  }

  private proposalsFor(field: KeyField): { all: Proposal[]; likeliest: Proposal[] } {
    const { bareName, type } = field;
    const known = this.proposals.get(type + bareName);
    if (known) return known;
    const roots = rootsOf(bareName);
    const endings = bareName.split('_').map((_, index, words) => words.slice(index).join(''));
    const parents = new Set([
      ...endings.flatMap((ending) => [...(this.byKeyName.get(ending) ?? [])]),
      ...roots.flatMap((root) => [...(this.byNounStart.get(root.slice(0, SHORTEST_ROOT)) ?? [])]),
    ]);
    const all = [...parents]
      .flatMap((parent) => {
        const naming = namingOf(bareName, roots, parent.nouns);
        return parent.ownKeys.flatMap((on) => proposalOf(field, naming, parent, on) ?? []);
      })
      .sort((a, b) => b.rank - a.rank || b.parent.recordCount - a.parent.recordCount);
    const likeliest = all.slice(0, MOST_TRIED * 4).filter(({ parent, on }) => this.mayBeUnique(parent, on));
    this.proposals.set(type + bareName, { all, likeliest });
    return { all, likeliest };
  }

  /** A small sample is enough to rule out most fields that are no table's key. */
  private mayBeUnique(table: TableOutline, field: KeyField): boolean {
    const values = this.sample(table, field, () => CHILD_SAMPLE);
    return values !== undefined && isUnique(values);
  }

  /** Gives the share of the child's values that the parent has, or undefined if the values do not bear the proposal out. */
  private supportFor(
    { parent, on, evidence, naming }: Proposal,
    child: TableOutline,
    field: KeyField,
    values: KeySample,
  ): number | undefined {
    const keys = this.parentKey(parent, on);
    if (!keys) return undefined;
    if (values.filled === 0) {
      const isNamed = naming === NAMING.whole || keys.filled > 1;
      return evidence === 'strong' && isNamed && !parent.looksLikeCopy ? 0 : undefined;
    }
    // Two tables that each number their own records agree by chance. Only a name that points away says otherwise.
    const mayBeOwnKey = child.ownKeys.includes(field) && isUnique(values);
    if (mayBeOwnKey && (evidence !== 'strong' || field.ownNaming >= on.ownNaming)) return undefined;
    const { share, isCounted } = agreementOf(values, keys);
    const demands = DEMANDS[evidence];
    const isBorneOut =
      share >= demands.share &&
      values.values.size >= demands.distinct &&
      values.values.size >= Math.min(keys.values.size, CHILD_SAMPLE / 2) * demands.coverage &&
      (isCounted || evidence !== 'weak');
    return isBorneOut ? share : undefined;
  }

  private parentKey(parent: TableOutline, on: KeyField): KeySample | undefined {
    if (!this.parentKeys.has(on)) {
      const keys = this.sample(parent, on, (length) => Math.min(MOST_PARENT_RECORDS, PARENT_BYTES / length));
      this.parentKeys.set(on, keys && isUnique(keys) ? keys : undefined);
    }
    return this.parentKeys.get(on);
  }

  /** Gives undefined if the table can no longer be read. */
  private sample(
    { path }: TableOutline,
    { name }: KeyField,
    sizeFor: (recordLength: number) => number,
  ): KeySample | undefined {
    const sample = attempt(() => {
      const table = this.tables.open(path);
      const [cursor, field] = [new Cursor(table), table.fieldNamed(name)];
      return field && sampleKey(cursor, () => field.reader.value(cursor), sizeFor(table.header.recordLength));
    });
    this.tables.trim();
    return sample instanceof UserError ? undefined : sample;
  }
}
