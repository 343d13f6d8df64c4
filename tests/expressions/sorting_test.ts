import { test } from "node:test";
import { assert, assertEquals, assertInstanceOf, assertStringIncludes, assertThrows } from "@std/assert";
import {
  count,
  countFrom,
  InvalidSqlError,
  InvalidValueError,
  jdbcStrategy,
  LimitExceededError,
  lower,
  parseSort,
  postgresStrategy,
  select,
  sortColumn,
  type SortKey,
} from "../../mod.ts";
import { author, book } from "../support/bookshop.ts";
import { assertPlain, assertRefused, untyped } from "../support/plain.ts";
import { forEachSeed } from "../support/random.ts";

const ALLOWED = { size: book.pages, title: lower(book.title), "by-author": book.authorId, n: sortColumn("total") };
const WRITTEN = { size: "pages", title: "lower(title)", "by-author": "author_id", n: "total" };

/** The keys of the ORDER BY that a user's text gives. */
function sortedBy(text: string | undefined, allowed: Record<string, SortKey> = ALLOWED): string | undefined {
  return select(count().as("total")).from(book).orderBy(...parseSort(text, allowed)).render(jdbcStrategy).sql.split(
    " order by ",
  )[1];
}

test("sortColumn is written bare, even in a join, and takes the sort methods", () => {
  assertPlain(
    select(count().as("total")).from(book).crossJoin(author).orderBy(sortColumn("total").descending().nullsFirst()),
    "select count(*) as total from book cross join author order by total DESC nulls first",
  );
});

test("sortColumn is a name, never SQL", () => {
  const sorted = countFrom(book).orderBy(sortColumn('1; "x" desc'));
  assertRefused(() => sorted, InvalidSqlError);
  assertStringIncludes(sorted.render(postgresStrategy).sql, ' order by "1; ""x"" desc"');
});

test("parseSort gives keys in the user's order, descending after a minus sign", () => {
  assertEquals(sortedBy("-size,title"), "pages DESC, lower(title)");
  assertEquals(sortedBy("-n,-by-author,size"), "total DESC, author_id DESC, pages");
});

test("parseSort reads spaces, and the plus sign that a URL turns into one", () => {
  assertEquals(sortedBy(" size , +title,\t-n "), "pages, lower(title), total DESC");
});

test("parseSort gives no key for absent or blank text", () => {
  for (const text of [undefined, null, "", "  "]) assertEquals(parseSort(text, ALLOWED), []);
});

test("parseSort keeps a key's place for nulls", () => {
  assertEquals(sortedBy("-genre", { genre: book.genre.nullsLast() }), "genre DESC nulls last");
});

test("parseSort refuses any other word, and lists those that it takes", () => {
  for (
    const text of [
      "pages",
      "Size",
      "size desc",
      "--size",
      "-",
      "size,",
      ",size",
      "size;title",
      "constructor",
      "__proto__",
      "toString",
    ]
  ) {
    assertThrows(() => parseSort(text, ALLOWED), InvalidValueError, "by-author");
  }
});

test("parseSort refuses what a query string parser makes of a repeated or nested key", () => {
  for (const text of [["size"], { size: "desc" }, 1]) {
    assertThrows(() => parseSort(untyped(text), ALLOWED), InvalidValueError);
  }
});

test("parseSort reads 1,024 characters and no more", () => {
  assertEquals(sortedBy("size".padEnd(1024)), "pages");
  assertThrows(() => parseSort("size".padEnd(1025), ALLOWED), LimitExceededError);
});

test("parseSort reads back any order that is written with its words", async () => {
  await forEachSeed(500, ({ list, pick, chance }) => {
    const keys = list(1, 6, () => ({ entry: pick(Object.entries(WRITTEN)), down: chance() }));
    const text = keys.map(({ entry: [word], down }) => pick(["", " "]) + (down ? "-" : pick(["", "+"])) + word).join();
    assertEquals(
      sortedBy(text),
      keys.map(({ entry: [, written], down }) => written + (down ? " DESC" : "")).join(", "),
    );
  });
});

test("parseSort turns any text into allowed keys or one of its two errors", async () => {
  const pieces = [
    ...Object.keys(ALLOWED),
    ...",,,,--+ .;'\"(\\\0\n\ufeffé",
    "\ud800",
    "__proto__",
    "valueOf",
    "desc",
    " ".repeat(600),
  ];
  const keys = Object.values(WRITTEN).flatMap((written) => [written, written + " DESC"]);
  await forEachSeed(5000, ({ text }) => {
    const given = text(pieces, 0, 6);
    let order: string | undefined;
    try {
      order = sortedBy(given);
    } catch (error) {
      assertInstanceOf(error, given.length > 1024 ? LimitExceededError : InvalidValueError);
      return;
    }
    const written = order?.split(", ") ?? [];
    assertEquals(written.length, given.trim() ? given.split(",").length : 0);
    for (const key of written) assert(keys.includes(key), key);
  });
});
