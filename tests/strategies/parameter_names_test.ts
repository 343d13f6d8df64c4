import { test } from "node:test";
import { assertEquals, assertThrows } from "@std/assert";
import * as lib from "../../mod.ts";
import { book, review } from "../support/bookshop.ts";

const { InvalidSqlError, isIn, springStrategy, withParameterNames } = lib;
const arg = (n) => "arg" + n, some = lib.select(book.id).from(book).where(book.id, isIn(7, 8)).limit(1);

test("withParameterNames names the placeholders and the parameters", () => {
  assertEquals(some.render(withParameterNames(springStrategy, arg)), {
    sql: "select id from book where id in (:arg1,:arg2) limit :arg3",
    values: [7, 8, 1],
    parameters: { arg1: 7, arg2: 8, arg3: 1 },
  });
  const positional = some.render(withParameterNames(lib.postgresStrategy, arg));
  assertEquals([positional.sql.slice(-8), Object.keys(positional.parameters)], ["limit $3", ["arg1", "arg2", "arg3"]]);
});

test("withParameterNames leaves a record's names, and lasts through the other wrappers", () => {
  const wrapped = lib.withConfiguration(
    lib.withPlaceholder(withParameterNames(springStrategy, arg), (p) => "@" + p.name),
    {},
  );
  assertEquals(
    lib.insertInto(review).values({ bookId: 1, stars: lib.value(2) }).render(wrapped).sql,
    "insert into review (book_id, stars) values (@row.bookId, @arg1)",
  );
});

test("withParameterNames refuses a name that repeats or is no identifier", () => {
  for (const nameOf of [() => "same", (n) => `${n}`, (n) => `a${n}; --`, (n) => n, () => undefined]) {
    assertThrows(() => some.render(withParameterNames(springStrategy, nameOf)), InvalidSqlError, "withParameterNames");
  }
});
