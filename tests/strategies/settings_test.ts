import { test } from "node:test";
import { assertEquals, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
import {
  countFrom,
  cte,
  deleteFrom,
  exists,
  insertInto,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isIn,
  jdbcStrategy,
  mybatis3Strategy,
  mysqlStrategy,
  NonRenderingWhereClauseError,
  postgresStrategy,
  select,
  type Settings,
  springBatchPagingStrategy,
  springStrategy,
  sqliteStrategy,
  update,
  withConfiguration,
  withPlaceholder,
} from "../../mod.ts";
import { author, book } from "../support/bookshop.ts";
import { assertPlain, assertRefused, type Renders, untyped } from "../support/plain.ts";

const BOOKS = "select count(*) from book";
const noIds = countFrom(book).where(book.id, isIn([]));
const lenient = withConfiguration(jdbcStrategy, { emptyList: "drop", nonRenderingWhereClauseAllowed: true });

test("withConfiguration gives a strategy with settings, and leaves the original as it was", () => {
  assertEquals(noIds.render(lenient).sql, BOOKS);
  assertRefused(() => noIds, InvalidSqlError);
});

test("withConfiguration keeps the dialect and the placeholders of any strategy", () => {
  const query = select(book.id).from(book).where(book.id, isEqualTo(1)).limit(2);
  for (
    const strategy of [
      postgresStrategy,
      mysqlStrategy,
      sqliteStrategy,
      mybatis3Strategy,
      springStrategy,
      springBatchPagingStrategy,
      () => "%s",
    ]
  ) {
    const configured = withConfiguration(strategy, { emptyList: "logical" });
    assertEquals(query.render(configured), query.render(strategy));
    assertMatch(noIds.render(configured).sql, / where 1 = 0$/);
  }
});

test("withConfiguration adds to a strategy's settings, key by key", () => {
  assertEquals(noIds.render(withConfiguration(lenient, { strictWrites: true })).sql, BOOKS);
  assertThrows(
    () => noIds.render(withConfiguration(lenient, { nonRenderingWhereClauseAllowed: false })),
    NonRenderingWhereClauseError,
  );
});

test("withPlaceholder keeps a strategy's settings", () => {
  assertEquals(
    noIds.or(book.id, isEqualTo(1)).render(withPlaceholder(lenient, () => "%s")).sql,
    `${BOOKS} where id = %s`,
  );
});

test("a statement's settings beat the strategy's, key by key", () => {
  assertEquals(noIds.configureStatement({ emptyList: "logical" }).render(lenient).sql, `${BOOKS} where 1 = 0`);
  assertThrows(
    () => noIds.configureStatement({ nonRenderingWhereClauseAllowed: false }).render(lenient),
    NonRenderingWhereClauseError,
  );
  const strict = withConfiguration(jdbcStrategy, { strictWrites: true });
  assertEquals(deleteFrom(book).configureStatement({ strictWrites: false }).render(strict).sql, "delete from book");
});

test("configureStatement calls add up, and the later one wins", () => {
  const first = noIds.configureStatement({ emptyList: "logical", nonRenderingWhereClauseAllowed: true });
  assertPlain(first.configureStatement({ emptyList: "drop" }), BOOKS);
  assertPlain(first, `${BOOKS} where 1 = 0`);
});

test("an undefined setting is one that is not given", () => {
  assertEquals(
    noIds.configureStatement({ emptyList: undefined }).render(withConfiguration(lenient, { emptyList: undefined })).sql,
    BOOKS,
  );
});

test("only the outermost statement's settings count", () => {
  const inner = select(book.id).from(book).where(book.id, isIn([])), authors = select(author.id).from(author);
  const holders: ((query: typeof inner) => Renders & { configureStatement(settings: Settings): Renders })[] = [
    (query) => authors.where(author.id, isIn(query)),
    (query) => authors.where(exists(query.build())),
    (query) => authors.union(query),
    (query) => countFrom(query, "x"),
    (query) => countFrom(query.as("x")),
    (query) => countFrom(cte("x", query)),
    (query) => update(author).set({ born: query }),
    (query) => insertInto(author).withColumnList(author.id).withSelectStatement(query),
  ];
  for (const hold of holders) {
    assertRefused(() => hold(inner.configureStatement({ emptyList: "logical" })), InvalidSqlError, "emptyList");
    const outer = hold(inner.configureStatement({ emptyList: "error" })).configureStatement({ emptyList: "logical" });
    assertStringIncludes(outer.render(jdbcStrategy).sql, "where 1 = 0");
  }
});

test("settings given before a union hold for the whole of it", () => {
  const ids = select(book.id).from(book),
    statement = ids.configureStatement({ emptyList: "logical" }).union(ids.where(book.id, isIn([])));
  assertPlain(statement, "select id from book union select id from book where 1 = 0");
});

test("a misspelt setting, or a value of the wrong kind, is refused by name", () => {
  const wrong = [
    ["strictwrites", true],
    ["strictWrites", "true"],
    ["nonRenderingWhereClauseAllowed", "false"],
    ["nonRenderingWhereClauseAllowed", null],
    ["emptyList", "ignore"],
    ["maxParameters", -1],
    ["maxParameters", 1.5],
    ["maxParameters", NaN],
    ["maxParameters", "9"],
  ] as const;
  for (const [key, given] of wrong) {
    assertThrows(() => noIds.configureStatement(untyped({ [key]: given })), InvalidValueError, key);
    assertThrows(() => withConfiguration(jdbcStrategy, untyped({ [key]: given })), InvalidValueError, key);
  }
  for (const settings of [undefined, null, "strictWrites", true]) {
    assertThrows(() => noIds.configureStatement(untyped(settings)), InvalidValueError);
  }
});
