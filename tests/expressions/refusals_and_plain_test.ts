import { test } from "node:test";
import { assertEquals, assertThrows } from "@std/assert";
import {
  abs,
  add,
  array,
  arrayAgg,
  constant,
  count,
  countFrom,
  date,
  dateAdd,
  dateDiff,
  datePart,
  dateTrunc,
  defineFunction,
  divide,
  greatest,
  group,
  hasAll,
  hasAllWhenPresent,
  hasAny,
  hasAnyWhenPresent,
  hasKey,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isEqualToWhenPresent,
  isIn,
  isLessThan,
  isNotBlank,
  isNull,
  json,
  jsonGet,
  jsonRemove,
  jsonSet,
  jsonValue,
  length,
  mysqlStrategy,
  now,
  ntile,
  nullIf,
  postgresStrategy,
  round,
  select,
  sql,
  sqliteStrategy,
  stringAgg,
  subtract,
  sum,
  table,
  text,
  timestamp,
  trim,
  tuple,
  UnsupportedFeatureError,
  whether,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertDrops, assertItem, assertPlain, assertRefused, assertWhere, untyped } from "../support/plain.ts";

const event = table("event", { at: timestamp(), day: date(), body: json(), tags: array(text()) });

test("plain strategies write standard SQL", () => {
  assertItem(whether(book.pages, isLessThan(9)), "case when pages < ? then true else false end", [9]);
  assertItem(sum(book.pages, isLessThan(9)), "sum(case when pages < ? then 1 else 0 end)", [9]);
  assertItem(count().filterWhere(book.genre, isNull()), "count(*) filter (where genre is null)");
  assertItem(stringAgg(book.title, ";", { orderBy: book.id }), "listagg(title, ?) within group (order by id)", [";"]);
  assertItem(greatest(book.pages, 1), "greatest(pages, ?)", [1]);
  assertItem(nullIf(book.pages, 0), "nullif(pages, ?)", [0]);
  assertItem(round(book.price, 1), "round(price, 1)");
  assertItem(length(trim(book.title)), "char_length(trim(title))");
  assertItem(subtract(10, book.pages, constant("1.0")), "(? - pages - 1.0)", [10]);
  assertItem(ntile(4), "ntile(4) over ()");
  assertItem(dateAdd(now(), 2, "week"), "(current_timestamp + ? * interval '7' day)", [2]);
  assertItem(defineFunction("util.slug", text())(book.title, 3), "util.slug(title, ?)", [3]);
});

test("plain strategies refuse what has no standard form", () => {
  const refused = [
    dateTrunc(event.at, "day"),
    dateDiff(event.at, now(), "day"),
    jsonGet(event.body, ["a"]),
    jsonRemove(event.body, ["a"]),
    arrayAgg(event.day),
    whether(event.tags, hasAny("a")),
    whether(event.body, hasKey("a")),
  ];
  for (const item of refused) assertRefused(() => select(item).from(event), UnsupportedFeatureError, "strategy");
});

test("a bad unit, zone, path, option or function name is refused when it is given", () => {
  const values = [
    () => dateAdd(event.at, 1, untyped("day'; --")),
    () => dateAdd(event.at, 1.5, "day"),
    () => dateAdd(event.day, 1, untyped("hour")),
    () => dateDiff(event.at, now(), untyped("month")),
    () => dateTrunc(event.at, untyped("constructor")),
    () => datePart(event.day, untyped("second")),
    ...["UTC'", "+09:00", "CET", "Mars/Olympus", "", 9].map((zone) => () =>
      datePart(event.at, "day", { timeZone: untyped(zone) })
    ),
    () => dateTrunc(event.at, "day", untyped({ timezone: "Asia/Tokyo" })),
    ...["a.b", [-1], [0.5], [null], ["\0"], new Array(1)].map((path) => () => jsonGet(event.body, untyped(path))),
    () => jsonSet(event.body, [], 1),
    () => jsonSet(event.body, ["a"], undefined),
    () => round(book.price, untyped("1")),
    () => ntile(0),
    () => stringAgg(book.title, untyped(book.title)),
    () => arrayAgg(book.title, untyped({ order: book.id })),
    () => nullIf(book.pages, untyped(null)),
  ];
  for (const make of values) assertThrows(make, InvalidValueError);

  const statements = [
    ...["f(); --", "a b", "a.b.c", ""].map((name) => () => defineFunction(name, text())),
    () => dateAdd(book.title, 1, "day"),
    () => dateAdd(event.at, divide(book.pages, 2), "day"),
    () => jsonGet(book.title, []),
    () => jsonValue(event.body, [], date()),
    () => arrayAgg(event.body),
    () => abs(book.title),
    () => add(untyped(1), 2),
    () => sum(book.pages, untyped("> 1")),
  ];
  for (const make of statements) assertThrows(make, InvalidSqlError);
});

