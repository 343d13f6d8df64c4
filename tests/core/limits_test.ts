import { test } from "node:test";
import { assert, assertEquals, assertGreater, assertThrows } from "@std/assert";
import {
  add,
  allOf,
  association,
  caseOf,
  caseWhen,
  cte,
  exists,
  type Expression,
  firstOf,
  group,
  insertBatch,
  insertInto,
  insertMultiple,
  integer,
  isEqualTo,
  isIn,
  isInWhenPresent,
  isNull,
  jdbcStrategy,
  json,
  LimitExceededError,
  lower,
  mysqlStrategy,
  not,
  or,
  postgresStrategy,
  type Select,
  select,
  type SelectItem,
  sql,
  type SqlColumn,
  sqliteStrategy,
  subQuery,
  type Table,
  table,
  update,
  value,
  withConfiguration,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertPlain, assertRefused, assertWhere, type Renders } from "../support/plain.ts";

const MANY = 200_000;
const ids = select(book.id).from(book), noGenre = group(book.genre, isNull());
const numbers = (length: number) => Array.from({ length }, (_, i) => i);

/** `step` applied `times` over. */
function repeat<T>(times: number, start: T, step: (inner: T, i: number) => T): T {
  for (let i = 0; i < times; i++) start = step(start, i);
  return start;
}

test("maxParameters defaults to the dialect's own", () => {
  for (
    const [strategy, most] of [[postgresStrategy, 65_535], [mysqlStrategy, 65_535], [sqliteStrategy, 32_766]] as const
  ) {
    const full = ids.where(book.id, isIn(numbers(most)));
    assertEquals(full.render(strategy).values.length, most);
    assertThrows(() => full.limit(1).render(strategy), LimitExceededError, "maxParameters");
    assertEquals(
      full.limit(1).render(withConfiguration(strategy, { maxParameters: most + 1 })).values.length,
      most + 1,
    );
  }
});

test("maxParameters counts the values of subqueries and records, and those of a batch record by record", () => {
  const two = { maxParameters: 2 }, inner = ids.where(book.id, isIn(1, 2));
  assertEquals(inner.configureStatement(two).render(jdbcStrategy).values, [1, 2]);
  assertRefused(() => ids.where(book.id, isEqualTo(0)).or(exists(inner)).configureStatement(two), LimitExceededError);
  assertRefused(
    () => insertMultiple([1, 2, 3]).into(book).map(book.id).toRow().configureStatement(two),
    LimitExceededError,
  );
  assertEquals(
    insertBatch([1, 2, 3]).into(book).map(book.id).toRow().configureStatement(two).render(jdbcStrategy).batch.length,
    3,
  );
});

type Ids = Select<{ id: number }>;

const readFrom = (source: Table & { id: SqlColumn<number> }) => select(source.id).from(source) as Select as Ids;

/** For each way of nesting, the statement that does it `times` over. */
const NESTINGS: Record<string, (times: number) => Renders> = {
  not: (times) => ids.where(repeat(times, noGenre, (inner) => not(inner))),
  groups: (times) => ids.where(repeat(times, noGenre, (inner) => group(noGenre, or(inner)))),
  allOf: (times) => ids.where(repeat(times, noGenre, (inner) => allOf(inner, noGenre))),
  firstOf: (times) => ids.where(repeat(times, noGenre, (inner) => firstOf(inner))),
  arithmetic: (times) => select(repeat<Expression<number>>(times, book.id, (inner) => add(inner, 1))).from(book),
  CASE: (times) =>
    select(repeat<Expression<number>>(times, book.id, (inner) => caseWhen(noGenre).then(inner).end())).from(book),
  fragments: (times) => repeat(times, sql`1`, (inner) => sql`(${inner})`),
  exists: (times) => repeat(times, ids, (inner) => ids.where(exists(inner))),
  subQuery: (times) => repeat<Select>(times, ids, (inner) => select(subQuery(inner))),
  "selects in FROM": (times) => repeat<Ids>(times, ids, (inner) => select(book.id).from(inner, "x") as Ids),
  "derived tables": (times) => repeat<Ids>(times, ids, (inner) => readFrom(inner.as("x"))),
  ctes: (times) => repeat<Ids>(times, ids, (inner, i) => readFrom(cte(`c${i}`, inner))),
  "right arms": (times) => repeat<Ids>(times, ids, (inner) => ids.union(inner)),
  "paged unions": (times) => repeat<Select>(times, ids, (inner) => inner.union(ids).limit(1)),
  associations: (times) =>
    select(book.id, repeat<SelectItem>(times, book.title, (inner) => association("a", book.id, inner))).from(book),
  JSON: (times) => update(table("t", { body: json() })).set({ body: repeat<unknown>(times, 1, (inner) => [inner]) }),
};

