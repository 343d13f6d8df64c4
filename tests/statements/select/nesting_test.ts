import { test } from "node:test";
import { assertEquals } from "@std/assert";
import {
  association,
  collection,
  countFrom,
  deleteFrom,
  InvalidSqlError,
  jdbcStrategy,
  select,
  type SelectItem,
  table,
  text,
} from "../../../mod.ts";
import { author, book, review } from "../../support/bookshop.ts";
import { assertRefused, untyped } from "../../support/plain.ts";

const log = table("log", { line: text() });

/** What a select of `items` fetches, in any order. */
function fetched(...items: SelectItem[]): string[] {
  const { sql } = select(...items).from(author).crossJoin(book).crossJoin(review).render(jdbcStrategy);
  return sql.slice("select ".length, sql.indexOf(" from ")).split(", ").sort();
}

test("association and collection select their items, and no key twice", () => {
  assertEquals(fetched(author.id, collection("books", book.id, book.title)), ["author.id", "book.id", "book.title"]);
  assertEquals(fetched(book.id, association("writer", author.id, author.born)), [
    "author.born",
    "author.id",
    "book.id",
  ]);
});

test("a collection fetches the primary keys that are not selected, to any depth", () => {
  assertEquals(
    fetched(author.name, collection("books", book.title, collection("reviews", review.stars))),
    ["author.full_name", "author.id", "book.id", "book.title", "review.id", "review.stars"],
  );
});

test("an association fetches its primary key, which tells a row of nulls from no row", () => {
  assertEquals(fetched(book.id, association("writer", author.born)), ["author.born", "author.id", "book.id"]);
});

test("folding refuses a table with no primary key, on either side", () => {
  const selections = [[book.id, collection("lines", log.line)], [book.id, association("entry", log.line)], [
    log.line,
    collection("books", book.id),
  ]];
  for (const items of selections) {
    assertRefused(() => select(...items).from(book).crossJoin(log), InvalidSqlError, "log");
  }
});

test("paging is refused with a collection at any depth, and allowed with an association", () => {
  const paging = (item: SelectItem) => {
    const query = select(review.id, item).from(review).crossJoin(book).crossJoin(author);
    return [query.limit(1), query.offset(1), query.fetchFirst(1)];
  };
  const authors = collection("authors", author.id);
  for (const query of [...paging(authors), ...paging(association("book", book.id, authors))]) {
    assertRefused(() => query, InvalidSqlError, "collection");
  }
  for (const query of paging(association("book", book.id))) assertEquals(query.render(jdbcStrategy).values, [1]);
});

test("nested items are refused where no row is folded", () => {
  const nested = select(book.id, association("writer", author.id)).from(book).crossJoin(author);
  assertRefused(() => countFrom(nested.as("n")), InvalidSqlError);
  assertRefused(() => nested.union(nested), InvalidSqlError);
  assertRefused(() => deleteFrom(book).returning(untyped(association("book", book.id))), InvalidSqlError);
});

test("association and collection need a key and an item", () => {
  for (const nest of [association, collection]) {
    assertRefused(() => select(book.id, nest("empty")).from(book), InvalidSqlError);
    assertRefused(() => select(book.id, nest(untyped(book.title), book.pages)).from(book), InvalidSqlError);
  }
});