test("a key that is more than a word, and a separator, are bound", () => {
  const hostile = "'); drop table event; --";
  const items = [
    jsonGet(event.body, [hostile]),
    jsonRemove(event.body, [hostile]),
    whether(event.body, hasKey(hostile)),
    stringAgg(event.day, hostile),
  ];
  for (const strategy of [postgresStrategy, mysqlStrategy, sqliteStrategy]) {
    assertEquals(select(...items).from(event).render(strategy).sql.includes("drop"), false);
  }
});

test("whether and sum refuse a criterion that drops", () => {
  const dropped = isEqualToWhenPresent<number | null>(null);
  for (const item of [whether(book.pages, dropped), sum(book.pages, dropped)]) {
    assertRefused(() => select(item).from(book), InvalidSqlError, "dropped");
  }
});

test("the lists of hasAll and hasAny follow the rules of isIn, and are bound as one value", () => {
  const render = (condition: never, emptyList?: "logical") =>
    countFrom(event).whereWhenPresent(event.tags, condition).configureStatement({ emptyList }).render(postgresStrategy);
  const where = (condition: unknown, emptyList?: "logical") =>
    render(untyped(condition), emptyList).sql.split(" where ")[1];
  assertEquals(render(untyped(hasAny("a ", "", "b").filter(isNotBlank).map((tag) => tag.trim()))).values, [
    '{"a","b"}',
  ]);
  assertEquals(
    [hasAllWhenPresent(null), hasAnyWhenPresent([undefined]), hasAll("").filter(isNotBlank)].map((each) => where(each)),
    [undefined, undefined, undefined],
  );
  assertEquals([where(hasAll([]), "logical"), where(hasAny([]), "logical")], ["1 = 1", "1 = 0"]);
  assertThrows(() => where(hasAll([])), InvalidSqlError, "empty");
  assertThrows(() => where(hasAll([null])), InvalidValueError, "null");
  assertThrows(() => where(hasAll(1)), InvalidValueError, "string");
  assertDrops(group(event.body, hasKey("").filter(isNotBlank)));
});

test("a tuple takes only comparisons and lists, of its own length", () => {
  const pair = tuple(book.id, book.title),
    where = (condition: unknown) => () => countFrom(book).where(pair, untyped(condition));
  assertWhere(group(pair, isLessThan([1, "a"])), "(id, title) < (?, ?)", [1, "a"]);
  assertRefused(where(isEqualTo([1])), InvalidValueError, "2 values");
  assertRefused(where(isIn([1, "a"])), InvalidValueError, "array of such arrays");
  assertRefused(where(isEqualTo([1, null])), InvalidValueError, "null");
  assertRefused(where(isIn(select(book.id).from(book))), InvalidSqlError, "2 columns");
  assertRefused(where(isNull()), InvalidSqlError, "tuple");
  assertRefused(() => select(pair).from(book), InvalidSqlError, "tuple");
});

test("sql.join binds values, and takes only a fragment as its separator", () => {
  assertPlain(sql`select ${sql.join([1, sql`2`, constant(3)])}`, "select ?, 2, 3", [1]);
  assertPlain(sql`select ${sql.join([1, 2], sql` + ${9} * `)}`, "select ? + ? * ?", [1, 9, 2]);
  assertPlain(sql`select ${sql.join([constant(1), constant(-1)], sql`-`)}`, "select 1- -1");
  assertThrows(() => sql.join([1, 2], untyped(" or ")), InvalidSqlError, "separator");
  assertThrows(() => sql.join([]), InvalidSqlError, "no parts");
});
