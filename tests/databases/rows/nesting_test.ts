import { assertEquals, assertNotEquals, assertRejects, assertThrows } from "@std/assert";
import {
  association,
  bigint,
  blob,
  collection,
  count,
  cte,
  deleteFrom,
  integer,
  InvalidSqlError,
  isEqualTo,
  isIn,
  json,
  LimitExceededError,
  pageAfter,
  pageAt,
  readCursor,
  readPages,
  ResultError,
  select,
  selectDistinct,
  table,
  text,
  timestamp,
  upper,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { collect, walk } from "../support/batches.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();

const author = table("author", { id: integer().primaryKey(), name: text(), mentorId: integer("mentor_id").nullable() });
const book = table("book", { id: integer().primaryKey(), authorId: integer("author_id"), title: text().nullable() });
const chapter = table("chapter", { bookId: integer("book_id").primaryKey(), n: integer().primaryKey(), head: text() });
const mentor = author.withAlias("mentor"), pupil = author.withAlias("pupil");

// Two authors share a name and two books a title, so only keys can tell them apart.
const LIBRARY = [
  "create table author (id integer primary key, name {text}, mentor_id integer)",
  "create table book (id integer primary key, author_id integer, title {text})",
  "create table chapter (book_id integer, n integer, head {text}, primary key (book_id, n))",
  "insert into author values (1, 'Ann', null), (2, 'Bob', 1), (3, 'Ann', 1)",
  "insert into book values (10, 1, 'Sea'), (11, 2, null), (12, 1, 'Sea')",
  "insert into chapter values (10, 1, 'Tide'), (10, 2, 'Tide'), (11, 1, 'Dust')",
];

const withBooks = (...items) => select(...items).from(author).leftJoin(book).on(book.authorId, isEqualTo(author.id));
const withMentor = (query) => query.leftJoin(mentor).on(mentor.id, isEqualTo(author.mentorId));
const titles = collection("books", book.title), SEAS = [{ title: "Sea" }, { title: "Sea" }];

onEachDatabase("collection folds rows by hidden primary keys, in the order first seen", async ({ db, run }) => {
  await run(...LIBRARY);
  // In this order one author's rows are not next to each other.
  const query = withBooks(titles, author.name).where(author.id, isIn(1, 2)).orderBy(book.id.descending());
  const rows = await db.selectMany(query);
  assertEquals(rows, [{ books: SEAS, name: "Ann" }, { books: [{ title: null }], name: "Bob" }]);
  assertEquals(Object.keys(rows[0]), ["books", "name"]);
  assertEquals(await db.selectOne(query.and(author.id, isEqualTo(1))), rows[0]);
  assertEquals(await db.selectMany(withBooks(collection("books", upper(book.title))).orderBy(author.id)), [
    { books: [{ upper: "SEA" }, { upper: "SEA" }] },
    { books: [{ upper: null }] },
    { books: [] },
  ]);
  assertEquals([await db.count(query), await db.count(withBooks(author.name, titles))], [2, 3]);
});

onEachDatabase("association and collection nest in each other and stand side by side", async ({ db, run }) => {
  await run(...LIBRARY);
  const tree = withMentor(
    withBooks(
      author.name,
      association("mentor", mentor.name),
      collection("books", book.id, collection("chapters", chapter.head)),
      collection("pupils", pupil.id),
    ),
  ).leftJoin(chapter).on(chapter.bookId, isEqualTo(book.id)).leftJoin(pupil).on(pupil.mentorId, isEqualTo(author.id));
  assertEquals(await db.selectMany(tree.orderBy(author.id, book.id, pupil.id)), [
    {
      name: "Ann",
      mentor: null,
      books: [{ id: 10, chapters: [{ head: "Tide" }, { head: "Tide" }] }, { id: 12, chapters: [] }],
      pupils: [{ id: 2 }, { id: 3 }],
    },
    { name: "Bob", mentor: { name: "Ann" }, books: [{ id: 11, chapters: [{ head: "Dust" }] }], pupils: [] },
    { name: "Ann", mentor: { name: "Ann" }, books: [], pupils: [] },
  ]);

  const taught = withMentor(select(author.id, association("mentor", mentor.name, titles)).from(author)).leftJoin(book)
    .on(book.authorId, isEqualTo(mentor.id)).orderBy(author.id);
  const rows = await db.selectMany(taught), ann = { name: "Ann", books: SEAS };
  assertEquals(rows, [{ id: 1, mentor: null }, { id: 2, mentor: ann }, { id: 3, mentor: ann }]);
  assertNotEquals(rows[1].mentor === rows[2].mentor, true);
});

onEachDatabase("association keeps every row, and can be paged and streamed", async ({ db, run }) => {
  await run(...LIBRARY);
  const query = withMentor(withBooks(association("book", book.title), association("by", author.allColumns()))).orderBy(
    author.id,
    book.id,
  );
  const ann = { id: 1, name: "Ann", mentorId: null };
  const rows = [
    { book: { title: "Sea" }, by: ann },
    { book: { title: "Sea" }, by: ann },
    { book: { title: null }, by: { id: 2, name: "Bob", mentorId: 1 } },
    { book: null, by: { id: 3, name: "Ann", mentorId: 1 } },
  ];
  assertEquals([await db.selectMany(query), await db.count(query)], [rows, 4]);
  assertEquals([await walk(db, query, 1), await collect(readCursor(db, query))], [rows, rows]);
  assertEquals(await pageAt(db, query, { size: 2, page: 2 }), { rows: rows.slice(2), total: 4 });
});

onEachDatabase("collection folds under a page of parents, and over subqueries", async ({ db, run }) => {
  await run(...LIBRARY);
  const firstTwo = select(author.id.as("key"), author.name).from(author).orderBy(author.id).limit(2);
  const wanted = [{ name: "Ann", books: SEAS }, { name: "Bob", books: [{ title: null }] }];
  for (const page of [firstTwo.as("page"), cte("page", firstTwo)]) {
    const query = select(page.name, titles).from(page).leftJoin(book).on(book.authorId, isEqualTo(page.key));
    assertEquals([await db.selectMany(query.orderBy(page.key)), await db.count(query)], [wanted, 2]);
  }
  const tally = select(book.authorId, book.title, count()).from(book).groupBy(book.authorId, book.title).as("tally");
  const counted = select(author.id, collection("titles", tally.title, tally.count)).from(author).leftJoin(tally).on(
    tally.authorId,
    isEqualTo(author.id),
  ).orderBy(author.id);
  assertEquals((await db.selectMany(counted)).map((row) => row.titles), [[{ title: "Sea", count: 2 }], [{
    title: null,
    count: 1,
  }], []]);
  const total = select(count()).from(book).as("total");
  const beside = select(association("all", total.count)).from(author).crossJoin(total).limit(1);
  assertEquals(await db.selectMany(beside), [{ all: { count: 3 } }]);
});

onEveryDriver("collection tells apart keys of any type, and decodes what it nests", async ({ db, run, pick }) => {
  const bytes = (hex) => pick({ postgres: `'\\x${hex}'`, mysql: `x'${hex}'`, sqlite: `x'${hex}'` });
  await run(
    "create table box (id bigint)",
    "create table item (box bigint, code {blob}, at {timestamp}, tags {json})",
    "insert into box values (9007199254740992), (9007199254740993)",
    `insert into item values (9007199254740993, ${bytes("fe")}, '2024-01-01 00:00:00.000001', '[1]'),
      (9007199254740993, ${bytes("ff")}, '2024-01-01 00:00:00.000001', '"x"'),
      (9007199254740993, ${bytes("ff")}, '2024-01-01 00:00:00.000002', 'false')`,
  );
  const box = table("box", { id: bigint().primaryKey() }), at = new Date("2024-01-01T00:00:00Z");
  const item = table("item", { box: bigint(), code: blob().primaryKey(), at: timestamp().primaryKey(), tags: json() });
  const query = select(box.id, collection("items", item.at, item.tags)).from(box).leftJoin(item).on(
    item.box,
    isEqualTo(box.id),
  ).orderBy(box.id, item.code, item.at);
  assertEquals(await db.selectMany(query), [
    { id: 9007199254740992n, items: [] },
    { id: 9007199254740993n, items: [{ at, tags: [1] }, { at, tags: "x" }, { at, tags: false }] },
  ]);
}, ({ place }) => place !== "pglite");

onEachDatabase("association and collection refuse what cannot be folded", async ({ db, run }) => {
  await run(...LIBRARY);
  const refuses = (work, words) => assertRejects(work, InvalidSqlError, words);
  const loose = table("book", { authorId: integer("author_id"), title: text() });
  const joined = (...items) => select(...items).from(author).join(loose).on(loose.authorId, isEqualTo(author.id));
  await refuses(() => db.selectMany(joined(author.id, collection("books", loose.title))), "primaryKey");
  await refuses(() => db.selectMany(joined(association("book", loose.title))), "primaryKey");
  await refuses(() => db.selectMany(joined(loose.title, collection("authors", author.id))), "primaryKey");
  await refuses(() => db.selectMany(withBooks(author.id, collection("id", book.id))), '"id"');
  await refuses(() => db.selectMany(withBooks(collection("books", book.id, author.id))), '"id"');
  await refuses(() => db.selectMany(withBooks(association("total", count()))), "total");
  await refuses(() => db.execute(deleteFrom(book).returning(titles)), "books");

  for (const query of [withBooks(author.id, titles), withBooks(association("by", author.id, titles))]) {
    for (const paged of [query.limit(1), query.offset(1), query.fetchFirst(1)]) {
      await refuses(() => db.selectMany(paged), "collection");
    }
    await refuses(() => pageAt(db, query, { size: 1, page: 1 }), "collection");
    await refuses(() => pageAfter(db, query, { size: 1 }), "collection");
    await refuses(() => collect(readPages(db, query, { size: 1 })), "collection");
    await refuses(() => collect(readCursor(db, query)), "collection");
    assertThrows(() => query.as("inner"), InvalidSqlError, "subquery");
  }
  assertThrows(() => collection("books"), InvalidSqlError);
  assertThrows(() => collection(book.id, book.title), InvalidSqlError, "key");
  assertThrows(() => {
    for (let i = 0, item = book.id; i < 100_000; i++) {
      item = association("inner", book.title, item);
    }
  }, LimitExceededError);

  const strict = table("book", { id: integer().primaryKey(), title: text() });
  const untitled = select(collection("books", strict.title)).from(author).leftJoin(strict).on(strict.id, isEqualTo(11));
  await assertRejects(() => db.selectMany(untitled), ResultError, "book.title");
});

onEachDatabase("a hidden key is that of the table computed from, and never undoes distinct", async ({ db, run }) => {
  await run(...LIBRARY);
  const byAuthor = select(upper(author.name), titles).from(book).join(author).on(book.authorId, isEqualTo(author.id));
  assertEquals(await db.selectMany(byAuthor.orderBy(author.id)), [
    { upper: "ANN", books: SEAS },
    { upper: "BOB", books: [{ title: null }] },
  ]);
  const distinct = (...items) => db.selectMany(selectDistinct(association("book", ...items)).from(book));
  await assertRejects(() => distinct(book.title), InvalidSqlError, "book.id");
  assertEquals((await distinct(book.id, book.title)).length, 3);
});
