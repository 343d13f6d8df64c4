import { InvalidSqlError, QueryError, ResultError, UnsupportedFeatureError } from "../core/errors.ts";
import type { Expression } from "../core/expression.ts";
import type { ValueKind } from "../core/kinds/kind.ts";
import { joinAll } from "../criteria/group.ts";
import type { Row } from "../rows/objects.ts";
import { type Reader, selectReader } from "../rows/readers.ts";
import { jobFor } from "../running/reads.ts";
import { toRunnable } from "../running/runnable.ts";
import type { Session } from "../sessions/session.ts";
import { isPaged } from "../statements/ordering.ts";
import { restriction } from "../statements/restrictions.ts";
import { resultColumns } from "../statements/select/derived.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { countIndexable, isRowByRow } from "../statements/select/row_identity.ts";
import { exactJson } from "./cursor_text.ts";
import { type KeyRange, orderOf, type PageKey, type Position, rangesAfter } from "./key_ranges.ts";
import { enclose, totalOrder } from "./page_order.ts";
import { MYSQL_PAGING } from "./paging_rules/mysql.ts";
import { POSTGRES_PAGING } from "./paging_rules/postgres.ts";
import type { PagingRules } from "./paging_rules/rules.ts";
import { SQLITE_PAGING } from "./paging_rules/sqlite.ts";

const RULES = { postgres: POSTGRES_PAGING, mysql: MYSQL_PAGING, sqlite: SQLITE_PAGING };

type Signal = AbortSignal | undefined;

/** Some rows, and the position of the last if more follow. */
export interface Page {
  readonly rows: Row[];
  readonly last: Position | undefined;
}

/** Throws unless pages can be cut from `model`. */
export function expectPageable(session: Session, model: SelectModel): void {
  if (isPaged(model)) throw new InvalidSqlError("Cannot page a select that has its own limit or offset: remove that");
  // The limit is there for a select that folds rows to refuse.
  if (toRunnable(model._with({ limit: 0 }), session.setup.strategy).hasWriteCte) {
    throw new InvalidSqlError(
      "Cannot page a select that has a write in a cte, which each page would run: use selectMany",
    );
  }
}

function lengthOf(cell: unknown): number {
  return typeof cell === "string" || cell instanceof Uint8Array ? cell.length : 0;
}

/** Reads a select page by page, each from the position of the row before it. */
export class Keyset {
  /** The select's order, with its ties broken. */
  readonly order: readonly Expression[];
  readonly #session: Session;
  readonly #rules: PagingRules;
  readonly #keys: readonly PageKey[];
  /** The select's own outputs, then those for each key, and then the sort length if the database has one. */
  readonly #query: SelectModel;
  readonly #kinds: readonly ValueKind[];
  /** How many outputs each key has. */
  readonly #keyWidths: readonly number[];
  readonly #reader: Reader;

