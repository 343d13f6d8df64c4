import { test } from "node:test";
import { assertMatch, assertThrows } from "@std/assert";
import {
  add,
  applyOperator,
  avg,
  caseOf,
  cast,
  coalesce,
  concat,
  concatenate,
  constant,
  count,
  countDistinct,
  divide,
  DynamicSqlError,
  excluded,
  type Expression,
  group,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  isLessThan,
  jdbcStrategy,
  lag,
  lead,
  lower,
  max,
  min,
  multiply,
  rank,
  rowNumber,
  select,
  sql,
  stringConstant,
  subQuery,
  substring,
  subtract,
  sum,
  upper,
  value,
} from "../../mod.ts";
import { book, review } from "../support/bookshop.ts";
import { assertItem, assertRefused, assertWhere, booksWhere, untyped } from "../support/plain.ts";

test("aggregates write their operand, without its alias", () => {
  const pages = book.pages.as("p");
  assertItem(count(), "count(*)");
  assertItem(count(pages).as("n"), "count(pages) as n");
  assertItem(countDistinct(pages), "count(distinct pages)");
  for (const [name, aggregate] of Object.entries({ sum, avg, min, max })) {
    assertItem((aggregate as typeof max)(multiply(pages, 2)), `${name}((pages * ?))`, [2]);
  }
});

test("arithmetic is parenthesised, and binds its later plain operands", () => {
  for (const [operator, apply] of Object.entries({ "+": add, "-": subtract, "*": multiply, "/": divide })) {
    assertItem(
      (apply as typeof add)(book.pages, book.id, 0, constant(-2)),
      `(pages ${operator} id ${operator} ? ${operator} -2)`,
      [0],
    );
  }
  assertItem(multiply(add(book.pages, 1), subtract(book.id, 2)), "((pages + ?) * (id - ?))", [1, 2]);
});

test("arithmetic takes a fraction beside an integer, and exact text beside a decimal", () => {
  assertItem(multiply(book.pages, 1.5), "(pages * ?)", [1.5]);
  assertItem(add(book.price, "0.10", 2), "(price + ? + ?)", ["0.10", 2]);
});

test("arithmetic refuses an operand that is no number", () => {
  for (const given of ["1", NaN, Infinity, undefined, true, {}, [1]]) {
    assertRefused(() => select(add(book.pages, untyped(given))).from(book), DynamicSqlError);
  }
  assertRefused(() => select(add(book.price, "1; x")).from(book), InvalidValueError);
  assertRefused(() => select(sum(book.title)).from(book), InvalidSqlError, "title");
});

test("an expression is compared by its base type", () => {
  assertWhere(group(avg(book.pages), isGreaterThan(1.5)), "avg(pages) > ?", [1.5]);
  assertWhere(group(divide(book.pages, 2), isLessThan(0.5)), "(pages / ?) < ?", [2, 0.5]);
  assertWhere(group(upper(book.genre), isEqualTo("CRIME")), "upper(genre) = ?", ["CRIME"]);
  for (const expression of [count(), max(book.pages), add(book.pages, 1), rowNumber(), coalesce(book.pages, 0)]) {
    assertRefused(() => booksWhere(group(expression, untyped(isEqualTo("1")))), InvalidValueError);
  }
});

test("text functions write their operands in order", () => {
  assertItem(lower(upper(book.title)), "lower(upper(title))");
  assertItem(concat(book.title, ", ", book.genre, stringConstant("!")), "concat(title, ?, genre, '!')", [", "]);
  assertItem(concatenate(book.title, "", book.genre), "(title || ? || genre)", [""]);
  assertItem(coalesce(book.genre, book.title, "none"), "coalesce(genre, title, ?)", ["none"]);
});

test("a later operand is checked", () => {
  for (const given of [1, {}, undefined]) {
    assertRefused(() => select(concat(book.title, untyped(given))).from(book), InvalidValueError);
    assertRefused(() => select(coalesce(book.genre, untyped(given))).from(book), InvalidValueError);
  }
});

test("substring writes its positions in place, once they are checked", () => {
  assertItem(substring(book.title, 2, 0), "substring(title, 2, 0)");
  for (const given of ["1", "1); x", 1.5, -1, NaN, null]) {
    assertThrows(() => substring(book.title, untyped(given), 1), InvalidValueError, "substring");
    assertThrows(() => substring(book.title, 1, untyped(given)), InvalidValueError, "substring");
  }
});

test("a function's first operand is an expression, never a name or a value", () => {
  const functions = [
    count,
    countDistinct,
    sum,
    avg,
    min,
    max,
    add,
    subtract,
    multiply,
    divide,
    concat,
    concatenate,
    lower,
    upper,
    substring,
    coalesce,
    cast,
    caseOf,
    lag,
    lead,
    excluded,
    subQuery,
  ];
  for (const apply of functions as ((...operands: unknown[]) => unknown)[]) {
    for (const first of ["id", 1, undefined, book]) assertThrows(() => apply(first, 1), InvalidSqlError);
  }
  assertThrows(() => applyOperator("%", untyped("id"), 2), InvalidSqlError);
});

