import { test } from "node:test";
import { assertEquals, assertThrows } from "@std/assert";
import {
  containing,
  endingWith,
  group,
  InvalidValueError,
  isEqualTo,
  isInCaseInsensitive,
  isLike,
  isLikeCaseInsensitive,
  isLikeCaseInsensitiveWhenPresent,
  isLikeWhenPresent,
  isNotBlank,
  isNotLike,
  isNotLikeCaseInsensitive,
  isNotLikeCaseInsensitiveWhenPresent,
  isNotLikeWhenPresent,
  isPresent,
  jdbcStrategy,
  lower,
  mysqlStrategy,
  or,
  postgresStrategy,
  sqliteStrategy,
  startingWith,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertDrops, assertRefused, assertWhere, booksWhere, neverCalled, untyped } from "../support/plain.ts";

const FAMILY = [
  ["title like ?", "Sea%", isLike, isLikeWhenPresent],
  ["title not like ?", "Sea%", isNotLike, isNotLikeWhenPresent],
  ["upper(title) like ?", "SEA%", isLikeCaseInsensitive, isLikeCaseInsensitiveWhenPresent],
  ["upper(title) not like ?", "SEA%", isNotLikeCaseInsensitive, isNotLikeCaseInsensitiveWhenPresent],
] as const;

const ABSENT: (string | null | undefined)[] = [null, undefined];

for (const [text, bound, like, twin] of FAMILY) {
  test(`${text} and its twin bind the pattern, after any filter and map`, () => {
    for (const make of [like, twin as typeof like]) {
      assertWhere(group(book.title, make("Sea%")), text, [bound]);
      assertWhere(group(book.title, make("")), text, [""]);
      assertWhere(group(book.title, make("Sea").filter((word) => word === "Sea").map(startingWith)), text, [bound]);
      assertDrops(group(book.title, make(" ").filter(isNotBlank).map(neverCalled)));
    }
  });

  test(`${text} refuses an absent pattern, and its twin drops`, () => {
    for (const absent of ABSENT) {
      const statement = booksWhere(group(book.title, untyped(like(absent))));
      assertRefused(() => statement, InvalidValueError, "title", "isNull", "WhenPresent");
      assertDrops(group(book.title, twin(absent).map(containing)));
      assertDrops(group(book.title, twin("x").map(() => absent)));
    }
  });

  test(`${text} refuses a pattern that is not text`, () => {
    for (const pattern of [7, true, {}, ["a%"], new Date(0)]) {
      assertRefused(() => booksWhere(group(book.title, untyped(twin(pattern)))), InvalidValueError, "title");
    }
  });
}

test("isLike fits a union column and a text expression", () => {
  assertWhere(
    group(book.genre, isLike("p%"), or(lower(book.title), isLike("a_"))),
    "genre like ? or lower(title) like ?",
    ["p%", "a_"],
  );
});

test("a dialect binds a case-insensitive value as it is, for the database to fold", () => {
  const statement = booksWhere(
    group(book.title, isLikeCaseInsensitive("éLan%"), or(book.title, isInCaseInsensitive("Straße"))),
  );
  for (const strategy of [postgresStrategy, mysqlStrategy, sqliteStrategy]) {
    assertEquals(statement.render(strategy).values, ["éLan%", "Straße"]);
  }
  assertEquals(statement.render(jdbcStrategy).values, ["ÉLAN%", "STRASSE"]);
});

test("containing, startingWith and endingWith escape every wildcard and backslash", () => {
  const typed = "50%_\\'é%", escaped = "50\\%\\_\\\\'é\\%";
  assertEquals([containing(typed), startingWith(typed), endingWith(typed)], [
    `%${escaped}%`,
    `${escaped}%`,
    `%${escaped}`,
  ]);
  assertEquals([containing(""), startingWith(""), endingWith("$&")], ["%%", "%", "%$&"]);
});

test("containing, startingWith and endingWith never search for the word undefined", () => {
  for (const toPattern of [containing, startingWith, endingWith]) {
    for (const given of [undefined, null, 7, {}, ["a"]]) {
      assertThrows(() => toPattern(untyped(given)), InvalidValueError);
    }
  }
});

test("isPresent is false for null and undefined only", () => {
  assertEquals([null, undefined, 0, false, "", NaN, []].map(isPresent), [false, false, true, true, true, true, true]);
});

test("isNotBlank wants more than white space", () => {
  assertEquals([null, undefined, "", " \t\r\n\u00a0", "0", " a "].map(isNotBlank), [
    false,
    false,
    false,
    false,
    true,
    true,
  ]);
});

test("isNotBlank does not drop a condition for a value of the wrong type", () => {
  const condition = isEqualTo(untyped({ $ne: "" }) as string).filter(isNotBlank);
  assertRefused(() => booksWhere(group(book.title, condition)), InvalidValueError, "title");
});
