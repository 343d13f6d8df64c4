import { test } from "node:test";
import { assertEquals } from "@std/assert";
import {
  add,
  constant,
  DynamicSqlError,
  excluded,
  insertInto,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isLessThan,
  select,
  springStrategy,
  table,
  update,
} from "../../../mod.ts";
import { book, review } from "../../support/bookshop.ts";
import { assertPlain, assertRefused, untyped } from "../../support/plain.ts";

const into = insertInto(review), fiveStars = into.values({ bookId: 1, stars: 5 });
const FIVE_STARS = "insert into review (book_id, stars) values (?, ?)";

test("values takes a record keyed like the table", () => {
  assertPlain(
    into.values({ stars: 0, note: "", bookId: 1 }),
    "insert into review (book_id, stars, note) values (?, ?, ?)",
    [1, 0, ""],
  );
});

test("values leaves a missing or undefined key to the default, and binds null", () => {
  assertPlain(into.values({ id: undefined, bookId: 1, stars: 5, note: undefined }), FIVE_STARS, [1, 5]);
  assertPlain(
    into.values({ bookId: 1, stars: 5, note: null }),
    "insert into review (book_id, stars, note) values (?, ?, ?)",
    [1, 5, null],
  );
  assertPlain(insertInto(table("tick", { id: integer().generated() })).values({}), "insert into tick default values");
});

test("values writes default, never null, for a key that only some records have", () => {
  assertPlain(
    into.values([{ bookId: 1, stars: 2 }, { stars: 4, bookId: 3, note: "ok" }, { id: 9, bookId: 5, stars: 6 }]),
    "insert into review (id, book_id, stars, note) values (default, ?, ?, default), (default, ?, ?, ?), (?, ?, ?, default)",
    [1, 2, 3, 4, "ok", 9, 5, 6],
  );
});

test("values names its parameters by record and key", () => {
  const record = { bookId: 1, stars: 5 };
  assertEquals(into.values(record).render(springStrategy), {
    sql: "insert into review (book_id, stars) values (:row.bookId, :row.stars)",
    values: [1, 5],
    parameters: { "row.bookId": 1, "row.stars": 5 },
  });
  assertEquals(into.values([record, { bookId: 2, stars: 3 }]).render(springStrategy).parameters, {
    "records[0].bookId": 1,
    "records[0].stars": 5,
    "records[1].bookId": 2,
    "records[1].stars": 3,
  });
});

test("values refuses an unknown key, in any record", () => {
  for (const key of ["strs", "book_id", "withAlias", "toString", "__proto__"]) {
    const record = JSON.parse(`{ "bookId": 1, "stars": 5, "${key}": 1 }`);
    assertRefused(() => into.values(record), DynamicSqlError, key, "review");
    assertRefused(() => into.values([{ bookId: 1, stars: 5 }, record]), DynamicSqlError, key, "review");
  }
});

test("values refuses what is no record, rather than insert a row of defaults", () => {
  const record = { bookId: 1, stars: 5 };
  const given = [
    undefined,
    null,
    5,
    "",
    [],
    [null],
    [[record]],
    Array(1),
    new Set([record]),
    new Map(),
    Promise.resolve(record),
    new Date(0),
    () => record,
  ];
  for (const records of given) assertRefused(() => into.values(untyped(records)), DynamicSqlError, "review");
});

test("values takes an instance of a class, and an object with no prototype", () => {
  class Rating {
    bookId = 1;
    stars = 5;
  }
  assertPlain(into.values(new Rating()), FIVE_STARS, [1, 5]);
  assertPlain(into.values(Object.assign(Object.create(null), new Rating())), FIVE_STARS, [1, 5]);
});

test("set writes its columns in the order given, each in its own way", () => {
  assertPlain(
    insertInto(book).set(book.title).toStringConstant("It's").set(book.pages).toConstant(12).set(book.genre).toNull()
      .set(book.authorId).toValue(0),
    "insert into book (title, pages, genre, author_id) values ('It''s', 12, null, ?)",
    [0],
  );
});

