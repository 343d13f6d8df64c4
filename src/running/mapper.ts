import { isEqualTo } from "../conditions/comparisons.ts";
import { InvalidSqlError } from "../core/errors.ts";
import type { Expression, SortKey } from "../core/expression.ts";
import { misplaced, Part, unfit } from "../core/part.ts";
import type { Query } from "../core/query.ts";
import type { IsUnion } from "../core/tags.ts";
import { expectCriterion } from "../criteria/arguments.ts";
import { joinAll } from "../criteria/group.ts";
import { compare, type Criterion, type CriterionModel } from "../criteria/predicate.ts";
import { primaryKeyOf, relationOf } from "../schema/relation.ts";
import type { AllColumns, ColumnKey, InsertOf, KeysWith, RowOf, Table } from "../schema/table_types.ts";
import type { CallOptions } from "../sessions/abort.ts";
import type { Changes } from "../statements/assignments.ts";
import { FilteredModel } from "../statements/builder.ts";
import { type Delete, deleteFrom } from "../statements/change/delete.ts";
import { type Update, update } from "../statements/change/update.ts";
import { insertInto } from "../statements/insert/insert_into.ts";
import type { InsertModel } from "../statements/insert/model.ts";
import { restriction, underSettingsOf } from "../statements/restrictions.ts";
import { type Count, countFrom } from "../statements/select/counts.ts";
import { SelectModel } from "../statements/select/model.ts";
import { type Select, select, selectDistinct } from "../statements/select/select.ts";
import { type Database, sessionOf } from "./database.ts";
import { hasReturning, runInsert } from "./insert/run.ts";
import { modelOf } from "./reads.ts";

/** The primary key of `T`: its value or, when it has several columns, an object of them. */
export type PrimaryKeyOf<T extends Table, Keys extends keyof RowOf<T> = KeysWith<T, "key"> & keyof RowOf<T>> =
  true extends IsUnion<Keys> ? Pick<RowOf<T>, Keys> : RowOf<T>[Keys];

/** Finishes the select of all of `T`'s columns. */
export type SelectCompleter<T extends Table, Row> = (
  query: Select<RowOf<T>, [AllColumns<T[ColumnKey<T>]>], never>,
) => Query<Row>;

/** The usual statements on one table. */
export interface Mapper<T extends Table> {
  /** Gives the rows that the completed select finds. */
  select<Row = RowOf<T>>(completer: SelectCompleter<T, Row>, options?: CallOptions): Promise<Row[]>;
  /** Gives the row that it finds, or `undefined`. A second row is a `ResultError`. */
  selectOne<Row = RowOf<T>>(completer: SelectCompleter<T, Row>, options?: CallOptions): Promise<Row | undefined>;
  /** Gives each different row that it finds, once. */
  selectDistinct<Row = RowOf<T>>(completer: SelectCompleter<T, Row>, options?: CallOptions): Promise<Row[]>;
  /** Gives the completed count. */
  count(completer: (query: Count) => Query, options?: CallOptions): Promise<number>;
  /** Runs the completed update, and gives the number of rows matched. */
  update(completer: (statement: Update<T, never>) => Update<T>, options?: CallOptions): Promise<number>;
  /** Runs the completed delete, and gives the number of rows. */
  delete(completer: (statement: Delete<never>) => Delete, options?: CallOptions): Promise<number>;
  /** Inserts a record, and gives the row as stored. */
  insert(record: InsertOf<T>, options?: CallOptions): Promise<RowOf<T>>;
  /** Inserts records, all or none, and gives the rows as stored, in record order. */
  insertMultiple(records: readonly InsertOf<T>[], options?: CallOptions): Promise<RowOf<T>[]>;
  /** Gives the row with this key, or `undefined`. */
  selectByPrimaryKey(key: PrimaryKeyOf<T>, options?: CallOptions): Promise<RowOf<T> | undefined>;
  /** Changes the row with this key, skipping `undefined` and writing `null`. Gives the number of rows matched. */
  updateByPrimaryKey(key: PrimaryKeyOf<T>, changes: Changes<T>, options?: CallOptions): Promise<number>;
  /** Deletes the row with this key, and gives the number of rows. */
  deleteByPrimaryKey(key: PrimaryKeyOf<T>, options?: CallOptions): Promise<number>;
}

/** The completer that leaves every row in. */
export function allRows<Statement extends object>(statement: Statement): Statement {
  return (statement as { allRows?(): Statement }).allRows?.() ?? statement;
}

/** Gives the completer that leaves every row in, sorted by `keys`. */
export function allRowsOrderedBy(...keys: SortKey[]): <Statement extends { orderBy(...keys: SortKey[]): Statement }>(
  statement: Statement,
) => Statement {
  return (statement) => allRows(statement).orderBy(...keys);
}

function isKey(column: Expression, value: unknown): CriterionModel {
  // The table's `id`, given in place of a row's, would match every row.
  if (value instanceof Part) throw unfit(column._label, "a value", value);
  return compare(column, isEqualTo(value as never));
}