  constructor(session: Session, model: SelectModel) {
    expectPageable(session, model);
    const { dialect } = session.setup.driver, rules = RULES[dialect], order = totalOrder(model);
    this.order = order.map(({ key }) => key);

    // A where clause on the keys must cut the rows as they are sorted. An offset has a subquery's rows stored.
    const stored = rules.mustStoreRows?.(model, this.order), direct = !stored && isRowByRow(model);
    const { query, keys } = direct
      ? { query: model, keys: this.order }
      : enclose(stored ? model._with({ offset: 0 }) : model, order);

    const indexable = direct ? countIndexable(keys) : 0;
    this.#keys = resultColumns(query._with({ items: keys })).map(({ output: key, nullable }, i) => {
      if (key._type.kind === "json" && !(key._type.item && rules.hasArrays)) {
        throw new InvalidSqlError(`Cannot page by ${key._label}, which is JSON: use pageAt`);
      }
      const { descending, nulls } = key.order;
      const nullsFollow = nullable && (nulls ? nulls === "last" : descending !== rules.nullIsLargest);
      return { sort: key._with("alias", undefined), nullable, nullsFollow, indexable: i < indexable };
    });

    const selected = this.#keys.map((key) => rules.selectKey(key.sort));
    const hidden = selected.flat().concat(rules.sortLength?.current() ?? []);
    this.#query = query._with({ items: [...query._outputs(), ...hidden.map((item, i) => item._alias("_key" + i))] });
    this.#keyWidths = selected.map((items) => items.length);
    this.#reader = selectReader(model, dialect);
    this.#kinds = [...this.#reader.kinds!, ...hidden.map(() => "any" as const)];
    this.#session = session;
    this.#rules = rules;
  }

  /** Whether a row of this select can have `position`, as far as that can be told without the database. */
  couldGive(position: Position): boolean {
    return position.length === this.order.length &&
      position.every((cell) => cell === null || this.#rules.couldGive(cell));
  }

  /** Whether `error`, from {@link read}, says that the database cannot take one of the bound values. */
  refusedValue(error: unknown): boolean {
    return error instanceof QueryError && !!this.#rules.refusedValue?.(Object(error.cause));
  }

  /** Gives up to `size` rows after `from`. */
  async read(size: number, from: Position | undefined, signal: Signal): Promise<Page> {
    const ranges = rangesAfter(this.#rules, this.#keys, from);
    let sortLength = 0;
    while (true) {
      const cells = await this.#readRanges(ranges, size + 1, sortLength, signal);
      const hasMore = cells.length > size;
      if (hasMore) cells.pop();
      const last = hasMore ? this.#positionOf(cells.at(-1)!) : undefined;

      // The next page compares with the whole of a text. If less of it was sorted, this page may end at the wrong row.
      const needed = last && this.#rules.sortLength ? Math.max(...last.map(lengthOf)) + 1 : 0;
      if (needed && needed > Number(cells.at(-1)!.at(-1))) {
        if (needed <= sortLength) throw unsortable(needed);
        sortLength = needed;
        continue;
      }
      if (from && cells.length) this.#expectAdvance(from, cells);
      return { rows: this.#reader.read({ rows: cells, rowCount: cells.length }), last };
    }
  }

  /** Reads one range after another, until there are `count` rows. */
  async #readRanges(ranges: KeyRange[], count: number, sortLength: number, signal: Signal): Promise<unknown[][]> {
    const session = this.#session, { where } = this.#query;
    let rows: unknown[][] = [];
    for (const range of ranges) {
      const query = this.#query._with({
        where: range.criteria.length ? [...where, restriction("scope", joinAll("and", range.criteria))] : where,
        orderBy: orderOf(this.#rules, this.#keys, range),
        limit: count - rows.length,
      });
      let job = jobFor(session, query, this.#kinds);
      if (sortLength) job = { ...job, sql: this.#rules.sortLength!.raise(job.sql, sortLength) };
      rows = rows.concat((await session.run(job, signal)).rows);
      if (rows.length === count) break;
    }
    return rows;
  }

  #positionOf(row: readonly unknown[]): Position {
    const hidden = row.slice(this.#reader.kinds!.length), { readKey } = this.#rules;
    return this.#keyWidths.map((width) => {
      const cells = hidden.splice(0, width);
      return readKey ? readKey(cells) : cells.find((cell) => cell !== null) ?? null;
    });
  }

  /** Throws if a page starts or ends with the row that it should follow, since the pages might then never end. */
  #expectAdvance(from: Position, rows: unknown[][]): void {
    const before = exactJson(from);
    if ([rows[0]!, rows.at(-1)!].every((row) => exactJson(this.#positionOf(row)) !== before)) return;
    throw new ResultError(
      "Cannot get past the last page's row, since a sort key does not equal the value that was read from it: " +
        "sort by other keys, or use pageAt",
    );
  }
}

function unsortable(characters: number): UnsupportedFeatureError {
  return new UnsupportedFeatureError(
    `Cannot end a page on a text of ${characters - 1} characters, since the server sorts by fewer: ` +
      "raise max_sort_length to eight bytes for each, or sort by a shorter key",
  );
}
