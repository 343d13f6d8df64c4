import { test } from "node:test";
import { assertMatch, assertThrows } from "@std/assert";
import {
  add,
  deleteFrom,
  DynamicSqlError,
  insertInto,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isLessThan,
  isNull,
  jdbcStrategy,
  max,
  mysqlStrategy,
  notExists,
  postgresStrategy,
  select,
  sqliteStrategy,
  UnsupportedFeatureError,
  update,
  upper,
} from "../../../mod.ts";
import { author, book, review } from "../../support/bookshop.ts";
import { assertPlain, assertRefused, untyped } from "../../support/plain.ts";

const books = update(book);

test("update sets a value, an expression or a select, in the order given", () => {
  const best = select(max(review.stars)).from(review).where(review.bookId, isEqualTo(book.id)).and(
    review.stars,
    isLessThan(2),
  );
  assertPlain(
    books.where(book.id, isEqualTo(3)).set(book.title).equalTo("").set(book.pages).equalTo(add(book.pages, 1)).set(
      book.authorId,
    ).equalTo(best),
    "update book set title = ?, pages = (pages + ?), author_id = (select max(stars) from review where book_id = book.id and stars < ?) where id = ?",
    ["", 1, 2, 3],
  );
});

test("update writes constants and null into the text", () => {
  assertPlain(
    books.set(book.pages).equalToConstant(-1).set(book.title).equalToStringConstant("O'Hara?").set(book.genre)
      .equalToNull(),
    "update book set pages = -1, title = 'O''Hara?', genre = null",
  );
  assertPlain(update(author).set(author.active).equalToConstant(false), "update author set active = false");
  assertRefused(() => books.set(book.pages).equalToConstant(untyped("pages + 1")), InvalidValueError);
});

test("equalToWhenPresent skips an absent value, and equalToOrNull writes null for it", () => {
  const born = update(author).set(author.id).equalToConstant(1).set(author.born);
  for (const absent of [null, undefined]) {
    assertPlain(born.equalToWhenPresent(absent), "update author set id = 1");
    assertPlain(born.equalToOrNull(absent), "update author set id = 1, born = null");
  }
  assertPlain(born.equalToWhenPresent(0), "update author set id = 1, born = ?", [0]);
  assertPlain(born.equalToOrNull(0), "update author set id = 1, born = ?", [0]);
});

test("equalTo refuses undefined", () => {
  assertRefused(() => books.set(book.genre).equalTo(untyped(undefined)), InvalidValueError, "genre");
});

test("set with a record skips undefined, writes null and mixes with the other form", () => {
  assertPlain(
    books.set({ pages: 0, title: undefined, genre: null, authorId: book.id }).set(book.price).equalTo("1.50").set({}),
    "update book set pages = ?, genre = ?, author_id = id, price = ?",
    [0, null, "1.50"],
  );
});

test("set refuses an unknown key, what is no record, and the column of another table", () => {
  assertRefused(() => books.set({ pages: 1, tilte: "x" } as { pages: number }), DynamicSqlError, "tilte", "book");
  for (const changes of [undefined, null, "pages = 1", [{ pages: 1 }], new Map([["pages", 1]]), Promise.resolve({})]) {
    assertRefused(() => books.set({ pages: 1 }).set(untyped(changes) as { pages: number }), DynamicSqlError, "book");
  }
  assertRefused(() => books.set(author.born).equalTo(1), InvalidSqlError, "born");
});

test("an update with nothing left to set is refused", () => {
  for (
    const statement of [
      books,
      books.set({}),
      books.set({ pages: undefined }),
      books.set(book.pages).equalToWhenPresent(null),
    ]
  ) {
    assertRefused(() => statement.where(book.id, isEqualTo(1)), InvalidSqlError, "book");
  }
});

test("an alias qualifies the columns of an update and a delete", () => {
  assertPlain(
    update(book, "b").set({ pages: book.id }).where(book.genre, isNull()),
    "update book b set b.pages = b.id where b.genre is null",
  );
  assertPlain(
    deleteFrom(book, "b").where(book.genre, isNull()).orderBy(book.id),
    "delete from book b where b.genre is null order by b.id",
  );
  const old = book.withAlias("old");
  assertPlain(deleteFrom(old).where(old.genre, isNull()), "delete from book old where old.genre is null");
});

test("a subquery in a delete qualifies the deleted table's columns", () => {
  assertPlain(
    deleteFrom(book).where(notExists(select(review.id).from(review).where(review.bookId, isEqualTo(book.id)))),
    "delete from book where not exists (select id from review where book_id = book.id)",
  );
});

test("an update and a delete take an order, a limit and returning", () => {
  const tail = "where pages < ? order by pages DESC, id limit ? returning id, upper(title) as loud",
    loud = upper(book.title).as("loud");
  assertPlain(
    books.returning(book.id, loud).set({ pages: 1 }).limit(0).orderBy(book.pages.descending()).orderBy(book.id).where(
      book.pages,
      isLessThan(2),
    ),
    `update book set pages = ? ${tail}`,
    [1, 2, 0],
  );
  assertPlain(
    deleteFrom(book).where(book.pages, isLessThan(2)).orderBy(book.pages.descending(), book.id).limit(3).returning(
      book.id,
      loud,
    ),
    `delete from book ${tail}`,
    [2, 3],
  );
});

test("a write's limit is a safe integer from 0, and an absent one never means every row", () => {
  for (const given of ["1; x", -1, 1.5, NaN, null, undefined]) {
    for (const strategy of [jdbcStrategy, postgresStrategy, mysqlStrategy, sqliteStrategy]) {
      assertThrows(() => deleteFrom(book).limit(untyped(given)).render(strategy), InvalidValueError, "limit");
      assertThrows(() => books.set({ pages: 1 }).limit(untyped(given)).render(strategy), InvalidValueError, "limit");
    }
  }
});

test("mysqlStrategy writes returning where MariaDB has it, and refuses it on an update", () => {
  assertMatch(deleteFrom(book).returning(book.id).render(mysqlStrategy).sql, / returning .*`id`$/);
  assertMatch(
    insertInto(book).set(book.pages).toValue(1).returning(book.id).render(mysqlStrategy).sql,
    / returning .*`id`$/,
  );
  assertThrows(
    () => books.set({ pages: 1 }).returning(book.id).render(mysqlStrategy),
    UnsupportedFeatureError,
    "returning",
  );
});

test("a write refuses a table's name in place of the table", () => {
  assertRefused(() => deleteFrom(untyped("book")), InvalidSqlError);
  assertRefused(() => update(untyped("book")), InvalidSqlError);
  assertRefused(() => insertInto(untyped("book")).values(untyped({})), InvalidSqlError);
});
