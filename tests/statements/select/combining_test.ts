import { test } from "node:test";
import { assertEquals } from "@std/assert";
import {
  add,
  constant,
  countFrom,
  cte,
  deleteFrom,
  DuplicateTableAliasError,
  group,
  insertInto,
  InvalidSqlError,
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  isNull,
  jdbcStrategy,
  recursiveCte,
  select,
  sortColumn,
  update,
  value,
} from "../../../mod.ts";
import { author, book, review } from "../../support/bookshop.ts";
import { assertPlain, assertRefused, untyped } from "../../support/plain.ts";

const a = select(author.id).from(author), b = select(book.id).from(book), r = select(review.id).from(review);
const [A, B, R] = ["select id from author", "select id from book", "select id from review"];

test("union, unionAll, intersect and except chain", () => {
  assertPlain(a.union(b).unionAll(r), `${A} union ${B} union all ${R}`);
  assertPlain(a.intersect(b).except(r), `${A} intersect ${B} except ${R}`);
});

test("set operators apply left to right, though SQL binds intersect first", () => {
  assertPlain(a.union(b).intersect(r), `(${A} union ${B}) intersect ${R}`);
  assertPlain(a.except(b).intersect(r).intersect(a), `(${A} except ${B}) intersect ${R} intersect ${A}`);
  assertPlain(a.except(b.union(r)), `${A} except (${B} union ${R})`);
});

test("an arm keeps its own order and limit, and later ones apply to the whole", () => {
  assertPlain(a.orderBy(author.born).limit(1).union(b.limit(2)), `(${A} order by born limit ?) union (${B} limit ?)`, [
    1,
    2,
  ]);
  assertPlain(a.union(b).orderBy(author.id.descending()).limit(3), `${A} union ${B} order by id DESC limit ?`, [3]);
  assertPlain(
    a.union(b.limit(2)).orderBy(sortColumn("id")).limit(3),
    `(${A}) union (${B} limit ?) order by id limit ?`,
    [2, 3],
  );
});

test("a union's limit stays with it when another arm follows", () => {
  assertPlain(a.union(b).limit(3).unionAll(r), `(${A} union ${B} limit ?) union all (${R})`, [3]);
});

test("each arm has its own tables, so one table may stand in several", () => {
  assertPlain(
    select(book.id).from(book, "x").where(book.id, isEqualTo(1)).union(b.where(book.id, isEqualTo(2))),
    `select x.id from book x where x.id = ? union ${B} where id = ?`,
    [1, 2],
  );
});

test("a union is a subquery like any other", () => {
  const ids = a.union(b).as("ids");
  assertPlain(select(ids.id).from(ids), `select ids.id from (${A} union ${B}) ids`);
  assertPlain(r.where(review.id, isIn(a.union(b))), `${R} where id in (${A} union ${B})`);
});

test("a union refuses arms of different widths, and what is no select", () => {
  for (const arm of [select(book.id, book.pages).from(book), select(book.allColumns()).from(book), book, "select 1"]) {
    assertRefused(() => a.union(untyped(arm)), InvalidSqlError);
  }
});

test("a union refuses a clause that it cannot hold, rather than lose it", () => {
  const both = a.union(b), test = group(book.id, isNull());
  const uses = [
    () => both.where(test),
    () => both.and(test),
    () => both.having(test),
    () => both.groupBy(book.id),
    () => both.crossJoin(review),
    () => both.orderBy(author.born),
  ];
  for (const use of uses) {
    assertRefused(use, InvalidSqlError);
    assertRefused(() => use().union(r), InvalidSqlError);
  }
});

test("cte writes its own WITH clause, and its values come first", () => {
  const long = cte("long_books", select(book.id, book.authorId).from(book).where(book.pages, isGreaterThan(500)));
  assertPlain(
    select(value(1).as("one"), long.authorId).from(long).where(long.id, isLessThan(2)),
    "with long_books as (select id, author_id from book where pages > ?) select ? as one, author_id from long_books where id < ?",
    [500, 1, 2],
  );
});

test("a cte is declared once, after those that it reads", () => {
  const first = cte("one", b), second = cte("two", select(first.id).from(first)), again = first.withAlias("again");
  assertPlain(
    select(second.id).from(second).crossJoin(first).crossJoin(again),
    `with one as (${B}), two as (select id from one) select two.id from two cross join one cross join one again`,
  );
});

test("a cte that only a later arm reads is declared before the union", () => {
  const ids = cte("ids", b);
  assertPlain(a.union(select(ids.id).from(ids)), `with ids as (${B}) ${A} union select id from ids`);
});

test("a cte that only a subquery reads is still declared, in a write too", () => {
  const ids = cte("ids", b), reading = select(ids.id).from(ids);
  for (
    const statement of [
      r.where(review.id, isIn(reading)),
      deleteFrom(review).where(review.id, isIn(reading)),
      insertInto(review).withColumnList(review.id).withSelectStatement(reading),
    ]
  ) {
    assertEquals(statement.render(jdbcStrategy).sql.split(`with ids as (${B})`).length, 2);
  }
});

test("two ctes with one name are refused", () => {
  assertRefused(() => countFrom(cte("ids", a), "x").crossJoin(cte("ids", b), "y"), DuplicateTableAliasError, "ids");
});

test("recursiveCte joins its base and its step with union all", () => {
  const up = recursiveCte(
    "up",
    select(constant(1).as("n")),
    (self) => select(add(self.n, 1)).from(self).where(self.n, isLessThan(5)),
  );
  assertPlain(
    select(up.n).from(up),
    "with recursive up as (select 1 as n union all select (n + ?) from up where n < ?) select n from up",
    [1, 5],
  );
});

test("a cte or a derived table cannot be written to", () => {
  for (const query of [cte("ids", b), b.as("ids")]) {
    assertRefused(() => deleteFrom(query), InvalidSqlError, "ids");
    assertRefused(() => update(query).set({ id: 1 }), InvalidSqlError, "ids");
    assertRefused(() => insertInto(query).values({ id: 1 }), InvalidSqlError, "ids");
  }
});
