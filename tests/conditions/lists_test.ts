import { test } from "node:test";
import { assertEquals, assertThrows } from "@std/assert";
import {
  blob,
  countFrom,
  group,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isIn,
  isInCaseInsensitive,
  isInCaseInsensitiveWhenPresent,
  isInWhenPresent,
  isNotIn,
  isNotInCaseInsensitive,
  isNotInCaseInsensitiveWhenPresent,
  isNotInWhenPresent,
  jdbcStrategy,
  json,
  not,
  or,
  select,
  table,
} from "../../mod.ts";
import { book, review } from "../support/bookshop.ts";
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
  ["title in", ["Ab", "cD"], isIn, isInWhenPresent],
  ["title not in", ["Ab", "cD"], isNotIn, isNotInWhenPresent],
  ["upper(title) in", ["AB", "CD"], isInCaseInsensitive, isInCaseInsensitiveWhenPresent],
  ["upper(title) not in", ["AB", "CD"], isNotInCaseInsensitive, isNotInCaseInsensitiveWhenPresent],
] as const;

const NO_TITLES: string[] = [];

for (const [text, [ab, cd], ordinary, whenPresent] of FAMILY) {
  const list = ordinary as typeof isIn, twin = whenPresent as typeof isInWhenPresent;
  const on = (condition: unknown) => group(book.title, untyped(condition));

  test(`${text} and its twin take values, an array or a Set, with one parameter an item`, () => {
    for (const make of [list, twin as typeof isIn]) {
      for (const condition of [make("Ab", "cD"), make(["Ab", "cD"]), make(new Set(["Ab", "cD", "Ab"]))]) {
        assertWhere(on(condition), `${text} (?,?)`, [ab, cd]);
      }
      assertWhere(on(make("Ab")), `${text} (?)`, [ab]);
      assertWhere(on(make("Ab", "", "Ab")), `${text} (?,?,?)`, [ab, "", ab]);
    }
  });

  test(`${text} filters and maps item by item`, () => {
    const trimmed = list(" Ab", " ", "cD ").map((title) => title.trim());
    assertWhere(on(trimmed.filter((title) => title !== "")), `${text} (?,?)`, [ab, cd]);
    assertDrops(on(trimmed.filter(() => false).map(neverCalled).filter(neverCalled)));
  });

  test(`${text} may hold null, but never undefined`, () => {
    assertWhere(on(list("Ab", null)), `${text} (?,?)`, [ab, null]);
    assertWhere(on(list(null)), `${text} (?)`, [null]);
    const holed = Object.assign(Array<string>(2), ["Ab"]);
    for (const condition of [list("Ab", undefined), list(undefined), list(holed), list("Ab").map(() => undefined)]) {
      assertRefused(() => booksWhere(on(condition)), InvalidValueError, "title");
    }
  });

  test(`${text} checks every item, and flattens no list`, () => {
    for (const condition of [list("Ab", 7), list([["Ab"]]), list(["Ab"], ["cD"]), list({ length: 0 })]) {
      assertRefused(() => booksWhere(on(condition)), InvalidValueError, "title");
    }
  });

  test(`${text} refuses an empty list, pointing to the ways out`, () => {
    for (const condition of [list(), list(NO_TITLES), list(new Set()), list(NO_TITLES).map(neverCalled)]) {
      assertRefused(() => booksWhere(on(condition)), InvalidSqlError, "title", "isInWhenPresent", "emptyList");
    }
  });

  test(`${text} drops an empty list that has had a filter`, () => {
    assertDrops(on(list(NO_TITLES).filter(neverCalled)));
    assertDrops(on(list("Ab").filter(() => false).map(neverCalled).onEmpty(() => {})));
  });

  test(`${text} leaves both kinds of empty list to emptyList, once that is set`, () => {
    const truth = text.includes("not") ? "1 = 1" : "1 = 0";
    for (const empty of [on(list(NO_TITLES)), on(list("Ab").filter(() => false))]) {
      assertRefused(() => booksWhere(empty, { emptyList: "error" }), InvalidSqlError, "title");
      assertDrops(empty, { emptyList: "drop" });
      assertPlain(booksWhere(empty, { emptyList: "logical" }), "select count(*) from book where " + truth);
    }
  });

  test(`${text}'s twin loses absent items, also after a map`, () => {
    assertWhere(on(twin(null, "Ab", undefined, "cD")), `${text} (?,?)`, [ab, cd]);
    assertWhere(on(twin(["Ab", "x"]).map((title) => title === "x" ? null : title)), `${text} (?)`, [ab]);
    assertWhere(on(twin([undefined, " cD"]).map((title) => title.trim())), `${text} (?)`, [cd]);
  });

  test(`${text}'s twin drops an absent or empty list, whatever emptyList says`, () => {
    const empty = [
      twin(),
      twin(null),
      twin(undefined),
      twin([]),
      twin(new Set()),
      twin([null]),
      twin("a").map(() => null),
    ];
    for (const emptyList of [undefined, "error", "drop", "logical"] as const) {
      for (const condition of empty) assertDrops(on(condition), { emptyList });
    }
  });
}

