import { test } from "node:test";
import { assertEquals } from "@std/assert";
import {
  DynamicSqlError,
  insert,
  insertBatch,
  insertMultiple,
  InvalidSqlError,
  InvalidValueError,
  jdbcStrategy,
  json,
  mybatis3Strategy,
  springStrategy,
  table,
  text,
} from "../../../mod.ts";
import { book, review } from "../../support/bookshop.ts";
import { assertPlain, assertRefused, untyped } from "../../support/plain.ts";

interface Rating {
  of: number;
  stars: number;
  says?: string | null | undefined;
}

const first: Rating = { of: 1, stars: 5, says: "Fine" }, second: Rating = { of: 2, stars: 0, says: null };

test("insert maps properties and constants to columns, in the order given", () => {
  const statement = insert(first).into(review).map(review.note).toStringConstant("It's").map(review.bookId).toProperty(
    "of",
  ).withMappedColumn(review.stars).map(review.id).toConstant(7);
  assertEquals(statement.render(springStrategy), {
    sql: "insert into review (note, book_id, stars, id) values ('It''s', :row.of, :row.stars, 7)",
    values: [1, 5],
    parameters: { "row.of": 1, "row.stars": 5 },
  });
  assertPlain(insert(first).into(review).map(review.note).toNull(), "insert into review (note) values (null)");
});

test("withMappedColumn reads the column's key, not its name", () => {
  const statement = insert({ bookId: 3, book_id: 4 }).into(review).withMappedColumn(review.bookId);
  assertEquals(statement.render(springStrategy).parameters, { "row.bookId": 3 });
});

test("toPropertyWhenPresent leaves an absent property out, and keeps an empty one", () => {
  const noted = (says: Rating["says"]) =>
    insert({ says }).into(review).map(review.id).toConstant(1).map(review.note).toPropertyWhenPresent("says");
  for (const absent of [null, undefined]) assertPlain(noted(absent), "insert into review (id) values (1)");
  assertPlain(noted(""), "insert into review (id, note) values (1, ?)", [""]);
});

test("toPropertyWhenPresent is for one record only", () => {
  for (const start of [insertMultiple, insertBatch] as unknown as (typeof insert<Rating>)[]) {
    assertRefused(
      () => start(untyped([first])).into(review).map(review.note).toPropertyWhenPresent("says"),
      InvalidSqlError,
      "toPropertyWhenPresent",
    );
  }
});

test("toProperty refuses a record without the property that its column needs", () => {
  for (const key of ["strs", "constructor"]) {
    assertRefused(
      () => insert(first).into(review).map(review.stars).toProperty(untyped(key)),
      InvalidValueError,
      "stars",
    );
  }
  assertRefused(
    () => insertMultiple([first, untyped(null)]).into(review).withMappedColumn(review.stars),
    InvalidValueError,
  );
});

test("toProperty checks the value against its column", () => {
  assertRefused(
    () => insert(first).into(review).map(review.stars).toProperty(untyped("says")),
    InvalidValueError,
    "stars",
  );
});

test("toProperty reads the fields and getters of an instance", () => {
  class Vote {
    of = 4;
    get stars() {
      return this.of + 1;
    }
  }
  const statement = insert(new Vote()).into(review).map(review.bookId).toProperty("of").withMappedColumn(review.stars);
  assertPlain(statement, "insert into review (book_id, stars) values (?, ?)", [4, 5]);
});

test("insertMultiple is one statement, with a row for each record", () => {
  const statement = insertMultiple([first, second]).into(review).map(review.bookId).toConstant(9).withMappedColumn(
    review.stars,
  ).map(review.note).toProperty("says");
  assertEquals(statement.render(springStrategy), {
    sql:
      "insert into review (book_id, stars, note) values (9, :records[0].stars, :records[0].says), (9, :records[1].stars, :records[1].says)",
    values: [5, "Fine", 0, null],
    parameters: { "records[0].stars": 5, "records[0].says": "Fine", "records[1].stars": 0, "records[1].says": null },
  });
});