for (const [name, nest] of Object.entries(NESTINGS)) {
  test(`nesting ${name} renders 150 deep, and is a LimitExceededError far deeper`, () => {
    for (const strategy of [jdbcStrategy, postgresStrategy]) {
      assertGreater(nest(150).render(strategy).sql.length, 0);
      assertThrows(() => nest(name === "not" ? 100_000 : 20_000).render(strategy), LimitExceededError);
    }
  });
}

test("the depth limit is about 500, and counts depth rather than size", () => {
  assertPlain(NESTINGS.not!(490), `select id from book where ${"not ".repeat(490)}genre is null`);
  assertRefused(() => NESTINGS.not!(501), LimitExceededError, "500");
  const wide = repeat(2000, ids, (query) => query.or(not(exists(ids.where(firstOf(sql`${lower(book.title)}`))))));
  assertEquals(wide.render(jdbcStrategy).sql.split(" or ").length, 2000);
});

test("a list of 200,000 items overflows no stack", () => {
  const list = isInWhenPresent(new Set(numbers(MANY))).filter((n) => n >= 0).map((n) => n + 1);
  const { sql, values, parameters } = ids.where(book.id, list).render(jdbcStrategy);
  assert(sql === `select id from book where id in (${"?,".repeat(MANY - 1)}?)`);
  assertEquals([values.length, values.at(-1), parameters[`p${MANY}`]], [MANY, MANY, MANY]);
});

test("200,000 inserted rows overflow no stack", () => {
  const records = numbers(MANY).map((id) => ({ id })),
    t = table("t", { id: integer(), n: integer().withDefault(() => 7) });
  for (const statement of [insertInto(t).values(records), insertMultiple(records).into(t).withMappedColumn(t.id)]) {
    const { sql, values } = statement.render(jdbcStrategy);
    assert(sql === `insert into t (id, n) values ${"(?, ?), ".repeat(MANY - 1)}(?, ?)`);
    assertEquals(values.slice(-2), [MANY - 1, 7]);
  }
  assertEquals(insertBatch(records).into(t).withMappedColumn(t.id).render(jdbcStrategy).batch.at(-1)!.values, [
    MANY - 1,
    7,
  ]);
});

const CHAINS: [string, string, (query: Select, i: number) => Select][] = [
  ["or", " or id = ?", (query, i) => query.or(book.id, isEqualTo(i))],
  ["where", " and id = ?", (query, i) => query.where(book.id, isEqualTo(i))],
  ["union", " union select ?", (query, i) => query.union(select(value(i)))],
];

for (const [name, text, step] of CHAINS) {
  test(`200,000 chained ${name} calls overflow no stack`, () => {
    const { sql, values } = repeat<Select>(MANY, ids.where(noGenre), step).render(jdbcStrategy);
    assert(sql === "select id from book where genre is null" + text.repeat(MANY));
    assertEquals([values.length, values[0], values.at(-1)], [MANY, 0, MANY - 1]);
  });
}

test("a long chain of maps or of CASE branches is not nesting", () => {
  assertWhere(
    group(book.id, repeat(MANY, isEqualTo<number>(0), (condition) => condition.map((n) => n + 1))),
    "id = ?",
    [MANY],
  );
  const branches = repeat(
    20_000,
    caseOf(book.id).when(-1).then<number>(0),
    (earlier, i) => earlier.when(i).then<number>(i),
  );
  assertEquals(select(branches.end()).from(book).render(jdbcStrategy).values.length, 40_002);
});
