import { test } from "node:test";
import { assertEquals } from "@std/assert";
import {
  add,
  countFrom,
  deleteFrom,
  group,
  InvalidSqlError,
  InvalidValueError,
  isBetween,
  isDistinctFrom,
  isEqualTo,
  isEqualToWhenPresent,
  isFalse,
  isGreaterThan,
  isGreaterThanOrEqualTo,
  isGreaterThanOrEqualToWhenPresent,
  isGreaterThanWhenPresent,
  isIn,
  isLessThan,
  isLessThanOrEqualTo,
  isLessThanOrEqualToWhenPresent,
  isLessThanWhenPresent,
  isNotDistinctFrom,
  isNotEqualTo,
  isNotEqualToWhenPresent,
  isNotNull,
  isNull,
  isPresent,
  isTrue,
  max,
  or,
  select,
  type ValueCondition,
} from "../../mod.ts";
import { author, book, review } from "../support/bookshop.ts";
import {
  assertDrops,
  assertPlain,
  assertRefused,
  assertWhere,
  booksWhere,
  neverCalled,
  untyped,
} from "../support/plain.ts";

const FAMILY = [
  ["=", isEqualTo, isEqualToWhenPresent],
  ["<>", isNotEqualTo, isNotEqualToWhenPresent],
  [">", isGreaterThan, isGreaterThanWhenPresent],
  [">=", isGreaterThanOrEqualTo, isGreaterThanOrEqualToWhenPresent],
  ["<", isLessThan, isLessThanWhenPresent],
  ["<=", isLessThanOrEqualTo, isLessThanOrEqualToWhenPresent],
] as const;

const ABSENT: (number | null | undefined)[] = [null, undefined];

for (const [operator, compare, twin] of FAMILY) {
  test(`${operator} and its twin take a value, an expression or a select`, () => {
    const best = select(max(review.stars)).from(review).where(review.id, isEqualTo(3));
    for (const make of [compare, twin as typeof compare]) {
      assertWhere(group(book.pages, make(120)), `pages ${operator} ?`, [120]);
      assertWhere(group(book.pages, make(book.id)), `pages ${operator} id`);
      assertWhere(group(book.pages, make(add(book.id, 2))), `pages ${operator} (id + ?)`, [2]);
      assertWhere(group(book.pages, make(best)), `pages ${operator} (select max(stars) from review where id = ?)`, [3]);
    }
  });

  test(`${operator} refuses an absent value at render, naming the column and the ways out`, () => {
    for (const absent of ABSENT) {
      for (const condition of [compare(absent), compare(1).map(() => absent)]) {
        const statement = booksWhere(group(book.pages, untyped(condition)));
        assertRefused(() => statement, InvalidValueError, "pages", "isNull", "WhenPresent");
      }
    }
  });

  test(`${operator}'s twin drops an absent value, also after a map`, () => {
    for (const absent of ABSENT) {
      assertDrops(group(book.pages, twin(absent)));
      assertDrops(group(book.pages, twin(1).map(() => absent)));
      assertDrops(group(book.pages, twin(1).map(() => absent).map(neverCalled).filter(neverCalled)));
    }
  });

  test(`${operator}'s twin keeps zero and the empty string`, () => {
    assertWhere(group(book.pages, twin(0)), `pages ${operator} ?`, [0]);
    assertWhere(group(book.title, twin("")), `title ${operator} ?`, [""]);
  });
}

test("isEqualToWhenPresent keeps false", () => {
  const inactive = countFrom(author).where(author.active, isEqualToWhenPresent(false));
  assertPlain(inactive, "select count(*) from author where active = ?", [false]);
});

test("isEqualToWhenPresent does not take NaN for absent", () => {
  assertRefused(() => booksWhere(group(book.pages, isEqualToWhenPresent(Number("x")))), InvalidValueError, "pages");
});