test("applyOperator joins its operands with a validated operator", () => {
  for (const operator of ["%", "&", "|", "<<", "||", "->>", "mod"]) {
    assertItem(applyOperator(operator, book.pages, 2, book.id), `(pages ${operator} ? ${operator} id)`, [2]);
  }
  for (
    const operator of [
      "",
      "--",
      "+--",
      "/*",
      "*/",
      "#",
      ";",
      "?",
      "'",
      ") or (",
      "+ 1 +",
      "%\n",
      "union",
      ["%"],
      undefined,
    ]
  ) {
    assertRefused(() => select(applyOperator(untyped(operator), book.pages, 2)).from(book), InvalidSqlError);
  }
});

test("cast writes a validated type", () => {
  for (
    const type of [
      "integer",
      "CHAR(6)",
      "decimal(10, 2)",
      "double precision",
      "timestamp(3) with time zone",
      "text[]",
      "app.mood",
    ]
  ) {
    assertItem(cast(book.title, type), `cast(title as ${type})`);
  }
  for (
    const type of [
      "",
      "int) from x --",
      "int; x",
      "char(1",
      "char(x)",
      "int, 1",
      "'int'",
      "int\n",
      "int /**/",
      ["int"],
      undefined,
    ]
  ) {
    assertRefused(() => select(cast(book.title, untyped(type))).from(book), InvalidSqlError);
  }
});

test("cast's result is checked as the type that it names", () => {
  assertWhere(group(cast(book.title, "integer"), isEqualTo(1)), "cast(title as integer) = ?", [1]);
  assertRefused(() => booksWhere(group(cast(book.pages, "char(3)"), untyped(isEqualTo(1)))), InvalidValueError);
});

test("value binds, and refuses what no driver can", () => {
  for (const given of [0, "", false, 1n, null, new Date(0), Uint8Array.of(1)]) {
    assertItem(value(given).as("v"), "? as v", [given]);
  }
  for (const given of [undefined, NaN, new Date(NaN), () => 1, book.id]) {
    assertRefused(() => select(value(given)), InvalidValueError);
  }
});

test("constant writes a number, a bigint or a boolean, and nothing else", () => {
  for (
    const [given, text] of [[0, "0"], [-1.5, "-1.5"], [2n ** 64n, "18446744073709551616"], [true, "true"]] as const
  ) assertItem(constant(given), text);
  for (const given of ["1 + 1", "now()", NaN, Infinity, null, undefined, [1], { toString: () => "1" }]) {
    assertRefused(() => select(constant(untyped(given))), InvalidValueError);
  }
});

test("stringConstant doubles its quotes, and takes only text", () => {
  assertItem(stringConstant("'); it's ? a\\b"), "'''); it''s ? a\\b'");
  assertItem(stringConstant(""), "''");
  for (const given of [1, null, undefined, ["a"], "a\0", "\ud800"]) {
    assertRefused(() => select(stringConstant(untyped(given))), InvalidValueError);
  }
});

test("stringConstant refuses, in plain SQL, what some reader would take for its end or for a placeholder", () => {
  for (const text of ["a\\", "a\\' or 1 = 1", "#{a}", "${a}"]) {
    assertRefused(() => select(stringConstant(text)), InvalidSqlError, "value");
  }
});

test("subQuery makes an expression of a select of one column", () => {
  const stars = subQuery(select(sum(review.stars)).from(review).where(review.bookId, isEqualTo(book.id)).limit(1));
  const text = "(select sum(stars) from review where book_id = book.id limit ?)";
  assertItem(stars.as("total"), text + " as total", [1]);
  assertWhere(group(stars, isGreaterThan(2)), text + " > ?", [1, 2]);
  assertRefused(() => select(subQuery(select(review.id, review.stars).from(review))), InvalidSqlError);
});

test("every expression has as and the sort methods", () => {
  const expressions = [
    count(),
    sum(book.pages),
    add(book.id, book.pages),
    lower(book.title),
    coalesce(book.id, book.pages),
    cast(book.id, "text"),
    value(1),
    stringConstant("a"),
    subQuery(select(constant(1))),
    caseOf(book.id).when(1).then(2).end(),
    rank(),
    sql`random()`,
  ] as Expression[];
  for (const expression of expressions) {
    const named = expression.as("x");
    const { sql } = select(named).from(book).orderBy(named.descending().nullsLast(), named.nullsFirst()).render(
      jdbcStrategy,
    );
    assertMatch(sql, / as x from book order by x DESC nulls last, x nulls first$/);
  }
});
