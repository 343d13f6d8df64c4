import { test } from "node:test";
import { assertEquals, assertNotMatch, assertThrows } from "@std/assert";
import {
  and,
  caseOf,
  constant,
  countFrom,
  DynamicSqlError,
  group,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isEqualToWhenPresent,
  isNull,
  isTrue,
  jdbcStrategy,
  json,
  multiply,
  mybatis3Strategy,
  or,
  select,
  springStrategy,
  sql,
  table,
  text,
  upper,
} from "../../mod.ts";
import { book, review } from "../support/bookshop.ts";
import { assertItem, assertPlain, assertRefused, assertWhere, untyped } from "../support/plain.ts";

test("sql writes expressions in place, and binds everything else", () => {
  const values = ["'; drop table book", 0, false, null, 1n, new Date(0), Uint8Array.of(1), [1, 2], { a: 1 }];
  for (const given of values) {
    assertItem(sql`f(${book.title.as("t")}, ${given}, ${upper(book.genre)})`, "f(title, ?, upper(genre))", [given]);
  }
});

test("sql's columns are qualified as their statement's are", () => {
  assertPlain(select(sql`length(${book.title})`.as("n")).from(book, "b"), "select length(b.title) as n from book b");
});

test("sql nests, and numbers its values with the statement's", () => {
  const inner = sql`g(${2}, ${book.id})`;
  assertEquals(select(sql`f(${1}, ${inner}, ${inner})`).from(book).limit(3).render(springStrategy), {
    sql: "select f(:p1, g(:p2, id), g(:p3, id)) from book limit :p4",
    values: [1, 2, 2, 3],
    parameters: { p1: 1, p2: 2, p3: 2, p4: 3 },
  });
});

test("sql writes a select in one pair of parentheses, whether or not the text has them", () => {
  const ids = select(review.bookId).from(review).where(review.stars, isEqualTo(5));
  const text = "(id in (select book_id from review where stars = ?))";
  assertWhere(sql`${book.id} in ${ids}`, text, [5]);
  assertWhere(sql`${book.id} in (${ids})`, text, [5]);
});

test("sql writes a table and a criterion in place", () => {
  const either = group(book.id, isEqualTo(1), or(book.genre, isNull()));
  assertPlain(
    sql`select ${book.title} from ${book} where ${either}`,
    "select title from book where (id = ? or genre is null)",
    [1],
  );
  assertRefused(() => sql`delete from ${book} where ${group(book.id, isEqualToWhenPresent(null))}`, DynamicSqlError);
});

test("sql refuses undefined, and a part that it can neither write nor bind", () => {
  for (const given of [undefined, NaN, () => 1]) assertRefused(() => sql`select ${given}`, InvalidValueError);
  for (
    const given of [
      isNull(),
      and(book.id, isNull()),
      caseOf(book.id),
      jdbcStrategy,
    ]
  ) {
    assertRefused(() => sql`select ${given}`, DynamicSqlError);
  }
});

test("sql is a tag, and takes no text as an argument", () => {
  for (const given of ["select 1", ["select 1"], { 0: "select 1", length: 1, raw: ["select 1"] }]) {
    assertThrows(() => sql(untyped(given)), InvalidSqlError);
  }
});

test("sql.raw writes its text as it is, and takes only text", () => {
  assertItem(sql`${sql.raw("current_date")} - ${1}`, "current_date - ?", [1]);
  for (const given of [undefined, 1, ["a"]]) assertThrows(() => sql.raw(untyped(given)), InvalidSqlError);
});

test("a fragment keeps its meaning beside an operator", () => {
  const total = sql<number>`${book.pages} + 1`;
  assertItem(multiply(total, total), "((pages + 1) * (pages + 1))");
  assertWhere(group(sql<boolean>`a or b`, isTrue()), "(a or b) = ?", [true]);
  assertWhere(group(book.pages, isEqualTo(total)), "pages = (pages + 1)");
  assertWhere(group(sql<number>`length(a || b)`, isEqualTo(1)), "length(a || b) = ?", [1]);
});

test("a negative constant after a minus sign starts no comment", () => {
  assertNotMatch(sql`select 1 -${constant(-1)}`.render(jdbcStrategy).sql, /--/);
});

test("typedAs borrows a column's check, JDBC type and conversions", () => {
  const t = table("t", { code: text().withParameterTypeConverter((code) => code.toUpperCase()) });
  const trimmed = sql`trim(${t.code})`.as("bare").typedAs(t.code);
  const { sql: written, values } = select(trimmed).from(t).where(trimmed, isEqualTo("a")).render(mybatis3Strategy);
  assertEquals([written, values], [
    "select trim(code) as bare from t where trim(code) = #{parameters.p1,jdbcType=VARCHAR}",
    ["A"],
  ]);
  assertRefused(() => countFrom(t).where(trimmed, untyped(isEqualTo(1))), InvalidValueError);
});

test("a column, condition or criterion is never bound as part of a value", () => {
  assertThrows(() => sql`order by ${[book.id, book.title]}`, InvalidSqlError);
  const note = table("note", { body: json() });
  for (const part of [isNull(), group(book.id, isNull()), [or(book.id, isNull())]]) {
    assertThrows(() => isEqualTo({ part }), InvalidSqlError);
    assertThrows(() => countFrom(note).where(note.body, isEqualTo(part)).render(jdbcStrategy), InvalidSqlError);
  }
});
