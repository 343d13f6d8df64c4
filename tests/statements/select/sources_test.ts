import { test } from "node:test";
import { assertEquals, assertThrows } from "@std/assert";
import {
  and,
  constant,
  count,
  countFrom,
  deleteFrom,
  DuplicateTableAliasError,
  exists,
  group,
  insertInto,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  isLessThan,
  isNotNull,
  isNull,
  jdbcStrategy,
  json,
  max,
  mysqlStrategy,
  postgresStrategy,
  select,
  sql,
  sqliteStrategy,
  sum,
  table,
  update,
} from "../../../mod.ts";
import { author, book, review } from "../../support/bookshop.ts";
import { assertPlain, assertRefused, untyped } from "../../support/plain.ts";

const wrote = group(book.authorId, isEqualTo(author.id));
const ALL = [jdbcStrategy, postgresStrategy, mysqlStrategy, sqliteStrategy];

test("every kind of join qualifies all columns, in ORDER BY too", () => {
  const names = select(author.name).from(author).orderBy(book.title);
  const joins = {
    join: names.join(book),
    "left join": names.leftJoin(book),
    "right join": names.rightJoin(book),
    "full join": names.fullJoin(book),
  };
  for (const [kind, join] of Object.entries(joins)) {
    assertPlain(
      join.on(wrote),
      `select author.full_name from author ${kind} book on book.author_id = author.id order by book.title`,
    );
  }
  assertPlain(names.crossJoin(book, "b"), "select author.full_name from author cross join book b order by b.title");
});

test("joins chain, each with its alias, and bind in text order", () => {
  const statement = select(review.stars).from(author, "a").where(author.born, isEqualTo(3))
    .join(book).on(wrote, and(book.pages, isEqualTo(1)))
    .leftJoin(review, "r").on(review.bookId, isEqualTo(book.id)).or(review.stars, isEqualTo(2));
  assertPlain(
    statement,
    "select r.stars from author a join book on book.author_id = a.id and book.pages = ? " +
      "left join review r on r.book_id = book.id or r.stars = ? where a.born = ?",
    [1, 2, 3],
  );
});

test("withAlias joins a table to itself", () => {
  const peer = author.withAlias("peer");
  assertPlain(
    select(author.name, peer.name.as("peerName")).from(author).join(peer).on(peer.born, isEqualTo(author.born)),
    "select author.full_name, peer.full_name as peerName from author join author peer on peer.born = author.born",
  );
});

test("one table twice in a FROM, or one alias on two tables, points to withAlias", () => {
  const twin = table("book", { id: integer() }), one = select(constant(1));
  const clashes = [
    () => one.from(book).crossJoin(book),
    () => one.from(book, "a").crossJoin(book, "b"),
    () => one.from(book).crossJoin(author).join(book).on(wrote),
    () => one.from(book).crossJoin(twin),
    () => one.from(book, "x").crossJoin(author, "x"),
    () => one.from(book.withAlias("x")).crossJoin(book.withAlias("x")),
    () => one.from(book).crossJoin(author, "book"),
    () => one.from(book, "x").crossJoin(select(author.id).from(author), "x"),
  ];
  for (const clash of clashes) {
    for (const strategy of ALL) assertThrows(() => clash().render(strategy), DuplicateTableAliasError, "withAlias");
  }
});

test("a column whose table is in no enclosing FROM is refused in every clause", () => {
  const books = select(book.id).from(book), stray = author.born;
  const uses = [
    select(stray),
    select(stray).from(book),
    select(author.allColumns(), stray).from(book),
    select(max(stray)).from(book),
    select(sql`${stray}`).from(book),
    books.where(stray, isNull()),
    books.where(book.id, isEqualTo(stray)),
    books.join(review).on(stray, isNull()),
    books.groupBy(stray),
    books.having(stray, isNull()),
    books.orderBy(stray),
    books.where(exists(select(stray).from(review))),
    books.where(exists(select(author.id).from(author))).and(stray, isNull()),
    select(author.id).from(author).union(select(stray).from(book)),
    select(stray).from(author.withAlias("a")),
    select(stray).from(author.withName("author_2")),
    update(book).set({ pages: stray as never }),
    deleteFrom(book).where(stray, isNull()),
    deleteFrom(book).returning(stray),
    insertInto(book).set(book.pages).toValue(stray),
  ];
  for (const statement of uses) {
    for (const strategy of ALL) assertThrows(() => statement.render(strategy), InvalidSqlError, "author");
  }
});

