import { assertEquals, assertRejects } from "@std/assert";
import {
  add,
  association,
  collection,
  count,
  cte,
  deleteFrom,
  integer,
  InvalidSqlError,
  isEqualTo,
  isGreaterThan,
  isIn,
  lateral,
  pageAfter,
  pageAt,
  readCursor,
  readPages,
  select,
  sortColumn,
  sql,
  sqlTable,
  table,
  text,
  valuesTable,
} from "../../../mod.ts";
import { collect } from "../support/batches.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertCursorsDiffer, assertPages, byNumber } from "./pages.ts";

const { onEachDatabase } = databaseSuite();
const onPostgres = ({ dialect }) => dialect === "postgres";

const author = table("author", { id: integer().primaryKey(), name: text().nullable() });
const book = table("book", { id: integer().primaryKey(), authorId: integer("author_id").nullable(), year: integer() });
const SHELF = [
  "create table author (id integer primary key, name {text})",
  "create table book (id integer primary key, author_id integer, year integer not null)",
  "insert into author values (1, 'b'), (2, null), (3, 'a'), (4, 'b'), (5, 'c')",
  `insert into book values (1, 1, 2001), (2, 1, 2003), (3, 3, 2002), (4, null, 2001), (5, 4, 2003), (6, 3, 2000),
    (7, null, 2005), (8, 1, 2002), (9, 2, 2001)`,
];
const books = select(book.id, book.year).from(book), authors = select(author.id).from(author);
const own = books.where(book.authorId, isEqualTo(author.id));

onEachDatabase("distinctOn pages like any select", async ({ db, run }) => {
  await run(...SHELF);
  const first = books.distinctOn(book.authorId);
  await assertPages(db, first.orderBy(book.authorId, book.year.descending()));
  await assertPages(db, first.orderBy(book.authorId.descending().nullsLast(), book.year));
  await assertPages(db, books.distinctOn(book.year, book.authorId).orderBy(book.authorId.nullsFirst()), book.year);
  await assertPages(db, books.distinctOn(add(book.year, 1)).orderBy(add(book.year, 1).descending(), book.id));
  const years = select(book.year).from(book).distinctOn(book.year);
  await assertPages(db, years, book.year);
  const latest = select(book.authorId, book.year).from(book).distinctOn(book.authorId)
    .orderBy(book.authorId, book.year.descending()).as("latest");
  await assertPages(db, select(latest.allColumns()).from(latest).orderBy(latest.year), latest.authorId);
  const keyed = first.orderBy(book.authorId, book.year).as("keyed");
  await assertPages(db, select(keyed.year).from(keyed).orderBy(keyed.year), keyed.id);
});

onEachDatabase("a key of distinctOn comes once, though its first row changes between pages", async ({ db, run }) => {
  await run(...SHELF);
  const latest = books.distinctOn(book.authorId).orderBy(book.authorId.nullsLast(), book.year.descending());
  const { rows, next: after } = await pageAfter(db, latest, { size: 1 });
  await db.execute(deleteFrom(book).where(book.id, isEqualTo(rows[0].id)));
  assertEquals((await pageAfter(db, latest, { size: 9, after })).rows.map((row) => row.id), [9, 3, 5, 7]);
});

onEachDatabase("a parent with nested selects pages", async ({ db, run }) => {
  await run(...SHELF);
  const newest = own.orderBy(book.year.descending());
  const nested = [collection("books", newest.limit(2)), association("last", newest.limit(1))];
  const parents = select(author.name, ...nested).from(author);
  await assertPages(db, parents.orderBy(author.name.descending().nullsLast()), author.id);
  await assertPages(db, select(author.name, count().over(), ...nested).from(author).orderBy(author.name), author.id);
  assertEquals(
    await collect(readCursor(db, parents.orderBy(author.id))),
    await db.selectMany(parents.orderBy(author.id)),
  );
  await assertCursorsDiffer(
    db,
    [
      collection("books", own),
      collection("books", newest),
      collection("books", newest.limit(1)),
      association("books", newest.limit(1)),
      collection("books", own.and(book.year, isGreaterThan(1))),
      collection("books", own.and(book.year, isGreaterThan(2))),
    ].map((item) => select(author.id, item).from(author)),
  );
});