test("toValueWhenPresent leaves an absent value out, and toValueOrNull writes null for it", () => {
  const note = into.set(review.id).toConstant(1).set(review.note);
  for (const absent of [null, undefined]) {
    assertPlain(note.toValueWhenPresent(absent), "insert into review (id) values (1)");
    assertPlain(note.toValueOrNull(absent), "insert into review (id, note) values (1, null)");
  }
  assertPlain(note.toValueWhenPresent(""), "insert into review (id, note) values (1, ?)", [""]);
  assertPlain(note.toValueOrNull(""), "insert into review (id, note) values (1, ?)", [""]);
});

test("toValue refuses undefined, and numbers its parameters", () => {
  assertRefused(() => into.set(review.note).toValue(untyped(undefined)), InvalidValueError, "note");
  assertEquals(into.set(review.note).toValue(null).set(review.stars).toValue(2).render(springStrategy).parameters, {
    p1: null,
    p2: 2,
  });
});

test("toConstant takes no text, and toStringConstant nothing else", () => {
  assertRefused(() => into.set(review.stars).toConstant(untyped("1")), InvalidValueError);
  assertRefused(() => into.set(review.note).toStringConstant(untyped(1)), InvalidValueError);
});

test("an insert refuses the column of another table", () => {
  const titles = select(book.title).from(book);
  assertRefused(() => into.set(book.title).toValue("x"), InvalidSqlError, "title");
  assertRefused(() => into.withColumnList(book.title).withSelectStatement(titles), InvalidSqlError, "title");
  assertRefused(() => fiveStars.onConflict(book.title).doNothing(), InvalidSqlError, "title");
});

test("withSelectStatement inserts the rows of a select", () => {
  const rows = select(book.id, constant(3)).from(book, "b").where(book.pages, isLessThan(20));
  assertPlain(
    into.withColumnList(review.bookId, review.stars).withSelectStatement(rows),
    "insert into review (book_id, stars) select b.id, 3 from book b where b.pages < ?",
    [20],
  );
  assertRefused(() => into.withColumnList(review.bookId).withSelectStatement(rows), InvalidSqlError, "review");
});

test("onConflict does nothing, or updates with values and excluded columns", () => {
  assertPlain(
    fiveStars.onConflict(review.id, review.bookId).doNothing(),
    `${FIVE_STARS} on conflict (id, book_id) do nothing`,
    [1, 5],
  );
  assertPlain(
    fiveStars.onConflict(review.bookId).doUpdate({
      stars: add(review.stars, excluded(review.stars)),
      note: "again",
      id: undefined,
    }),
    `${FIVE_STARS} on conflict (book_id) do update set stars = (review.stars + excluded.stars), note = ?`,
    [1, 5, "again"],
  );
});

test("doUpdate numbers its parameters beside the record's", () => {
  const { parameters } = fiveStars.onConflict(review.bookId).doUpdate({ note: "again" }).render(springStrategy);
  assertEquals(parameters, { "row.bookId": 1, "row.stars": 5, p1: "again" });
});

test("doUpdate refuses nothing to set, an unknown key and a wrong value", () => {
  const conflict = fiveStars.onConflict(review.bookId);
  assertRefused(() => conflict.doUpdate({ note: undefined }), InvalidSqlError);
  assertRefused(() => conflict.doUpdate(untyped({ strs: 1 })), DynamicSqlError, "strs");
  assertRefused(() => conflict.doUpdate(untyped({ stars: "1" })), InvalidValueError, "stars");
});

test("excluded is refused outside doUpdate", () => {
  assertRefused(() => update(review).set({ stars: excluded(review.stars) }), InvalidSqlError, "doUpdate");
  assertRefused(() => into.set(review.stars).toValue(excluded(review.stars)), InvalidSqlError, "doUpdate");
});

test("returning ends every form of insert", () => {
  assertPlain(fiveStars.returning(review.id, review.stars.as("n")), `${FIVE_STARS} returning id, stars as n`, [1, 5]);
  assertPlain(
    fiveStars.returning(review.allColumns()).onConflict(review.id).doNothing(),
    `${FIVE_STARS} on conflict (id) do nothing returning *`,
    [1, 5],
  );
  assertPlain(
    into.set(review.stars).toConstant(1).returning(review.id),
    "insert into review (stars) values (1) returning id",
  );
  assertPlain(
    into.withColumnList(review.bookId).withSelectStatement(select(book.id).from(book)).returning(review.id),
    "insert into review (book_id) select id from book returning id",
  );
});
