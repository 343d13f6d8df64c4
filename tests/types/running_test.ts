import {
  allRows,
  allRowsOrderedBy,
  bigint,
  boolean,
  countFrom,
  type Database,
  database,
  deleteFrom,
  type Driver,
  group,
  insertBatch,
  insertInto,
  integer,
  isEqualTo,
  isEqualToWhenPresent,
  isNull,
  mapper,
  pageAfter,
  pageAt,
  readCursor,
  readPages,
  type RowOf,
  select,
  sql,
  table,
  text,
  timestamp,
  update,
  upper,
  writeChunks,
} from "../../mod.ts";
import { book, review } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

type Review = RowOf<typeof review>;
type Title = { title: string };

const titles = select(book.title).from(book);
const seat = table("seat", { line: text().primaryKey(), place: integer().primaryKey(), taken: boolean() });
const entry = table("entry", { id: bigint().generated().primaryKey(), at: timestamp().generated() });

typeChecks("a database gives the rows of a select, a count or a fragment", async ({ typeOf, some }) => {
  const db = database(some<Driver>(), {
    strictWrites: true,
    onQuery: ({ sql, durationMs }) => sql.length + durationMs,
  });
  typeOf(db).is<Database>();
  typeOf(await db.selectMany(titles, { signal: some<AbortSignal>() })).is<Title[]>();
  typeOf(await db.selectMany(titles.build())).is<Title[]>();
  typeOf(await db.selectOne(titles)).is<Title | undefined>();
  typeOf(await db.selectOne(countFrom(book))).is<{ count: number } | undefined>();
  typeOf(await db.selectMany(sql<Title>`select title from book`)).is<Title[]>();
  typeOf(await db.selectMany(sql`select 1`)).is<unknown[]>();
  typeOf(await db.count(titles)).is<number>();
  typeOf(await db.transaction((tx) => (typeOf(tx).is<Database>(), tx.selectMany(titles)), { retries: 1 })).is<
    Title[]
  >();
});

typeChecks("a database takes each statement in the right call only", ({ some }) => {
  const db = some<Database>();
  // @ts-expect-error: text
  db.selectMany("select 1");
  // @ts-expect-error: a write is executed
  db.selectMany(deleteFrom(book));
  // @ts-expect-error: a select is not
  db.execute(titles);
  // @ts-expect-error: an unfinished write
  db.execute(update(book).set(book.pages));
  // @ts-expect-error: a misspelt setting
  database(some<Driver>(), { strictwrites: true });
});

typeChecks("execute gives the rows that returning asks for", async ({ typeOf, some }) => {
  const db = some<Database>(), record = { bookId: 1, stars: 5 }, added = insertInto(review).values(record);
  typeOf((await db.execute(added)).rows).is<never[]>();
  typeOf((await db.execute(added.returning(review.allColumns()))).rows).is<Review[]>();
  typeOf((await db.execute(added.returning(review.note).onConflict(review.id).doNothing())).rows).is<
    { note: string | null }[]
  >();
  typeOf(
    (await db.execute(insertBatch([record]).into(review).withMappedColumn(review.stars).returning(review.id))).rows,
  ).is<{ id: number }[]>();
  typeOf(
    (await db.execute(update(book).returning(upper(book.title).as("title")).set({ pages: 1 }).where(book.id, isNull())))
      .rows,
  ).is<Title[]>();
  typeOf((await db.execute(deleteFrom(book).returning(book.title).limit(1))).rows).is<Title[]>();
  typeOf((await db.execute(sql<Title>`delete from book returning title`)).rows).is<Title[]>();
  typeOf((await db.execute(deleteFrom(book))).rowsAffected).is<number>();
});

typeChecks("generatedKeys has the type of the generated primary key", async ({ typeOf, some }) => {
  const db = some<Database>();
  typeOf((await db.execute(insertInto(review).values([]))).generatedKeys).is<number[]>();
  typeOf((await db.execute(insertInto(review).set(review.stars).toValue(1).returning(review.note))).generatedKeys).is<
    number[]
  >();
  typeOf((await db.execute(insertBatch([1]).into(review).map(review.stars).toRow())).generatedKeys).is<number[]>();
  typeOf((await db.execute(insertInto(entry).values({}).onConflict(entry.id).doNothing())).generatedKeys).is<
    bigint[]
  >();
  typeOf((await db.execute(insertInto(seat).values([]))).generatedKeys).is<never[]>();
});

typeChecks("paging and streaming keep the row's type", async ({ typeOf, some }) => {
  const db = some<Database>();
  typeOf(await pageAt(db, titles, { size: 1, page: 1 })).is<{ rows: Title[]; total: number }>();
  typeOf(await pageAfter(db, titles, { size: 1, after: some<string | undefined>() })).is<
    { rows: Title[]; next: string | undefined }
  >();
  for await (const rows of readPages(db, titles, { size: 1 })) typeOf(rows).is<Title[]>();
  for await (const row of readCursor(db, titles)) typeOf(row).is<Title>();
  typeOf(await writeChunks(db, review, some<AsyncIterable<Review>>())).is<number>();
  // @ts-expect-error: a key that is needed is missing
  writeChunks(db, review, [{ stars: 1 }]);
});

typeChecks("a mapper reads and writes its table's rows", async ({ typeOf, some }) => {
  const reviews = mapper(some<Database>(), review, { scope: group(review.bookId, isEqualTo(1)) });
  typeOf(await reviews.select(allRows)).is<Review[]>();
  typeOf(await reviews.selectDistinct(allRowsOrderedBy(review.id))).is<Review[]>();
  typeOf(
    await reviews.select((q) => q.leftJoin(book).on(book.id, isEqualTo(review.bookId)).where(book.genre, isNull())),
  ).is<Review[]>();
  typeOf(await reviews.selectOne((q) => q.where(review.id, isEqualTo(1)))).is<Review | undefined>();
  typeOf(await reviews.insert({ bookId: 1, stars: 5 })).is<Review>();
  typeOf(await reviews.insertMultiple([{ bookId: 1, stars: 5 }])).is<Review[]>();
  typeOf(await reviews.selectByPrimaryKey(1)).is<Review | undefined>();
  typeOf([
    await reviews.count(allRows),
    await reviews.count((q) => q.whereWhenPresent(review.id, isEqualToWhenPresent(1))),
    await reviews.update((u) => u.set({ stars: 1 }).allRows()),
    await reviews.delete(allRows),
    await reviews.updateByPrimaryKey(1, { note: null, stars: undefined }),
    await reviews.deleteByPrimaryKey(1),
  ]).is<number[]>();
  // @ts-expect-error: a key that is needed is missing
  reviews.insert({ stars: 5 });
  // @ts-expect-error: not nullable
  reviews.updateByPrimaryKey(1, { stars: null });
  // @ts-expect-error: the completer must return its statement
  reviews.delete((d) => void d.where(review.id, isEqualTo(1)));
});

typeChecks("a mapper's key is a value, or an object when it is composite", ({ some }) => {
  const db = some<Database>(), seats = mapper(db, seat);
  seats.selectByPrimaryKey({ line: "A", place: 1 });
  mapper(db, entry).deleteByPrimaryKey(1n);
  // @ts-expect-error: text for a number
  mapper(db, review).selectByPrimaryKey("1");
  // @ts-expect-error: a part is missing
  seats.deleteByPrimaryKey({ line: "A" });
  // @ts-expect-error: no primary key
  mapper(db, table("log", { line: text() })).selectByPrimaryKey("a");
});
