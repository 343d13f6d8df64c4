import { test } from "node:test";
import {
  and,
  byExample,
  deleteFrom,
  DynamicSqlError,
  group,
  InvalidValueError,
  isEqualToWhenPresent,
  isIn,
  isLike,
  isNull,
  NonRenderingWhereClauseError,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertRefused, assertWhere, booksWhere, untyped } from "../support/plain.ts";

test("byExample ANDs the keys of an example, in their order", () => {
  assertWhere(byExample(book, { title: "Dunes", authorId: 0 }), "title = ? and author_id = ?", ["Dunes", 0]);
});

test("byExample takes null for is null, and a condition as it is", () => {
  assertWhere(
    byExample(book, { genre: null, pages: isIn(1, 2), title: isLike("D%") }),
    "genre is null and pages in (?,?) and title like ?",
    [1, 2, "D%"],
  );
});

test("byExample ORs its examples, and stays whole among other criteria", () => {
  const either = byExample(book, { id: 1, pages: 2 }, { id: 3 });
  assertWhere(either, "(id = ? and pages = ?) or id = ?", [1, 2, 3]);
  assertWhere(group(either, and(book.genre, isNull())), "((id = ? and pages = ?) or id = ?) and genre is null", [
    1,
    2,
    3,
  ]);
});

test("byExample lets only a WhenPresent entry drop, and the where's guard still holds", () => {
  const absent = isEqualToWhenPresent(undefined);
  assertWhere(byExample(book, { id: absent, pages: 2 }), "pages = ?", [2]);
  assertRefused(() => deleteFrom(book).where(byExample(book, { id: absent })), NonRenderingWhereClauseError);
});

test("byExample refuses an undefined entry", () => {
  assertRefused(() => booksWhere(byExample(book, untyped({ id: 1, title: undefined }))), InvalidValueError, "title");
});

test("byExample refuses a key that is no column's", () => {
  for (const key of ["tilte", "author_id", "allColumns", "constructor", "__proto__"]) {
    assertRefused(() => booksWhere(byExample(book, JSON.parse(`{ "${key}": 1 }`))), DynamicSqlError, key, "book");
  }
});

test("byExample refuses an empty example, and no example", () => {
  assertRefused(() => booksWhere(byExample(book)), DynamicSqlError, "book");
  assertRefused(() => booksWhere(byExample(book, {})), DynamicSqlError, "book");
  assertRefused(() => booksWhere(byExample(book, { id: 1 }, {})), DynamicSqlError, "book");
});

test("byExample refuses an example that is no record", () => {
  for (const example of [null, undefined, "id", 1, [], [{ id: 1 }], new Map([["id", 1]])]) {
    assertRefused(() => booksWhere(byExample(book, untyped(example))), DynamicSqlError);
  }
});

test("byExample reads no list or operator into a parsed entry", () => {
  for (const entry of ["[1, 2]", '{ "$gt": 0 }', '"1"']) {
    assertRefused(() => booksWhere(byExample(book, JSON.parse(`{ "pages": ${entry} }`))), InvalidValueError, "pages");
  }
});