test("filter drops the condition only when its test fails", () => {
  assertWhere(group(book.pages, isEqualTo(8).filter((pages) => pages > 5)), "pages = ?", [8]);
  assertDrops(group(book.pages, isEqualTo(2).filter((pages) => pages > 5)));
});

test("filter sees an absent value of an ordinary comparison, so isPresent can drop it", () => {
  for (const absent of ABSENT) assertDrops(group(book.pages, isEqualTo(absent).filter(isPresent)));
  assertWhere(group(book.pages, isEqualTo<number | null>(0).filter(isPresent)), "pages = ?", [0]);
});

test("map changes the value and its type, and may supply an absent one", () => {
  assertWhere(group(book.pages, isLessThan("40").map(Number)), "pages < ?", [40]);
  assertWhere(group(book.pages, isLessThan<number | null>(null).map((pages) => pages ?? 9)), "pages < ?", [9]);
});

test("filter and map apply in the order written", () => {
  const double = (pages: number) => pages * 2, long = (pages: number) => pages > 5;
  assertWhere(group(book.pages, isEqualTo(3).map(double).filter(long).map(double)), "pages = ?", [12]);
  assertDrops(group(book.pages, isEqualTo(3).filter(long).map(double)));
});

test("filter and map never call back on a dropped condition", () => {
  assertDrops(group(book.pages, isEqualTo(1).filter(() => false).map(neverCalled).filter(neverCalled)));
  assertDrops(group(book.pages, isEqualToWhenPresent(undefined).filter(neverCalled).map(neverCalled)));
});

test("filter and map pass the value alone, so parseInt gets no radix", () => {
  const calls: unknown[][] = [];
  const note = (...given: unknown[]) => calls.push(given);
  for (const condition of [isEqualTo(7), isIn(7), isBetween(7).and(7)] as ValueCondition<7>[]) {
    condition.filter(note);
    condition.map(note);
  }
  assertEquals(calls, Array(8).fill([7]));
});

test("a condition is a value that fits many columns and statements", () => {
  const small = isLessThan(10);
  assertWhere(group(book.pages, small, or(book.id, small)), "pages < ? or id < ?", [10, 10]);
  assertPlain(deleteFrom(review).where(review.stars, small), "delete from review where stars < ?", [10]);
});

test("a comparison refuses a select of several columns", () => {
  const wide = select(review.id, review.stars).from(review);
  assertRefused(() => booksWhere(group(book.id, untyped(isEqualTo(wide)))), InvalidSqlError);
});

test("isTrue and isFalse bind their value", () => {
  const statement = countFrom(author).where(author.active, isTrue()).or(author.active, isFalse());
  assertPlain(statement, "select count(*) from author where active = ? or active = ?", [true, false]);
});

test("isNull and isNotNull bind nothing", () => {
  assertWhere(group(book.genre, isNull(), or(book.title, isNotNull())), "genre is null or title is not null");
});

test("isNull and isNotNull filter by a function of no arguments", () => {
  for (const [make, text] of [[isNull, "genre is null"], [isNotNull, "genre is not null"]] as const) {
    assertWhere(group(book.genre, make().filter((...given) => given.length === 0)), text);
    assertDrops(group(book.genre, make().filter(() => false).filter(neverCalled)));
  }
});

test("isDistinctFrom and isNotDistinctFrom take a value or null, but not undefined", () => {
  for (
    const [make, text] of [[isDistinctFrom, "is distinct from"], [isNotDistinctFrom, "is not distinct from"]] as const
  ) {
    assertWhere(group(book.genre, make("crime")), `genre ${text} ?`, ["crime"]);
    assertWhere(group(book.genre, make(null)), `genre ${text} ?`, [null]);
    assertWhere(group(book.pages, make("7").map(Number)), `pages ${text} ?`, [7]);
    assertDrops(group(book.genre, make(null).filter(isPresent)));
    assertRefused(() => booksWhere(group(book.genre, untyped(make(undefined)))), InvalidValueError, "genre");
  }
});