test("a column that is in no table is refused", () => {
  assertRefused(() => select(integer("loose")).from(book), InvalidSqlError, "loose");
});

test("qualifiedWith writes its qualifier, whatever the FROM holds", () => {
  assertPlain(
    select(author.born.qualifiedWith("x"), book.id.qualifiedWith("y")).from(book, "b"),
    "select x.born, y.id from book b",
  );
});

test("from takes a select, whose columns the outer select may name", () => {
  const inner = select(book.id, book.pages.as("size")).from(book).where(book.id, isLessThan(1));
  const INNER = "(select id, pages as size from book where id < ?)";
  assertPlain(select(book.id).from(inner), `select id from ${INNER}`, [1]);
  assertPlain(
    select(book.id).from(inner, "b").where(integer("size"), isLessThan(2)),
    `select id from ${INNER} b where size < ?`,
    [1, 2],
  );
});

test("a join takes a select with an alias", () => {
  const rated = select(review.bookId).from(review).where(review.stars, isEqualTo(5));
  assertPlain(
    select(book.title).from(book).leftJoin(rated, "r").on(review.bookId.qualifiedWith("r"), isEqualTo(book.id)),
    "select book.title from book left join (select book_id from review where stars = ?) r on r.book_id = book.id",
    [5],
  );
});

test("from and join refuse a name, and a second from is not lost", () => {
  for (const source of ["book", undefined, book.id, { name: "book" }]) {
    assertRefused(() => select(count()).from(untyped(source)), InvalidSqlError);
    assertRefused(() => countFrom(book).crossJoin(untyped(source)), InvalidSqlError);
  }
  assertRefused(() => countFrom(book).from(author), InvalidSqlError);
  assertRefused(() => select(count()).crossJoin(book), InvalidSqlError);
});

test("a column of an enclosing query is qualified, to any depth", () => {
  const praised = select(review.id).from(review).where(review.bookId, isEqualTo(book.id)).and(
    review.note,
    isEqualTo(author.name),
  );
  assertPlain(
    select(author.id).from(author).where(exists(select(book.id).from(book).where(wrote).and(exists(praised)))),
    "select id from author where exists (select id from book where author_id = author.id and " +
      "exists (select id from review where book_id = book.id and note = author.full_name))",
  );
});

test("a table that a subquery reads again is the subquery's own there", () => {
  assertPlain(
    select(book.id).from(book, "b").where(book.pages, isEqualTo(select(max(book.pages)).from(book))).and(
      book.id,
      isNotNull(),
    ),
    "select b.id from book b where b.pages = (select max(pages) from book) and b.id is not null",
  );
});

test("an alias that would capture an enclosing query's column is refused", () => {
  const inner = select(book.id).from(book, "t").where(wrote);
  assertRefused(() => select(author.id).from(author, "t").where(exists(inner)), DuplicateTableAliasError, "withAlias");
});

test("as makes a derived table, with a column for each key of the row", () => {
  const totals = select(book.authorId, sum(book.pages).as("total"), count()).from(book).groupBy(book.authorId).as(
    "totals",
  );
  assertPlain(
    select(author.name, totals.count).from(author).join(totals).on(totals.authorId, isEqualTo(author.id)).where(
      totals.total,
      isGreaterThan(9),
    ),
    "select author.full_name, totals.count from author join " +
      "(select author_id, sum(pages) as total, count(*) as count from book group by author_id) totals " +
      "on totals.author_id = author.id where totals.total > ?",
    [9],
  );
});

test("a derived table's columns keep their checks and conversions", () => {
  const event = table("event", { tags: json<string[]>() }), e = select(event.tags.as("labels")).from(event).as("e");
  assertEquals(countFrom(e).where(e.labels, isEqualTo(["a"])).render(jdbcStrategy).values, ['["a"]']);
  const b = select(book.allColumns()).from(book).as("b");
  assertRefused(() => countFrom(b).where(b.pages, untyped(isEqualTo("1"))), InvalidValueError, "pages");
});

test("a derived table refuses two columns with one key", () => {
  assertRefused(
    () => countFrom(select(book.id, author.id).from(book).crossJoin(author).as("both")),
    InvalidSqlError,
    "id",
  );
});
