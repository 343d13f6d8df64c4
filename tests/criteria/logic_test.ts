import { test } from "node:test";
import {
  allOf,
  and,
  anyOf,
  caseWhen,
  countFrom,
  type Criterion,
  exists,
  firstOf,
  group,
  InvalidSqlError,
  isEqualTo,
  isEqualToWhenPresent,
  isIn,
  isLessThan,
  isNull,
  not,
  notExists,
  or,
  select,
  sql,
} from "../../mod.ts";
import { author, book, review } from "../support/bookshop.ts";
import { assertDrops, assertRefused, assertWhere, booksWhere, untyped } from "../support/plain.ts";

const [a, b, c, d] = [book.id, book.authorId, book.pages, book.title].map((column) => group(column, isNull())) as [
  Criterion,
  Criterion,
  Criterion,
  Criterion,
];
const [A, B, C, D] = ["id is null", "author_id is null", "pages is null", "title is null"] as const;
const gone = group(book.pages, isEqualToWhenPresent(undefined));
const reviews = select(review.id).from(review).where(review.bookId, isEqualTo(book.id));
const REVIEWS = "(select id from review where book_id = book.id)";

test("group has no parentheses when it is the whole clause", () => {
  assertWhere(group(a, and(b), or(c)), `${A} and ${B} or ${C}`);
  assertWhere(group(group(group(a, or(b)))), `${A} or ${B}`);
});

test("one call's arguments are parenthesised among other members", () => {
  assertWhere(group(a, and(b, or(c))), `${A} and (${B} or ${C})`);
  assertWhere(group(group(a, or(b)), and(c)), `(${A} or ${B}) and ${C}`);
  assertWhere(group(a, or(b, and(c, or(d)))), `${A} or (${B} and (${C} or ${D}))`);
});

test("a group in which one member renders has no parentheses", () => {
  assertWhere(group(a, and(b, or(gone))), `${A} and ${B}`);
  assertWhere(group(a, and(gone, or(b))), `${A} and ${B}`);
});

test("a group gets one pair of parentheses, however it is wrapped", () => {
  assertWhere(group(a, and(group(group(b, or(c))))), `${A} and (${B} or ${C})`);
  assertWhere(group(a, and(gone, and(b, or(c)))), `${A} and (${B} or ${C})`);
  assertWhere(group(group(group(a, or(b)), and(gone)), and(c)), `(${A} or ${B}) and ${C}`);
});

test("a dropped member takes its connector with it", () => {
  assertWhere(group(a, or(gone), and(b)), `${A} and ${B}`);
  assertWhere(group(a, and(gone), or(b)), `${A} or ${B}`);
  assertWhere(group(group(a, or(b)), and(gone)), `${A} or ${B}`);
});

test("a leading connector is left out", () => {
  assertWhere(group(gone, or(a), and(b)), `${A} and ${B}`);
  assertWhere(group(gone, and(gone), or(a, and(b))), `${A} and ${B}`);
});

test("group takes a spread array of members, and drops when that is empty", () => {
  assertWhere(group(...[or(a), or(b), and(c)]), `${A} or ${B} and ${C}`);
  assertDrops(group(...[]));
  assertWhere(group(a, and(group(...[]))), A);
});

test("not covers all of its arguments", () => {
  assertWhere(not(book.pages, isLessThan(5)), "not pages < ?", [5]);
  assertWhere(not(a, or(b)), `not (${A} or ${B})`);
  assertWhere(not(anyOf(a, b)), `not (${A} or ${B})`);
  assertWhere(not(gone, or(a, and(b))), `not (${A} and ${B})`);
  assertWhere(group(not(a, and(b)), or(not(not(c)))), `not (${A} and ${B}) or not not ${C}`);
});

test("not drops with its arguments", () => {
  assertDrops(not(gone, or(not(gone))));
  assertWhere(not(a, and(gone)), `not ${A}`);
});

test("allOf and anyOf join whole criteria", () => {
  assertWhere(allOf(a, b, c), `${A} and ${B} and ${C}`);
  assertWhere(anyOf(allOf(a, b), allOf(c, d)), `(${A} and ${B}) or (${C} and ${D})`);
  assertWhere(allOf(group(a, or(b)), not(c)), `(${A} or ${B}) and not ${C}`);
  assertWhere(allOf(gone, anyOf(a)), A);
  assertDrops(anyOf(gone, allOf(gone)));
});

