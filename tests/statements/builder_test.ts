import { test } from "node:test";
import { assertEquals, assertFalse, assertRejects, assertStrictEquals } from "@std/assert";
import {
  caseOf,
  caseWhen,
  countColumn,
  countFrom,
  deleteFrom,
  DuplicateTableAliasError,
  DynamicSqlError,
  exists,
  type Expression,
  group,
  insert,
  insertBatch,
  insertInto,
  insertMultiple,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isEqualToWhenPresent,
  isIn,
  isNull,
  jdbcStrategy,
  LimitExceededError,
  mybatis3Strategy,
  NonRenderingWhereClauseError,
  postgresStrategy,
  type Select,
  select,
  sql,
  update,
} from "../../mod.ts";
import { author, book, review } from "../support/bookshop.ts";
import { assertRefused, untyped } from "../support/plain.ts";

const books = select(book.id).from(book), record = { bookId: 1, stars: 5 };

const STATEMENTS = {
  select: books.where(book.id, isEqualTo(1)),
  union: books.union(books.limit(1)),
  count: countFrom(book).where(book.id, isEqualTo(1)),
  values: insertInto(review).values(record),
  set: insertInto(review).set(review.stars).toValue(1),
  record: insert(record).into(review).withMappedColumn(review.stars),
  records: insertMultiple([record]).into(review).withMappedColumn(review.stars),
  batch: insertBatch([record]).into(review).withMappedColumn(review.stars),
  insertSelect: insertInto(review).withColumnList(review.id).withSelectStatement(books.limit(1)),
  upsert: insertInto(review).values(record).onConflict(review.id).doNothing(),
  update: update(book).set({ pages: 1 }),
  delete: deleteFrom(book).limit(1).returning(book.id),
};

const STAGES = {
  ...STATEMENTS,
  "select with no from": select(book.id),
  "count with no from": countColumn(book.id),
  join: books.leftJoin(review),
  insertInto: insertInto(review),
  "insertInto's set": insertInto(review).set(review.stars),
  withColumnList: insertInto(review).withColumnList(review.id),
  insert: insert(record),
  map: insert(record).into(review).map(review.stars),
  onConflict: STATEMENTS.values.onConflict(review.id),
  "update's set": update(book).set(book.pages),
  caseOf: caseOf(book.pages),
  then: caseWhen(book.id, isNull()).then(1),
  else: caseWhen(book.id, isNull()).then(1).else(2),
};

test("every stage has pipe, which returns what its function makes of it", () => {
  for (const [name, stage] of Object.entries({ ...STAGES, when: caseWhen(book.id, isNull()) })) {
    const [given, ...others] = (stage as typeof books).pipe((...all) => all);
    assertStrictEquals(given, stage, name);
    assertEquals(others, []);
  }
});

test("no stage, model, table, expression or criterion is thenable", async () => {
  const parts = [
    ...Object.values(STAGES),
    books.build(),
    books.as("b"),
    book,
    book.id,
    sql`1`,
    exists(books),
    isNull(),
  ];
  for (const part of parts) {
    assertFalse("then" in part);
    assertStrictEquals(await part, part);
  }
});

test("awaiting a CASE branch, whose then is SQL's, fails rather than hangs", async () => {
  await assertRejects(() => Promise.resolve<unknown>(caseWhen(book.id, isNull())), InvalidSqlError);
});

test("every statement's model renders as the statement does, again and again", () => {
  for (const [name, statement] of Object.entries(STATEMENTS)) {
    const model = statement.build();
    for (const strategy of [mybatis3Strategy, postgresStrategy, jdbcStrategy, mybatis3Strategy]) {
      assertEquals(model.render(strategy), statement.render(strategy), name);
    }
  }
});

test("every statement takes configureStatement, and its model keeps the settings", () => {
  for (const statement of Object.values(STATEMENTS)) {
    const configured = statement.configureStatement({ maxParameters: 0 });
    assertRefused(() => configured, LimitExceededError);
    assertRefused(() => configured.build(), LimitExceededError);
  }
});

const wrong = (column: Expression) => group(column, untyped(isEqualTo({})));

test("a select throws the first of its faults in text order, whatever the order of the calls", () => {
  const faults: [string, (query: Select) => Select][] = [
    ["book_id", (query) => query.join(review).on(wrong(review.bookId))],
    ["title", (query) => query.where(wrong(book.title))],
    ["born", (query) => query.groupBy(author.born)],
    ["price", (query) => query.having(wrong(book.price))],
    ["active", (query) => query.orderBy(author.active)],
    ["limit", (query) => query.limit(-1)],
    ["offset", (query) => query.offset(-1)],
  ];
  const withFaults = (start: Select, from: number) =>
    faults.slice(from).reduceRight((query, [, add]) => add(query), start);
  faults.forEach(([word], at) => assertRefused(() => withFaults(books, at), DynamicSqlError, word));
  assertRefused(() => withFaults(select(author.name).from(book), 0), InvalidSqlError, "full_name");
});

test("a where throws the first of its faults in text order", () => {
  const gone = group(book.id, isEqualToWhenPresent(null)), empty = group(book.id, isIn([]));
  assertRefused(() => books.where(empty).and(wrong(book.title)), InvalidSqlError);
  assertRefused(() => books.where(wrong(book.title)).and(empty), InvalidValueError);
  assertRefused(() => books.where(gone).where(empty).limit(-1), NonRenderingWhereClauseError);
  assertRefused(() => books.where(empty).where(gone), InvalidSqlError);
  assertRefused(() => books.where(exists(books.where(gone))).or(empty), NonRenderingWhereClauseError);
  assertRefused(() => books.where(gone).union(books.where(empty)), NonRenderingWhereClauseError);
  assertRefused(() => books.where(gone).join(author).on(gone), InvalidSqlError);
  assertRefused(() => books.where(gone).crossJoin(book), DuplicateTableAliasError);
  assertRefused(() => books.where(author.born, untyped(isEqualTo("x"))), InvalidSqlError, "born");
});

test("a write throws the first of its faults in text order", () => {
  const gone = group(book.id, isEqualToWhenPresent(null));
  assertRefused(() => update(book).limit(-1).where(gone), InvalidSqlError);
  assertRefused(
    () => update(book).where(gone).set(untyped({ pages: "1", title: 1 }) as { pages: 1 }),
    InvalidValueError,
    "pages",
  );
  assertRefused(() => deleteFrom(book).returning(author.id).limit(-1).where(gone), NonRenderingWhereClauseError);
  assertRefused(
    () => insertInto(review).values(untyped([{ stars: "5" }, { bookId: "1" }])),
    InvalidValueError,
    "stars",
  );
});