test("insertBatch is one text, with the values of each record", () => {
  const statement = insertBatch([first, second]).into(review).withMappedColumn(review.stars).map(review.note)
    .toProperty("says");
  assertEquals(statement.render(mybatis3Strategy), {
    sql: "insert into review (stars, note) values (#{row.stars,jdbcType=INTEGER}, #{row.says,jdbcType=VARCHAR})",
    batch: [
      { values: [5, "Fine"], parameters: { "row.stars": 5, "row.says": "Fine" } },
      { values: [0, null], parameters: { "row.stars": 0, "row.says": null } },
    ],
  });
});

test("insertBatch numbers each record's placeholders from 1, and takes a conflict clause", () => {
  const statement = insertBatch([first, second]).into(review).withMappedColumn(review.stars).onConflict(review.id)
    .doUpdate({ note: "x" });
  const { sql, batch } = statement.render(({ index }) => "$" + index);
  assertEquals(sql, "insert into review (stars) values ($1) on conflict (id) do update set note = $2");
  assertEquals(batch.map(({ values }) => values), [[5, "x"], [0, "x"]]);
});

test("insertBatch never turns a missing property into null", () => {
  const records: Rating[] = [first, { of: 2, stars: 1 }];
  assertRefused(
    () => insertBatch(records).into(review).withMappedColumn(review.stars).map(review.note).toProperty("says"),
    DynamicSqlError,
  );
});

test("toRow binds the record itself", () => {
  assertEquals(insert(0).into(review).map(review.stars).toRow().render(springStrategy).parameters, { row: 0 });
  assertEquals(insertMultiple([3, 4]).into(review).map(review.stars).toRow().render(mybatis3Strategy), {
    sql: "insert into review (stars) values (#{records[0],jdbcType=INTEGER}), (#{records[1],jdbcType=INTEGER})",
    values: [3, 4],
    parameters: { "records[0]": 3, "records[1]": 4 },
  });
  const archive = table("archive", { body: json<Rating>() });
  assertEquals(insertBatch([first]).into(archive).map(archive.body).toRow().render(springStrategy), {
    sql: "insert into archive (body) values (:row)",
    batch: [{ values: [JSON.stringify(first)], parameters: { row: JSON.stringify(first) } }],
  });
});

test("one property that two columns convert differently reaches each as its own value", () => {
  const user = table("account", {
    email: text(),
    folded: text().withParameterTypeConverter((email) => email.toLowerCase()),
  });
  const statement = insert({ email: "A@b" }).into(user).withMappedColumn(user.email).map(user.folded).toProperty(
    "email",
  );
  assertEquals(statement.render(jdbcStrategy).values, ["A@b", "a@b"]);
  const { sql, parameters } = statement.render(springStrategy);
  assertEquals([...sql.matchAll(/:([\w.]+)/g)].map(([, name]) => parameters[name!]), ["A@b", "a@b"]);
});

test("a mapped insert refuses no record, and what is no list of records", () => {
  for (const records of [[], undefined, first, "ab"]) {
    assertRefused(
      () => insertMultiple<Rating>(untyped(records)).into(review).map(review.note).toNull(),
      DynamicSqlError,
    );
    assertRefused(() => insertBatch<Rating>(untyped(records)).into(review).map(review.note).toNull(), DynamicSqlError);
  }
});

test("a mapped insert refuses to lose its records for want of a mapping", () => {
  assertRefused(() => insert(first).into(review), InvalidSqlError, "review");
  assertRefused(() => insertMultiple([first, second]).into(review), InvalidSqlError, "review");
  assertRefused(() => insertBatch([first]).into(review), InvalidSqlError, "review");
});

test("a mapped insert refuses the column of another table", () => {
  assertRefused(() => insert(first).into(review).map(book.pages).toProperty("stars"), InvalidSqlError, "pages");
});
