import { test } from "node:test";
import { assertEquals } from "@std/assert";
import {
  and,
  count,
  countFrom,
  type Criterion,
  cte,
  deleteFrom,
  exists,
  firstOf,
  group,
  insertInto,
  InvalidSqlError,
  isEqualTo,
  isEqualToWhenPresent,
  isGreaterThan,
  isIn,
  isNull,
  NonRenderingWhereClauseError,
  not,
  or,
  select,
  sql,
  subQuery,
  update,
} from "../../mod.ts";
import { author, book, review } from "../support/bookshop.ts";
import { assertPlain, assertRefused, untyped } from "../support/plain.ts";

const [a, b, c] = [book.id, book.pages, book.title].map((column) => group(column, isNull())) as [
  Criterion,
  Criterion,
  Criterion,
];
const [A, B, C] = ["id is null", "pages is null", "title is null"] as const;
const gone = group(book.price, isEqualToWhenPresent(undefined));
const books = countFrom(book), BOOKS = "select count(*) from book";
const joined = books.join(author).on(author.id, isEqualTo(book.authorId));
const JOINED = BOOKS + " join author on author.id = book.author_id";
const ALLOWED = { nonRenderingWhereClauseAllowed: true };

const FILTERED: [string, ReturnType<typeof deleteFrom>][] = [
  ["select id from book", untyped(select(book.id).from(book))],
  [BOOKS, untyped(books)],
  ["update book set genre = null", untyped(update(book).set(book.genre).equalToNull())],
  ["delete from book", deleteFrom(book)],
];

for (const [head, start] of FILTERED) {
  test(`${head}: and and or extend a where with SQL's own precedence`, () => {
    assertPlain(start.where(a).or(b).and(c), `${head} where ${A} or ${B} and ${C}`);
    assertPlain(start.where(a, or(b)), `${head} where ${A} or ${B}`);
    assertPlain(start.where(a, or(b)).and(c), `${head} where (${A} or ${B}) and ${C}`);
    assertPlain(start.where(a).and(b, or(c)), `${head} where ${A} and (${B} or ${C})`);
    assertPlain(start.where(gone).or(b), `${head} where ${B}`);
  });

  test(`${head}: and and or start a where when there is none`, () => {
    assertPlain(start.and(a).or(b), `${head} where ${A} or ${B}`);
    assertPlain(start.or(a).where(b), `${head} where ${A} and ${B}`);
    assertRefused(() => start.and(gone), NonRenderingWhereClauseError);
  });

  test(`${head}: each where is one restriction, and restrictions are ANDed`, () => {
    assertPlain(start.where(a).where(b).or(c), `${head} where ${A} and (${B} or ${C})`);
    assertPlain(start.where(a).or(b).where(c), `${head} where (${A} or ${B}) and ${C}`);
    assertPlain(start.where(a).where(gone).or(c), `${head} where ${A} and ${C}`);
  });

  test(`${head}: a restriction in which nothing renders is refused, whatever the others render`, () => {
    const vanishing = [
      start.where(gone),
      start.where(gone, or(gone)).and(not(gone)),
      start.where(a).where(gone),
      start.where(gone).where(a),
      start.where(firstOf(gone)),
      start.where(book.id, isIn(1).filter(() => false)),
      start.where(book.id, isIn([])).configureStatement({ emptyList: "drop" }),
      start.where(...[]),
    ];
    for (const statement of vanishing) assertRefused(() => statement, NonRenderingWhereClauseError);
  });

  test(`${head}: nonRenderingWhereClauseAllowed lets any restriction vanish`, () => {
    assertPlain(start.where(gone).configureStatement(ALLOWED), head);
    assertPlain(
      start.configureStatement(ALLOWED).where(gone).where(a).or(b).where(...[]),
      `${head} where ${A} or ${B}`,
    );
  });

  test(`${head}: where takes a spread array of members`, () => {
    assertPlain(start.where(...[or(a), or(b)]), `${head} where ${A} or ${B}`);
    assertPlain(start.where(...[]).and(a), `${head} where ${A}`);
  });
}

