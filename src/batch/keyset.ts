import {
  isEqualTo,
  isGreaterThan,
  isGreaterThanOrEqualTo,
  isLessThan,
  isLessThanOrEqualTo,
} from "../conditions/comparisons.ts";
import { isNotNull, isNull } from "../conditions/nulls.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { ASCENDING, Expression } from "../core/expression.ts";
import { joinAll } from "../criteria/group.ts";
import { compare, type CriterionModel } from "../criteria/predicate.ts";
import type { Engine } from "../dialects/engine.ts";
import { FragmentValue, sql } from "../expressions/fragment.ts";
import type { SortColumn } from "../expressions/sorting.ts";
import type { Row } from "../rows/objects.ts";
import { type Reader, selectReader } from "../rows/readers.ts";
import { jobFor } from "../running/reads.ts";
import { SqlColumn } from "../schema/column.ts";
import { type Relation, relationOf } from "../schema/relation.ts";
import type { Session } from "../sessions/session.ts";
import { NONE } from "../statements/builder.ts";
import { findOutput, isPaged } from "../statements/ordering.ts";
import { restriction } from "../statements/restrictions.ts";
import { deriveTable, resultColumns, withItems, withNamedOutputs } from "../statements/select/derived.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { isRowByRow, rowIdentity } from "../statements/select/row_identity.ts";
import { select } from "../statements/select/select.ts";

/** The values of a row's sort keys, exactly as the database gave them. */
export type Position = readonly unknown[];

type Sorted = [select: SelectModel, keys: readonly Expression[]];

/** Throws unless pages can be cut from `model`. */
export function expectUnpaged(model: SelectModel): void {
  if (isPaged(model)) throw new InvalidSqlError("Cannot page a select that has its own limit or offset: remove that");
  // A select that folds rows refuses any limit.
  model._with({ limit: 0 })._outputs();
}

/** The select's sort keys as expressions, followed by those of `identity` that they lack, so that no two rows tie. */
function totalOrder(model: SelectModel, identity: readonly Expression[]): Expression[] {
  const outputs = model._outputs();
  const keys = model.orderBy.map((key) => {
    const found = outputs[findOutput(outputs, key, model.arms.length > 0)] ?? key;
    if (found instanceof Expression) return found._with("order", key.order);
    throw new InvalidSqlError(
      `Cannot page by sortColumn("${(key as SortColumn).name}"): select it, or sort by the column`,
    );
  });
  const lacking = identity.filter((column) => !keys.some((key) => key._is(column)));
  return [...keys, ...lacking.map((column) => column._with("order", ASCENDING))];
}

/** `model` as a subquery, whose groups, windows and arms are then computed before a page is cut. */
function enclose(model: SelectModel, keys: readonly Expression[]): Sorted {
  const outputs = model._outputs(), all = [...outputs];
  const positions = keys.map((key) => {
    const at = all.findIndex((output) => output._is(key));
    if (at >= 0) return at;
    if (!model.distinct && !model.arms.length) return all.push(key) - 1;
    throw new InvalidSqlError(`Cannot page a union or a selectDistinct by ${key._label}: select it`);
  });
  const query = withNamedOutputs(withItems(model._with({ orderBy: NONE }), all));
  const table = deriveTable("_page", query, all.map((_, i) => "c" + i), { query }), { columns } = relationOf(table);
  const outer = select(...columns.slice(0, outputs.length)).from(table).build() as SelectModel;
  return [
    outer._with({ settings: model.settings }),
    keys.map((key, i) => columns[positions[i]!]!._with("order", key.order)),
  ];
}

/** Whether `key` is a real number that the select computes. */
function isComputedFraction(key: Expression): boolean {
  const stored = key instanceof SqlColumn && !(key._definition.owner as Relation | undefined)?.origin.local;
  return !stored && key._type.kind === "real";
}

/** A form of `model` and of its sort keys in which a where clause on those keys cuts the rows as they are sorted. */
function comparable(engine: Engine, model: SelectModel, keys: readonly Expression[]): Sorted {
  // An offset makes the database store a subquery's rows, so that they compare as they sort.
  if (engine.roundsQuotients && keys.some(isComputedFraction)) return enclose(model._with({ offset: 0 }), keys);
  return isRowByRow(model) ? [model, keys] : enclose(model, keys);
}

