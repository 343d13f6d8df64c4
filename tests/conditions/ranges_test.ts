import { test } from "node:test";
import {
  and,
  countFrom,
  group,
  InvalidSqlError,
  InvalidValueError,
  isBetween,
  isBetweenWhenPresent,
  isNotBetween,
  isNotBetweenWhenPresent,
  isPresent,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertDrops, assertRefused, assertWhere, booksWhere, neverCalled, untyped } from "../support/plain.ts";

const FAMILY = [["between", isBetween, isBetweenWhenPresent], [
  "not between",
  isNotBetween,
  isNotBetweenWhenPresent,
]] as const;

const INCOMPLETE: (number | null | undefined)[][] = [[null, 2], [1, null], [undefined, 2], [1, undefined], [
  null,
  undefined,
]];

for (const [operator, range, twin] of FAMILY) {
  const text = `pages ${operator} ? and ?`;

  test(`${operator} and its twin bind both ends as given`, () => {
    assertWhere(group(book.pages, range(9).and(2)), text, [9, 2]);
    assertWhere(group(book.pages, twin(0).and(0)), text, [0, 0]);
  });

  test(`${operator} refuses an absent end, and its twin drops`, () => {
    for (const [low, high] of INCOMPLETE) {
      const statement = booksWhere(group(book.pages, untyped(range(low).and(high))));
      assertRefused(() => statement, InvalidValueError, "pages", "WhenPresent");
      assertDrops(group(book.pages, twin(low).and(high).map(neverCalled).filter(neverCalled).filterBoth(neverCalled)));
      assertDrops(group(book.pages, twin(1).and(2).map(() => low, () => high)));
      assertDrops(group(book.pages, range(low).and(high).filter(isPresent)));
    }
  });

  test(`${operator} filters each end, or the pair`, () => {
    const positive = (end: number) => end > 0, ordered = (low: number, high: number) => low <= high;
    assertWhere(group(book.pages, range(1).and(2).filter(positive).filterBoth(ordered)), text, [1, 2]);
    assertDrops(group(book.pages, range(0).and(2).filter(positive).map(neverCalled)));
    assertDrops(group(book.pages, range(1).and(0).filter(positive).filterBoth(neverCalled)));
    assertDrops(group(book.pages, range(2).and(1).filterBoth(ordered).filter(neverCalled)));
  });

  test(`${operator} maps both ends with one function, or each with its own`, () => {
    assertWhere(group(book.pages, range("1").and("2").map(Number)), text, [1, 2]);
    assertWhere(group(book.pages, range(10).and(20).map((low) => low - 1, (high) => high + 1)), text, [9, 21]);
  });

  test(`${operator} checks both ends against the column`, () => {
    assertRefused(() => booksWhere(group(book.pages, untyped(range("1").and(2)))), InvalidValueError, "pages");
    assertRefused(() => booksWhere(group(book.pages, range(1).and(2.5))), InvalidValueError, "pages");
  });
}

test("isBetween without its second end is no condition", () => {
  assertRefused(() => countFrom(book).where(book.pages, untyped(isBetween(1))), InvalidSqlError, "pages");
});

test("isBetween's first end can start several ranges", () => {
  const from = isBetween(1), short = from.and(5), long = from.and(500);
  assertWhere(group(book.id, short, and(book.pages, long)), "id between ? and ? and pages between ? and ?", [
    1,
    5,
    1,
    500,
  ]);
});
