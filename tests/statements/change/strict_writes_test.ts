import { test } from "node:test";
import { assertThrows } from "@std/assert";
import {
  byExample,
  deleteFrom,
  group,
  insertInto,
  InvalidSqlError,
  isEqualTo,
  isEqualToWhenPresent,
  isIn,
  isNotIn,
  isNull,
  max,
  NonRenderingWhereClauseError,
  not,
  postgresStrategy,
  select,
  update,
  withConfiguration,
} from "../../../mod.ts";
import { book, review } from "../../support/bookshop.ts";
import { assertDrops, assertPlain, assertRefused, untyped } from "../../support/plain.ts";

const STRICT = { strictWrites: true };
const absent = isEqualToWhenPresent(undefined);

const WRITES: [string, ReturnType<typeof deleteFrom>][] = [
  ["update book set genre = null", untyped(update(book).set(book.genre).equalToNull())],
  ["delete from book", deleteFrom(book)],
];

for (const [head, lax] of WRITES) {
  const strict = lax.configureStatement(STRICT);

  test(`${head} needs no where by default`, () => {
    assertPlain(lax, head);
    assertPlain(lax.allRows(), head);
  });

  test(`${head} needs a where or allRows under strictWrites`, () => {
    assertRefused(() => strict, InvalidSqlError, "book", "allRows");
    assertRefused(() => strict.limit(1), InvalidSqlError, "allRows");
    assertThrows(() => lax.render(withConfiguration(postgresStrategy, STRICT)), InvalidSqlError, "allRows");
    assertPlain(strict.allRows(), head);
    assertPlain(strict.where(book.id, isEqualTo(1)), `${head} where id = ?`, [1]);
  });

  test(`${head} lets none of its conditions drop under strictWrites`, () => {
    const known = strict.where(book.id, isEqualTo(1));
    const partial = [
      known.and(book.pages, absent),
      known.or(not(book.pages, absent)),
      known.and(book.pages, isIn(1).filter(() => false)),
      known.and(book.pages, isNull().filter(() => false)),
      known.and(book.pages, isNotIn([])).configureStatement({ emptyList: "drop" }),
      known.and(byExample(book, { id: 1, pages: absent })),
      known.and(book.pages, absent).allRows(),
      known.and(book.id, isIn(select(review.bookId).from(review).whereWhenPresent(book.pages, absent))),
      strict.where(book.pages, absent).and(book.id, isEqualTo(1)),
    ];
    for (const statement of partial) assertRefused(() => statement, InvalidSqlError, "pages", "strictWrites");
  });

  test(`${head} cannot lose its where under strictWrites, even where that is allowed`, () => {
    const allowed = strict.configureStatement({ nonRenderingWhereClauseAllowed: true });
    assertRefused(() => allowed.where(book.pages, absent), InvalidSqlError, "strictWrites");
    assertRefused(() => allowed.where(...[]), InvalidSqlError, "strictWrites");
    assertRefused(() => strict.where(book.pages, absent), NonRenderingWhereClauseError);
  });

  test(`${head} keeps its where, and that where's guard, after allRows`, () => {
    assertPlain(strict.allRows().where(book.id, isEqualTo(1)), `${head} where id = ?`, [1]);
    assertRefused(() => lax.allRows().where(book.id, absent), NonRenderingWhereClauseError);
  });
}

test("strictWrites lets no condition of an assigned select drop", () => {
  const best = select(max(review.stars)).from(review).whereWhenPresent(review.bookId, absent);
  const statement = update(book).set({ pages: best }).where(book.id, isEqualTo(1)).configureStatement(STRICT);
  assertRefused(() => statement, InvalidSqlError, "book_id", "strictWrites");
});

test("strictWrites lets an assignment be skipped, since that is no condition", () => {
  const statement = update(book).set({ pages: 1, title: undefined }).set(book.price).equalToWhenPresent(null).allRows();
  assertPlain(statement.configureStatement(STRICT), "update book set pages = ?", [1]);
});

test("strictWrites leaves selects and inserts alone", () => {
  assertDrops(group(book.id, absent), STRICT);
  const insertion = insertInto(review).set(review.stars).toValue(5).configureStatement(STRICT);
  assertPlain(insertion, "insert into review (stars) values (?)", [5]);
});
