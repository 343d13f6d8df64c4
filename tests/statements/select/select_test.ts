import { test } from "node:test";
import { assertEquals, assertThrows } from "@std/assert";
import {
  add,
  constant,
  count,
  countColumn,
  countDistinctColumn,
  countFrom,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  isLessThan,
  isNotNull,
  isNull,
  jdbcStrategy,
  lower,
  max,
  mysqlStrategy,
  postgresStrategy,
  select,
  selectDistinct,
  sortColumn,
  springBatchPagingStrategy,
  sqliteStrategy,
} from "../../../mod.ts";
import { author, book, review } from "../../support/bookshop.ts";
import { assertPlain, assertRefused, untyped } from "../../support/plain.ts";

const books = select(book.id).from(book), BOOKS = "select id from book";

test("select lists its items in order, with their aliases", () => {
  assertPlain(
    select(book.title, book.authorId.as("writer"), count()).from(book),
    "select title, author_id as writer, count(*) from book",
  );
  assertPlain(selectDistinct(book.genre).from(book), "select distinct genre from book");
  assertPlain(select(constant(1).as("one")), "select 1 as one");
});

test("select writes allColumns as a star, qualified like any column", () => {
  assertPlain(select(book.allColumns()).from(book), "select * from book");
  assertPlain(select(book.allColumns(), book.id.as("n")).from(book, "b"), "select b.*, b.id as n from book b");
  assertPlain(
    select(book.allColumns(), author.name).from(book).crossJoin(author),
    "select book.*, author.full_name from book cross join author",
  );
});

test("select renders two items with one key", () => {
  assertPlain(
    select(book.id, author.id).from(book).crossJoin(author),
    "select book.id, author.id from book cross join author",
  );
});

test("select refuses no item, and what is no item", () => {
  assertRefused(() => select().from(book), InvalidSqlError);
  for (const item of ["id", "*", 1, undefined, null, book, [book.id], isNull(), sortColumn("id")]) {
    assertRefused(() => select(untyped(item)).from(book), InvalidSqlError);
  }
});

test("select writes its clauses in SQL's order, whatever the order of the calls", () => {
  const statement = select(book.genre, count()).forShare().offset(4).limit(3).orderBy(book.genre)
    .having(count(), isGreaterThan(2)).groupBy(book.genre).where(book.pages, isGreaterThan(1)).from(book);
  assertPlain(
    statement,
    "select genre, count(*) from book where pages > ? group by genre having count(*) > ? order by genre limit ? offset ? for share",
    [1, 2, 3, 4],
  );
});

test("an alias on the table qualifies its columns in every clause", () => {
  const statement = select(book.genre).from(book, "b").where(book.id, isNotNull()).groupBy(book.genre)
    .having(max(book.pages), isNotNull()).orderBy(book.genre);
  assertPlain(
    statement,
    "select b.genre from book b where b.id is not null group by b.genre having max(b.pages) is not null order by b.genre",
  );
});

test("groupBy and orderBy calls add up, and take expressions", () => {
  assertPlain(
    books.groupBy(book.id, book.genre).groupBy().groupBy(lower(book.title)),
    `${BOOKS} group by id, genre, lower(title)`,
  );
  assertPlain(
    books.orderBy(book.pages.descending()).orderBy().orderBy(lower(book.title), book.id),
    `${BOOKS} order by pages DESC, lower(title), id`,
  );
});

test("groupBy and orderBy refuse text", () => {
  for (const key of ["id", "id desc", 1, undefined, [book.id]]) {
    assertRefused(() => books.groupBy(untyped(key)), InvalidSqlError);
    assertRefused(() => books.orderBy(untyped(key)), InvalidSqlError);
  }
});

test("an alias is written in the select list and ORDER BY only", () => {
  const size = book.pages.as("size");
  assertPlain(
    select(size, add(size, size)).from(book).where(size, isNotNull()).groupBy(size).orderBy(size.descending()),
    "select pages as size, (pages + pages) from book where pages is not null group by pages order by size DESC",
  );
});