test("allOf and anyOf refuse to join nothing", () => {
  assertRefused(() => booksWhere(allOf()), InvalidSqlError, "allOf");
  assertRefused(() => booksWhere(anyOf()), InvalidSqlError, "anyOf");
});

test("firstOf is the first criterion that renders, and binds only its values", () => {
  const pages = (count: number) => group(book.pages, isEqualTo(count));
  assertWhere(firstOf(gone, pages(1), pages(2)), "pages = ?", [1]);
  assertDrops(firstOf(gone, not(gone)));
});

test("firstOf keeps the parentheses of its choice", () => {
  assertWhere(allOf(firstOf(gone, anyOf(a, b), c), d), `(${A} or ${B}) and ${D}`);
  assertWhere(allOf(firstOf(a, anyOf(b, c)), d), `${A} and ${D}`);
  assertWhere(not(firstOf(anyOf(a, b), c)), `not (${A} or ${B})`);
});

test("exists and notExists hold a select, whose outer columns are qualified", () => {
  assertWhere(exists(reviews), `exists ${REVIEWS}`);
  assertWhere(anyOf(notExists(reviews), not(exists(reviews))), `not exists ${REVIEWS} or not exists ${REVIEWS}`);
});

test("a subquery's own or puts no parentheses around what holds it", () => {
  const either = select(review.id).from(review).where(review.id, isNull()).or(review.note, isNull());
  const text = "(select id from review where id is null or note is null)";
  assertWhere(allOf(exists(either), group(book.id, isIn(either))), `exists ${text} and id in ${text}`);
});

test("a boolean fragment is always parenthesised", () => {
  const odd = sql<boolean>`${book.pages} % 2 = ${1} or true`, text = "(pages % 2 = ? or true)";
  assertWhere(odd, text, [1]);
  assertWhere(allOf(a, odd), `${A} and ${text}`, [1]);
  assertWhere(not(odd), `not ${text}`, [1]);
});

test("and(…) as a first argument points to anyOf, wherever a spread is not taken", () => {
  const books = select(book.id).from(book), first = untyped(and(a)), second = and(b);
  const uses = [
    () => books.where(a, or(first, second)),
    () => books.where(a, and(first, second)),
    () => books.where(not(first, second)),
    () => books.where(allOf(first)),
    () => books.where(anyOf(a, first)),
    () => books.where(firstOf(first)),
    () => books.where(a).or(first, second),
    () => books.and(first),
    () => books.join(author).on(first, second),
    () => select(caseWhen(first).then(1).end()).from(book),
  ];
  for (const use of uses) assertRefused(use, InvalidSqlError, "anyOf");
});

test("a later argument must say how it joins", () => {
  for (const later of [b, undefined, null, false, [and(b)], isNull(), book.id]) {
    assertRefused(() => booksWhere(group(a, untyped(later))), InvalidSqlError);
    assertRefused(() => booksWhere(group(book.id, isNull(), untyped(later))), InvalidSqlError);
    assertRefused(() => booksWhere(group(and(a), untyped(later))), InvalidSqlError);
  }
});

test("an absent criterion or condition is an error, and never a dropped one", () => {
  for (const absent of [undefined, null, false, []]) {
    assertRefused(() => countFrom(book).whereWhenPresent(untyped(absent)), InvalidSqlError);
    assertRefused(() => countFrom(book).whereWhenPresent(book.id, untyped(absent)), InvalidSqlError, "id");
    assertRefused(() => booksWhere(allOf(a, untyped(absent))), InvalidSqlError);
  }
});

test("a column, a condition or a maker on its own is no criterion", () => {
  assertRefused(() => countFrom(author).where(untyped(author.active)), InvalidSqlError, "active");
  assertRefused(() => countFrom(author).where(untyped(isNull())), InvalidSqlError);
  assertRefused(() => countFrom(author).where(author.born, untyped(isNull)), InvalidSqlError, "born");
  assertRefused(() => countFrom(author).where(author.born, untyped(1950)), InvalidSqlError, "born");
});
