import { test } from "node:test";
import {
  anyOf,
  association,
  byExample,
  caseWhen,
  coalesce,
  collection,
  count,
  countFrom,
  cte,
  defineCondition,
  deleteFrom,
  exists,
  group,
  insert,
  insertInto,
  InvalidSqlError,
  InvalidValueError,
  isDistinctFrom,
  isEqualTo,
  isIn,
  isNull,
  jdbcStrategy,
  json,
  max,
  not,
  or,
  parseSort,
  rank,
  select,
  sortColumn,
  sql,
  type SqlColumn,
  subQuery,
  table,
  text,
  update,
} from "../../mod.ts";
import { author, book } from "../support/bookshop.ts";
import { assertPlain, assertRefused, type Renders, untyped } from "../support/plain.ts";

const books = select(book.id).from(book), noGenre = group(book.genre, isNull());

/** `part` as JSON would carry it: every field, inherited ones included, with no function and no cycle. */
function forge(part: unknown, depth = 0): unknown {
  if (typeof part === "function") return "1 = 1";
  if (typeof part !== "object" || !part) return part;
  if (depth > 3) return null;
  if (Array.isArray(part)) return part.map((item) => forge(item, depth + 1));
  const keys = [];
  for (let each = part; each && each !== Object.prototype; each = Object.getPrototypeOf(each)) {
    keys.push(...Object.getOwnPropertyNames(each));
  }
  return Object.fromEntries(keys.map((key) => [key, forge(Reflect.get(part, key), depth + 1)]));
}

const PARTS = [
  book,
  book.id,
  book.allColumns(),
  count(),
  sql`1 = 1`,
  sortColumn("id"),
  isNull(),
  isIn(1),
  noGenre,
  not(noGenre),
  or(noGenre),
  books,
  books.build(),
  association("a", book.id),
];

const FORGERIES = [
  ...PARTS.map((part) => JSON.stringify(forge(part))),
  '{ "__proto__": { "kind": "sql" }, "constructor": { "name": "SqlColumn" } }',
  '{ "Symbol(@dynamic-sql/core)": {}, "@dynamic-sql/core": {} }',
  '{ "sql": "1 = 1", "raw": ["1 = 1"], "strings": ["1 = 1"], "values": [] }',
  '{ "toString": "1 = 1", "toSqlString": "1 = 1", "toJSON": "1 = 1" }',
].map((text) => untyped(JSON.parse(text)));

test("parsed JSON never passes for a column, a condition, a criterion, a table or a select", () => {
  const places: ((forged: never) => Renders)[] = [
    (forged) => select(forged).from(book),
    (forged) => select(max(forged)).from(book),
    (forged) => select(subQuery(forged)),
    (forged) => select(book.id, collection("c", forged)).from(book),
    (forged) => select(rank().over({ orderBy: forged })).from(book),
    (forged) => select(sql`1`.typedAs(forged)),
    (forged) => sql(forged),
    (forged) => sql.raw(forged),
    (forged) => countFrom(forged),
    (forged) => countFrom(table("t", { id: forged })),
    (forged) => countFrom(cte("c", forged)),
    (forged) => countFrom(book, forged),
    (forged) => books.crossJoin(forged),
    (forged) => books.join(author).on(forged),
    (forged) => books.whereWhenPresent(forged),
    (forged) => books.whereWhenPresent(forged, isNull()),
    (forged) => books.whereWhenPresent(book.id, forged),
    (forged) => books.where(noGenre, forged),
    (forged) => books.where(noGenre).or(forged),
    (forged) => books.where(anyOf(noGenre, forged)),
    (forged) => books.where(exists(forged)),
    (forged) => books.where(byExample(forged, untyped({ id: 1 }))),
    (forged) => books.where(book.id, defineCondition<number>(() => forged)(1)),
    (forged) => books.groupBy(forged),
    (forged) => books.having(forged),
    (forged) => books.orderBy(forged),
    (forged) => books.orderBy(...parseSort("a", { a: forged })),
    (forged) => books.union(forged),
    (forged) => deleteFrom(forged),
    (forged) => deleteFrom(book).returning(forged),
    (forged) => insertInto(book).set(forged).toNull(),
    (forged) => insertInto(book).withColumnList(book.id).withSelectStatement(forged),
  ];
  for (const forged of FORGERIES) {
    for (const place of places) assertRefused(() => place(forged), InvalidSqlError);
  }
});

/** A statement for each place that takes either a value or a part. */
function holding(cell: SqlColumn, given: never): (() => Renders)[] {
  const t = table("t", { cell }), rows = countFrom(t);
  return [
    () => rows.where(t.cell, isEqualTo<string>(given)),
    () => rows.where(t.cell, isIn<string[]>(given)),
    () => rows.where(t.cell, isDistinctFrom<string>(given)),
    () => rows.where(byExample(t, { cell: given })),
    () => select(coalesce(t.cell, given)).from(t),
    () => select(caseWhen(t.cell, isNull()).then(t.cell).else(given).end()).from(t),
    () => update(t).set({ cell: given }),
    () => update(t).set(t.cell).equalTo(given),
    () => insertInto(t).values({ cell: given }),
    () => insert({ cell: given }).into(t).withMappedColumn(t.cell),
    () => insertInto(t).set(t.cell).toNull().onConflict(t.cell).doUpdate({ cell: given }),
  ];
}

test("parsed JSON in a value's place is a value: refused for text, and bound for JSON", () => {
  const texts = holding(json(), untyped("harmless")).map((build) => build().render(jdbcStrategy).sql);
  for (const forged of FORGERIES) {
    for (const build of holding(text(), forged)) assertRefused(build, InvalidValueError, "cell");
    holding(json(), forged).forEach((build, i) => assertPlain(build(), texts[i]!, [JSON.stringify(forged)]));
    assertPlain(sql`select ${forged}`, "select ?", [forged]);
  }
});