test("the error for a vanished where names a column and the ways out", () => {
  assertRefused(() => books.where(gone), NonRenderingWhereClauseError, "price", "whereWhenPresent");
});

test("whereWhenPresent opens a restriction that may vanish, with its and and or", () => {
  assertPlain(books.whereWhenPresent(gone).and(gone).or(gone), BOOKS);
  assertPlain(books.whereWhenPresent(...[]), BOOKS);
  assertPlain(books.where(a).whereWhenPresent(gone), `${BOOKS} where ${A}`);
  assertPlain(books.where(a).whereWhenPresent(b).or(c), `${BOOKS} where ${A} and (${B} or ${C})`);
  assertPlain(books.whereWhenPresent(...[and(a), or(b)]), `${BOOKS} where ${A} or ${B}`);
});

test("whereWhenPresent excuses no other restriction", () => {
  assertRefused(() => books.whereWhenPresent(a).where(gone), NonRenderingWhereClauseError);
  assertRefused(() => books.where(gone).whereWhenPresent(a), NonRenderingWhereClauseError);
});

test("an update and a delete have no whereWhenPresent", () => {
  assertEquals(["whereWhenPresent" in update(book), "whereWhenPresent" in deleteFrom(book)], [false, false]);
});

test("a subquery's where is guarded in every position", () => {
  const inner = select(book.id).from(book).where(gone),
    common = cte("common", inner),
    authors = select(author.id).from(author);
  const uses = [
    authors.whereWhenPresent(author.id, isIn(inner)),
    authors.whereWhenPresent(author.id, isEqualTo(inner)),
    authors.whereWhenPresent(exists(inner)),
    authors.union(inner),
    countFrom(inner, "x"),
    countFrom(common),
    select(subQuery(inner)),
    select(sql`${inner}`),
    update(author).set({ born: inner }),
    insertInto(author).withColumnList(author.id).withSelectStatement(inner),
  ];
  for (const statement of uses) assertRefused(() => statement, NonRenderingWhereClauseError);
});

test("and and or extend the latest on", () => {
  assertPlain(joined.and(a).or(b).where(c), `${JOINED} and book.${A} or book.${B} where book.${C}`);
  assertPlain(
    joined.leftJoin(review).on(review.bookId, isEqualTo(book.id), or(a)).and(b),
    `${JOINED} left join review on (review.book_id = book.id or book.${A}) and book.${B}`,
  );
});

test("and extends the clause that was called last, whatever its place in the text", () => {
  const late = books.where(a).join(author).on(author.id, isEqualTo(book.authorId)).and(b);
  assertPlain(late, `${JOINED} and book.${B} where book.${A}`);
  assertPlain(books.having(a).where(b).or(c), `${BOOKS} where ${B} or ${C} having ${A}`);
  assertPlain(books.where(a).orderBy(book.id).or(b), `${BOOKS} where ${A} or ${B} order by id`);
});

test("an on that vanishes is invalid under any setting", () => {
  assertRefused(() => books.join(author).on(gone).where(a), InvalidSqlError);
  assertRefused(() => books.leftJoin(author).on(gone).or(gone).configureStatement(ALLOWED), InvalidSqlError);
  assertPlain(joined.and(gone), JOINED);
});

test("a having may vanish", () => {
  const grouped = books.groupBy(book.genre);
  assertPlain(grouped.having(gone).or(gone), `${BOOKS} group by genre`);
  assertPlain(grouped.having(...[]), `${BOOKS} group by genre`);
});

test("having takes and, or and a spread array, and its calls are ANDed", () => {
  const grouped = books.where(a).groupBy(book.genre), head = `${BOOKS} where ${A} group by genre having`;
  assertPlain(grouped.having(count(), isGreaterThan(1)).or(b).and(c), `${head} count(*) > ? or ${B} and ${C}`, [1]);
  assertPlain(grouped.having(...[or(a), or(b)]).having(c), `${head} (${A} or ${B}) and ${C}`);
});
