import {
  allOf,
  and,
  anyOf,
  byExample,
  caseWhen,
  count,
  deleteFrom,
  exists,
  firstOf,
  group,
  isEqualTo,
  isEqualToWhenPresent,
  isIn,
  isLike,
  isNull,
  not,
  notExists,
  or,
  select,
  sql,
} from "../../mod.ts";
import { author, book } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

const books = select(book.id).from(book), authors = select(author.id).from(author);

typeChecks("every place that takes a condition checks it", () => {
  const wrong = isEqualTo("1");
  // @ts-expect-error: text for a number
  books.whereWhenPresent(book.pages, wrong);
  // @ts-expect-error: likewise
  books.and(book.pages, wrong);
  // @ts-expect-error: likewise
  books.or(book.pages, wrong);
  // @ts-expect-error: likewise
  books.join(author).on(book.pages, wrong);
  // @ts-expect-error: likewise
  books.having(count(), wrong);
  // @ts-expect-error: likewise
  deleteFrom(book).where(book.pages, wrong);
  // @ts-expect-error: likewise
  and(book.pages, wrong);
  // @ts-expect-error: likewise
  or(book.pages, wrong);
  // @ts-expect-error: likewise
  not(book.pages, wrong);
  // @ts-expect-error: likewise
  group(book.pages, wrong);
  // @ts-expect-error: likewise
  caseWhen(book.pages, wrong);
});

typeChecks("and(…) and or(…) come first only in a spread", ({ some }) => {
  const a = group(book.id, isNull()), members = some<ReturnType<typeof and>[]>();
  books.where(...members).whereWhenPresent(...members).having(...members).where(group(...members)).where(a, ...members)
    .or(book.id, isNull(), ...members);
  // @ts-expect-error: use anyOf
  or(and(a), and(a));
  // @ts-expect-error: use allOf
  and(or(a), or(a));
  // @ts-expect-error: use group
  not(and(a));
  // @ts-expect-error: likewise
  books.where(a).or(and(a));
  // @ts-expect-error: likewise
  books.join(author).on(and(a));
  // @ts-expect-error: likewise
  anyOf(and(a), and(a));
  // @ts-expect-error: a later argument must say how it joins
  books.where(a, a);
});

typeChecks("only a criterion or a boolean fragment stands alone", () => {
  books.where(sql<boolean>`true`).and(sql`true`).or(not(exists(authors))).and(
    firstOf(notExists(authors), allOf(sql`true`)),
  );
  // @ts-expect-error: a fragment of another type
  books.where(sql<number>`1`);
  // @ts-expect-error: a column needs a condition
  authors.where(author.active);
  // @ts-expect-error: a condition needs a column
  books.where(isNull());
  // @ts-expect-error: text
  books.where("id = 1");
  // @ts-expect-error: a table is no select
  exists(author);
});

typeChecks("byExample takes a value, null or a condition under a column's key", ({ some }) => {
  byExample(book, { title: "a", genre: null, pages: isIn(1, 2) }, {
    genre: isLike("c%"),
    authorId: isEqualToWhenPresent(some<number | null>()),
  });
  // @ts-expect-error: text for a number
  byExample(book, { pages: "1" });
  // @ts-expect-error: likewise
  byExample(book, { pages: isEqualTo("1") });
  // @ts-expect-error: no such key
  byExample(book, { author_id: 1 });
  // @ts-expect-error: may be undefined
  byExample(book, { title: some<string | undefined>() });
});