test("orderBy writes out an aliased key that is not selected", () => {
  assertPlain(books.orderBy(book.pages.as("size")), `${BOOKS} order by pages`);
});

test("limit, offset and fetchFirst are bound, and zero is a count", () => {
  assertPlain(books.limit(0), `${BOOKS} limit ?`, [0]);
  assertPlain(books.limit(Number.MAX_SAFE_INTEGER).offset(0), `${BOOKS} limit ? offset ?`, [
    Number.MAX_SAFE_INTEGER,
    0,
  ]);
  assertPlain(books.offset(5), `${BOOKS} offset ? rows`, [5]);
  assertPlain(books.fetchFirst(0), `${BOOKS} fetch first ? rows only`, [0]);
  assertPlain(books.fetchFirst(2).offset(6), `${BOOKS} offset ? rows fetch first ? rows only`, [6, 2]);
});

for (const clause of ["limit", "offset", "fetchFirst"] as const) {
  const twin = `${clause}WhenPresent` as const;

  test(`${twin} does nothing for an absent count, and keeps zero`, () => {
    assertPlain(books[twin](null)[twin](undefined), BOOKS);
    assertEquals(books[twin](0).render(jdbcStrategy), books[clause](0).render(jdbcStrategy));
    assertEquals(books[clause](7)[twin](undefined).render(jdbcStrategy).values, [7]);
  });

  test(`${clause} and its twin take only a safe integer from 0`, () => {
    for (const given of ["1; x", "1", "", -1, 1.5, NaN, Infinity, 2 ** 53, 1n, true, [1], {}]) {
      assertRefused(() => books[clause](untyped(given)), InvalidValueError, clause);
      assertRefused(() => books[twin](untyped(given)), InvalidValueError, clause);
      for (const strategy of [postgresStrategy, mysqlStrategy, sqliteStrategy, springBatchPagingStrategy]) {
        assertThrows(() => books[clause](untyped(given)).render(strategy), InvalidValueError);
      }
    }
    for (const absent of [null, undefined]) {
      assertRefused(() => books[clause](untyped(absent)), InvalidValueError, clause);
    }
  });
}

test("limit and fetchFirst together are refused, so that neither is lost", () => {
  assertRefused(() => books.limit(1).fetchFirst(2), InvalidSqlError, "limit", "fetchFirst");
});

test("every lock is written last, with or without a way of waiting", () => {
  const locks = {
    forUpdate: "for update",
    forNoKeyUpdate: "for no key update",
    forShare: "for share",
    forKeyShare: "for key share",
  };
  for (const [method, text] of Object.entries(locks)) {
    const locked = books[method as keyof typeof locks]();
    assertPlain(locked, `${BOOKS} ${text}`);
    assertPlain(locked.nowait(), `${BOOKS} ${text} nowait`);
    assertPlain(locked.skipLocked().limit(1), `${BOOKS} limit ? ${text} skip locked`, [1]);
  }
});

test("two locks, two ways of waiting, or one with no lock are refused", () => {
  assertRefused(() => books.forUpdate().forShare(), InvalidSqlError);
  assertRefused(() => books.forUpdate().skipLocked().nowait(), InvalidSqlError);
  assertRefused(() => books.skipLocked(), InvalidSqlError);
});

test("the three count statements take a where, a join and an alias", () => {
  assertPlain(countFrom(book), "select count(*) from book");
  assertPlain(
    countColumn(book.genre).from(book, "b").where(book.id, isLessThan(9)),
    "select count(b.genre) from book b where b.id < ?",
    [9],
  );
  assertPlain(
    countDistinctColumn(book.genre).from(book).join(review).on(review.bookId, isEqualTo(book.id)),
    "select count(distinct book.genre) from book join review on review.book_id = book.id",
  );
});

test("a count of a column refuses text and undefined, rather than count every row", () => {
  for (const given of ["id", undefined]) {
    assertRefused(() => countColumn(untyped(given)).from(book), InvalidSqlError);
    assertRefused(() => countDistinctColumn(untyped(given)).from(book), InvalidSqlError);
  }
});