/** The criterion for the row of `table` with this primary key. */
function byKey(table: Table, key: unknown): Criterion {
  const relation = relationOf(table), columns = primaryKeyOf(relation);
  if (!columns.length) {
    throw new InvalidSqlError(`Table "${relation.label}" has no primary key: declare its primaryKey()`);
  }
  if (columns.length === 1) return isKey(columns[0]!, key);
  if (typeof key !== "object" || !key) {
    throw unfit(`the key of table "${relation.label}"`, "an object of its parts", key);
  }
  return joinAll("and", columns.map((column) => isKey(column, (key as Record<string, unknown>)[column.key])));
}

/** Inserts records and reads them back by key, for a server that has no RETURNING. */
function insertThenRead(db: Database, model: InsertModel, options: CallOptions | undefined): Promise<unknown[]> {
  const { table, columns, _relation: relation } = model, key = primaryKeyOf(relation);
  return db.transaction(async (tx) => {
    const { generatedKeys } = await tx.execute(model), rows = [];
    for (const [i, cells] of model.rows.entries()) {
      const parts = key.map((part) => {
        const given = cells[columns.indexOf(part)];
        return [part.key, part._definition.generated ? generatedKeys[i] ?? given : given];
      });
      const criterion = byKey(table, parts.length > 1 ? Object.fromEntries(parts) : parts[0]?.[1]);
      rows.push(await tx.selectOne(select(...relation.columns).from(table).where(criterion)));
    }
    return rows;
  }, options);
}

/**
 * Gives the usual statements on `table`. Every select, count, update and delete is also restricted by `scope`, which no
 * completer can escape. Inserts are not checked against it.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 * import { allRows, database, integer, mapper, sql, sqliteDriver, table, text } from "@dynamic-sql/core";
 *
 * const db = database(sqliteDriver(new DatabaseSync(":memory:")));
 * await db.execute(sql`create table pet (id integer primary key, name text)`);
 * const pets = mapper(db, table("pet", { id: integer().primaryKey().generated(), name: text() }));
 *
 * assertEquals(await pets.insert({ name: "Rex" }), { id: 1, name: "Rex" });
 * await pets.updateByPrimaryKey(1, { name: "Max" });
 * assertEquals(await pets.select(allRows), [{ id: 1, name: "Max" }]);
 * ```
 */
export function mapper<T extends Table>(
  db: Database,
  table: T,
  options: { readonly scope?: Criterion } = {},
): Mapper<T> {
  const session = sessionOf(db), relation = relationOf(table), all = table.allColumns() as AllColumns<Expression>;
  // A scope that is there but undefined is a mistake that would expose every row.
  const scope = Object.keys(options).length
    ? underSettingsOf(expectCriterion(options.scope), session.setup.strategy)
    : undefined;

  /** The completed statement's model. The scope comes last and on its own, so that no `or` can reach past it. */
  function complete<Start>(start: Start, completer: (start: Start) => unknown): never {
    if (typeof completer !== "function") throw misplaced("a completer, such as allRows", completer);
    const completed = completer(start), model = modelOf(completed);
    if (!(model instanceof FilteredModel && model instanceof modelOf(start)!.constructor)) {
      throw misplaced("the completer to return its statement", completed);
    }
    if (!scope) return model as never;
    let first = completed as { _previous?: unknown } | undefined;
    while (first && first !== start) first = first._previous as typeof first;
    if (!first || model instanceof SelectModel && model.arms.length) {
      throw new InvalidSqlError(
        `Cannot keep the scope of table "${relation.label}": extend the given statement, with no union`,
      );
    }
    return model._with({ where: [...model.where, restriction("scope", scope)] }) as never;
  }

  const self: Mapper<T> = {
    select: async (completer, options) =>
      await db.selectMany(complete(select(all).from(table) as never, completer), options),
    selectOne: async (completer, options) =>
      await db.selectOne(complete(select(all).from(table) as never, completer), options),
    selectDistinct: async (completer, options) =>
      await db.selectMany(complete(selectDistinct(all).from(table) as never, completer), options),
    count: async (completer, options) => await db.count(complete(countFrom(table), completer), options),
    update: async (completer, options) => (await db.execute(complete(update(table), completer), options)).rowsAffected,
    delete: async (completer, options) =>
      (await db.execute(complete(deleteFrom(table), completer), options)).rowsAffected,
    insert: async (record, options) => (await self.insertMultiple([record], options))[0]!,
    async insertMultiple(records, options): Promise<RowOf<T>[]> {
      if (!Array.isArray(records)) throw unfit("the records to insert", "an array", records);
      if (!records.length) return [];
      const model = insertInto(table).values(records as never).build();
      const able = hasReturning(session, options?.signal);
      if (able !== true && !await able) return await insertThenRead(db, model, options) as RowOf<T>[];
      return (await runInsert(session, model._with({ returning: [all] }), false, options?.signal)).rows as RowOf<T>[];
    },
    selectByPrimaryKey: (key, options) => self.selectOne((query) => query.where(byKey(table, key)), options),
    updateByPrimaryKey: (key, changes, options) => self.update((u) => u.set(changes).where(byKey(table, key)), options),
    deleteByPrimaryKey: (key, options) => self.delete((statement) => statement.where(byKey(table, key)), options),
  };
  return self;
}
