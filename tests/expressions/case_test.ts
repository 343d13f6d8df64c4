import { test } from "node:test";
import {
  and,
  caseOf,
  caseWhen,
  constant,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isEqualToWhenPresent,
  isLessThan,
  isNull,
  not,
  or,
  select,
  sql,
  sum,
  table,
  text,
  update,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertItem, assertPlain, assertRefused, untyped } from "../support/plain.ts";

const short = caseWhen(book.pages, isLessThan(100));

test("caseWhen binds its tests and plain results in text order", () => {
  assertItem(
    short.then("short").when(book.pages, isLessThan(400)).then(book.title).else("long").end().as("size"),
    "case when pages < ? then ? when pages < ? then title else ? end as size",
    [100, "short", 400, "long"],
  );
});

test("caseWhen takes whatever where takes, and needs no else", () => {
  assertItem(
    caseWhen(book.genre, isNull(), or(book.id, isNull())).then(constant(1)).when(
      not(sql`true`),
      and(book.id, isEqualToWhenPresent(null)),
    ).then(0).end(),
    "case when genre is null or id is null then 1 when not (true) then ? end",
    [0],
  );
});

test("caseOf matches a list of values in each branch", () => {
  assertItem(
    caseOf(book.genre).when("crime", "travel").then(1).when("poetry").then(2.5).else(null).end(),
    "case genre when ?, ? then ? when ? then ? else null end",
    ["crime", "travel", 1, "poetry", 2.5],
  );
});

test("caseOf checks and converts its values as the subject's", () => {
  const t = table("t", { code: text().withParameterTypeConverter((code) => code.toUpperCase()) });
  assertPlain(select(caseOf(t.code).when("a").then("b").end()).from(t), "select case code when ? then ? end from t", [
    "A",
    "b",
  ]);
  for (const given of ["1", null, undefined, [1]]) {
    assertRefused(
      () => select(caseOf(book.pages).when(untyped(given)).then(1).end()).from(book),
      InvalidValueError,
      "pages",
    );
  }
});

test("a branch with nothing left to test is refused", () => {
  assertRefused(
    () => select(caseWhen(book.id, isEqualToWhenPresent(null)).then(1).else(2).end()).from(book),
    InvalidSqlError,
  );
  assertRefused(() => select(caseOf(book.id).when().then(1).end()).from(book), InvalidSqlError);
});

test("a result is refused when it is undefined or of another type than the rest", () => {
  assertRefused(() => select(short.then(undefined).end()).from(book), InvalidValueError);
  assertRefused(() => select(short.then(1).else(untyped("many")).end()).from(book), InvalidValueError);
});

test("a CASE without its end is no expression", () => {
  assertRefused(() => select(untyped(short.then(1).else(2))).from(book), InvalidSqlError);
});

test("a CASE stands wherever an expression does, another CASE included", () => {
  const flag = short.then(constant(1)).else(constant(0)).end(), text = "case when pages < ? then 1 else 0 end";
  assertItem(sum(flag), `sum(${text})`, [100]);
  assertItem(caseOf(flag).when(1).then(flag).end(), `case ${text} when ? then ${text} end`, [100, 1, 100]);
  assertPlain(
    update(book).set({ pages: flag }).where(flag, isEqualTo(1)),
    `update book set pages = ${text} where ${text} = ?`,
    [100, 100, 1],
  );
});
