import { InvalidSqlError } from "../core/errors.ts";
import type { Expression, SortKey } from "../core/expression.ts";
import { misplaced } from "../core/part.ts";
import type { Query } from "../core/query.ts";
import type { IsUnion } from "../core/tags.ts";
import { expectCriterion } from "../criteria/arguments.ts";
import type { Criterion } from "../criteria/predicate.ts";
import { relationOf } from "../schema/relation.ts";
import type { AllColumns, ColumnKey, InsertOf, KeysWith, RowOf, Table } from "../schema/table_types.ts";
import type { CallOptions } from "../sessions/abort.ts";
import type { Changes } from "../statements/assignments.ts";
import { FilteredModel } from "../statements/builder.ts";
import { type Delete, deleteFrom } from "../statements/change/delete.ts";
import { type Update, update } from "../statements/change/update.ts";
import { underSettingsOf } from "../statements/restrictions.ts";
import { type Count, countFrom } from "../statements/select/counts.ts";
import { SelectModel } from "../statements/select/model.ts";
import { type Select, select, selectDistinct } from "../statements/select/select.ts";
import { type Database, sessionOf } from "./database.ts";
import { insertRecord, insertRecords } from "./mapper_inserts.ts";
import { byKey } from "./primary_keys.ts";
import { modelOf } from "./reads.ts";
import { withScope } from "./scope.ts";
import { updateMany } from "./update_many.ts";

/** The primary key of `T`: its value or, when it has several columns, an object of them. */
export type PrimaryKeyOf<T extends Table, Keys extends keyof RowOf<T> = KeysWith<T, "key"> & keyof RowOf<T>> =
  true extends IsUnion<Keys> ? Pick<RowOf<T>, Keys> : RowOf<T>[Keys];

/** The primary key of a row of `T`, and new values for any of its other columns. */
export type KeyedChanges<T extends Table, Row = RowOf<T>> =
  & Readonly<Pick<Row, KeysWith<T, "key"> & keyof Row>>
  & { readonly [Key in keyof Row]?: Row[Key] | undefined };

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
  /** Inserts a record, and gives the row as the insert stored it, before any AFTER trigger. */
  insert(record: InsertOf<T>, options?: CallOptions): Promise<RowOf<T>>;
  /** Inserts records, all or none, and gives the rows as stored, in record order. */
  insertMultiple(records: readonly InsertOf<T>[], options?: CallOptions): Promise<RowOf<T>[]>;
  /** Gives the row with this key, or `undefined`. */
  selectByPrimaryKey(key: PrimaryKeyOf<T>, options?: CallOptions): Promise<RowOf<T> | undefined>;
  /** Changes the row with this key, skipping `undefined` and writing `null`. Gives the number of rows matched. */
  updateByPrimaryKey(key: PrimaryKeyOf<T>, changes: Changes<T>, options?: CallOptions): Promise<number>;
  /**
   * Changes the row with each record's primary key, skipping `undefined` and writing `null`. It changes all or none, in
   * a few statements, and gives the number of rows matched. One key twice is an `InvalidValueError`.
   */
  updateMany(records: readonly KeyedChanges<T>[], options?: CallOptions): Promise<number>;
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

  /** The completed statement's model, within the scope. */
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
    return withScope(model, scope) as never;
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
    insert: (record, options) => insertRecord(session, table, record, options?.signal) as Promise<RowOf<T>>,
    insertMultiple: (records, options) =>
      insertRecords(session, table, records, options?.signal) as Promise<RowOf<T>[]>,
    selectByPrimaryKey: (key, options) => self.selectOne((query) => query.where(byKey(relation, key)), options),
    updateByPrimaryKey: (key, changes, options) =>
      self.update((u) => u.set(changes).where(byKey(relation, key)), options),
    updateMany: (records, options) => updateMany(session, table, scope, records, options?.signal),
    deleteByPrimaryKey: (key, options) => self.delete((statement) => statement.where(byKey(relation, key)), options),
  };
  return self;
}