test("isIn and isNotIn take a select", () => {
  const praised = select(review.bookId).from(review).where(review.stars, isEqualTo(5));
  assertWhere(group(book.id, isIn(praised)), "id in (select book_id from review where stars = ?)", [5]);
  assertWhere(group(book.id, isNotIn(praised.build())), "id not in (select book_id from review where stars = ?)", [5]);
});

test("isIn refuses a select of several columns", () => {
  const wide = select(review.allColumns()).from(review);
  assertRefused(() => booksWhere(group(book.id, untyped(isIn(wide)))), InvalidSqlError);
});

test("isIn takes a lone array for the list itself, even on a JSON column, and lone bytes for an item", () => {
  const file = table("file", { tags: json<string | string[]>(), hash: blob() });
  const files = countFrom(file);
  assertPlain(files.where(file.tags, isIn(["a", "b"])), "select count(*) from file where tags in (?,?)", [
    '"a"',
    '"b"',
  ]);
  assertPlain(files.where(file.tags, isIn([["a", "b"]])), "select count(*) from file where tags in (?)", ['["a","b"]']);
  assertPlain(files.where(file.hash, isIn(Uint8Array.of(1, 2))), "select count(*) from file where hash in (?)", [
    Uint8Array.of(1, 2),
  ]);
});

test("isInWhenPresent keeps zero", () => {
  assertWhere(group(book.pages, isInWhenPresent([0, null])), "pages in (?)", [0]);
});

test("a logical empty list negates and joins like any condition", () => {
  const criterion = not(book.title, isIn(NO_TITLES), or(book.title, isNotIn(NO_TITLES)));
  assertPlain(booksWhere(criterion, { emptyList: "logical" }), "select count(*) from book where not (1 = 0 or 1 = 1)");
});

test("onEmpty runs first on any empty list, under every setting", () => {
  const stop = () => {
    throw new RangeError("Choose a title");
  };
  const lists = [
    isIn(NO_TITLES).onEmpty(stop),
    isNotIn("a").onEmpty(stop).filter(() => false).map(String),
    isInWhenPresent<string>(undefined).onEmpty(stop),
    isNotInCaseInsensitiveWhenPresent("a").onEmpty(stop).map(() => null),
  ];
  for (const emptyList of [undefined, "error", "drop", "logical"] as const) {
    for (const list of lists) {
      const statement = booksWhere(group(book.title, list), { emptyList });
      assertThrows(() => statement.render(jdbcStrategy), RangeError, "Choose a title");
    }
  }
});

test("onEmpty runs once a render, and leaves the outcome as it was", () => {
  let calls = 0;
  const note = () => void calls++;
  assertDrops(group(book.title, isInWhenPresent(NO_TITLES).onEmpty(note)));
  assertRefused(() => booksWhere(group(book.title, isIn(NO_TITLES).onEmpty(note))), InvalidSqlError);
  assertEquals(calls, 2);
});

test("onEmpty does not run for a list with items", () => {
  assertWhere(group(book.pages, isIn(1).onEmpty(neverCalled)), "pages in (?)", [1]);
});