function lengthOf(cell: unknown): number {
  return typeof cell === "string" || cell instanceof Uint8Array ? cell.length : 0;
}

interface Key {
  readonly sort: Expression;
  /** What to select for it. Its value is the first of these that is not null. */
  readonly read: readonly Expression[];
  /** Whether nulls can occur, and come after all values. */
  readonly nullsFollow: boolean;
}

/** The criterion for the rows after `position`. */
function after(keys: readonly Key[], position: Position): CriterionModel {
  let later: CriterionModel | undefined;
  for (let i = keys.length - 1; i >= 0; i--) {
    const { sort, nullsFollow } = keys[i]!, { descending } = sort.order, absent = position[i] === null;
    // It is bound untyped, as the database gave it.
    const value = new FragmentValue(position[i], sql``), ways: CriterionModel[] = [];
    if (!absent) ways.push(compare(sort, (descending ? isLessThan : isGreaterThan)(value)));
    if (absent !== nullsFollow) ways.push(compare(sort, absent ? isNotNull() : isNull()));
    if (later) ways.push(joinAll("and", [compare(sort, absent ? isNull() : isEqualTo(value)), later]));
    later = ways.length ? joinAll("or", ways) : undefined;
    // This adds nothing in logic, and lets an index on the first key start at the right place.
    if (!i && keys.length > 1 && !absent && !nullsFollow) {
      later = joinAll("and", [
        compare(sort, (descending ? isLessThanOrEqualTo : isGreaterThanOrEqualTo)(value)),
        later!,
      ]);
    }
  }
  return later ?? sql`1 = 0`._criterion();
}

/** Reads a select page by page, each from the position of the row before it. */
export class Keyset {
  /** The select's order, with its ties broken. */
  readonly order: readonly Expression[];
  readonly #keys: readonly Key[];
  readonly #session: Session;
  readonly #query: SelectModel;
  readonly #reader: Reader;

  constructor(session: Session, model: SelectModel) {
    expectUnpaged(model);
    const identity = rowIdentity(model), { engine } = session.setup;
    if (!identity) {
      throw new InvalidSqlError(
        "Cannot page rows that may be identical: give each table its primaryKey(), or use pageAt",
      );
    }
    this.order = totalOrder(model, identity);
    const [query, order] = comparable(engine, model, this.order);
    this.#keys = resultColumns(query._with({ items: order })).map(({ output: key, nullable }) => {
      if (key._type.kind === "json") {
        throw new InvalidSqlError(`Cannot page by ${key._label}, which is JSON: use pageAt`);
      }
      const sort = key._with("alias", undefined), { descending, nulls } = key.order;
      const nullsFollow = nullable && (nulls ? nulls === "last" : descending !== !!engine.nullIsLargest);
      return { sort, read: engine.carry(sort), nullsFollow };
    });
    const hidden = this.#keys.flatMap((key) => key.read).map((item, i) => item._alias("_key" + i));
    this.#query = query._with({ items: [...query._outputs(), ...hidden], orderBy: this.#keys.map((key) => key.sort) });
    this.#reader = selectReader(model);
    this.#session = session;
  }

  /** Gives up to `size` rows after `from`, and the position of the last if more follow. */
  async read(size: number, from: Position | undefined, signal: AbortSignal | undefined): Promise<[Row[], Position?]> {
    const session = this.#session, own = this.#reader.kinds!, { where, items } = this.#query;
    const page = this.#query._with({
      where: from ? [...where, restriction("scope", after(this.#keys, from))] : where,
      limit: size + 1,
    });
    const kinds = items.map((_, at) => own[at] ?? "any");
    let sortLength = 0;
    while (true) {
      const result = await session.run(jobFor(session, page, kinds, sortLength), signal);
      if (result.rows.length <= size) return [this.#reader.read(result)];
      result.rows.pop();
      const cells = result.rows.at(-1)!.slice(own.length);
      const last = this.#keys.map(({ read }) => cells.splice(0, read.length).find((cell) => cell !== null) ?? null);
      // The next page compares with the whole of a text. If less of it was sorted, this page may end at the wrong row.
      const needed = Math.max(...last.map(lengthOf)) + 1;
      const sorted = sortLength || (session.setup.engine.defaultSortLength ?? Infinity);
      if (needed <= sorted) return [this.#reader.read(result), last];
      sortLength = needed;
    }
  }
}