onEachDatabase("a lateral join pages", async ({ db, run }) => {
  await run(...SHELF);
  const newest = (most) => lateral(own.orderBy(book.year.descending()).limit(most).as("newest"));
  const joined = (source) => select(author.id.as("author"), source.id).from(author).leftJoin(source).on(true);
  const two = newest(2);
  await assertPages(db, joined(two).orderBy(two.year), author.id, two.id);
  await assertPages(db, joined(two).orderBy(author.name), author.id, two.id);
  // One row for each author needs no key of its own.
  const last = lateral(
    select(book.year).from(book).where(book.authorId, isEqualTo(author.id)).orderBy(book.year).limit(1).as("last"),
  );
  await assertPages(db, select(author.id, last.year).from(author).join(last).on(true).orderBy(last.year), author.id);
  await assertCursorsDiffer(db, [joined(two), joined(newest(1))]);
}, onPostgres);

onEachDatabase("records and fragments as tables page", async ({ db, run }) => {
  await run(...SHELF);
  const ranks = (...ids) =>
    valuesTable(
      "ranks",
      { id: book.id, place: integer().nullable() },
      ids.map((id) => ({ id, place: id % 3 || null })),
    );
  const ranked = (source) =>
    select(book.id, source.place).from(book).join(source).on(source.id, isEqualTo(book.id)).orderBy(source.place);
  const some = ranks(5, 3, 1, 3, 2, 6, 8);
  await assertPages(db, ranked(some), book.id);
  await assertCursorsDiffer(db, [ranked(some), ranked(ranks(5, 3, 1, 3, 2, 6, 9))]);

  const after = (least, id = integer().primaryKey()) =>
    sqlTable("later", sql`select id from book where id > ${least}`, { id });
  const all = (source) => select(source.id).from(source);
  const later = after(2);
  await assertPages(db, all(later), later.id);
  await assertCursorsDiffer(db, [all(later), all(after(3))]);
  const keyless = all(after(2, integer()));
  assertEquals((await byNumber(db, keyless, 2)).map((row) => row.id), [3, 4, 5, 6, 7, 8, 9]);
  await assertRejects(() => pageAfter(db, keyless, { size: 2 }), InvalidSqlError, "primaryKey");
});

onEachDatabase("cursors tell distinctOn and with apart", async ({ db, run }) => {
  await run(...SHELF);
  const ordered = books.orderBy(book.year, book.authorId, book.id), spare = cte("spare", authors);
  await assertCursorsDiffer(db, [
    ordered,
    ordered.distinctOn(book.year),
    ordered.distinctOn(book.year, book.authorId),
    ordered.with(spare),
  ]);
  await assertPages(db, books.with(spare).distinctOn(book.year).orderBy(book.year, book.id));
});

onEachDatabase("a select that locks some of its tables pages", async ({ db, run }) => {
  await run(...SHELF);
  const joined = books.leftJoin(author).on(author.id, isEqualTo(book.authorId)).orderBy(author.name);
  await db.transaction((tx) => assertPages(tx, joined.forUpdate(book), book.id));
}, onPostgres);

onEachDatabase("paging refuses a write in a cte, and writes nothing", async ({ db, run }) => {
  await run(...SHELF);
  const gone = cte("gone", deleteFrom(book).where(book.year, isGreaterThan(2001)).returning(book.id));
  const queries = [
    select(gone.id).from(gone),
    authors.with(gone),
    authors.where(author.id, isIn(select(gone.id).from(gone))),
    select(count()).from(author).groupBy(author.name).with(gone).orderBy(sortColumn("count")),
  ];
  const readers = [
    (query) => pageAt(db, query, { size: 2, page: 1 }),
    (query) => pageAfter(db, query, { size: 2 }),
    (query) => collect(readPages(db, query, { size: 2 })),
    (query) => collect(readCursor(db, query)),
  ];
  for (const query of queries) {
    for (const read of readers) await assertRejects(() => read(query), InvalidSqlError, "write");
  }
  assertEquals(await db.count(books), 9);
}, onPostgres);
