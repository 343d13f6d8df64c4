/** The D1 and libSQL adapters rewrite statements. What comes of those must be what every SQLite driver gives. */
import { assert, assertEquals, assertRejects } from "@std/assert";
import {
  bigint,
  blob,
  column,
  deleteFrom,
  insertInto,
  integer,
  isEqualTo,
  isGreaterThan,
  isIn,
  readPages,
  real,
  ResultError,
  select,
  sql,
  table,
  text,
  update,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const onSqlite = (title, body) => onEveryDriver(title, body, ({ dialect }) => dialect === "sqlite");

const LARGEST = 2n ** 63n - 1n;
const IDS = [-LARGEST - 1n, -(2n ** 53n) - 1n, 0n, 2n ** 53n, 2n ** 53n + 1n, LARGEST - 1n, LARGEST];

const item = table("item", { id: bigint().primaryKey(), name: text().nullable() });
const CREATE_ITEM = "create table item (id integer primary key, name text)";

onSqlite("64-bit integers are exact when bound, read, returned and paged by", async ({ db, run }) => {
  await run(CREATE_ITEM);
  const records = IDS.map((id) => ({ id, name: `${id}` }));
  const inserted = await db.execute(insertInto(item).values(records).returning(item.id, item.name));
  assertEquals(inserted.rows, records);

  const newestFirst = select(item.id, item.name).from(item).orderBy(item.id.descending());
  assertEquals(await db.selectMany(newestFirst), records.toReversed());
  const paged = [];
  for await (const row of readPages(db, newestFirst, { size: 1 })) {
    paged.push(row);
  }
  assertEquals(paged.flat(), records.toReversed());

  // A computed value has no affinity that would turn the text of a number into one.
  const computed = select(item.name).from(item).where(sql`${item.id} + 0`, isIn([LARGEST, 0n])).orderBy(item.id);
  assertEquals(await db.selectMany(computed), [{ name: "0" }, { name: `${LARGEST}` }]);
  await assertRejects(() => db.selectMany(sql`select ${LARGEST + 1n} as n`));
});

onSqlite("a whole number is bound as an integer, and compares with text as text", async ({ db, run }) => {
  await run(CREATE_ITEM, "insert into item values (1, '05')");
  await db.execute(sql`insert into item values (2, ${5})`);
  assertEquals(await db.selectMany(sql`select id, name, ${5} / 2 as half from item where name = ${5}`), [{
    id: 2,
    name: "5",
    half: 2,
  }]);
});

onSqlite("a question mark or a keyword in a string, a name or a comment is left alone", async ({ db, run }) => {
  await run(`create table "a?, returning" ("it's (" integer primary key, "b""?" text)`);
  const odd = table("a?, returning", { id: bigint("it's (").primaryKey(), name: text('b"?') });
  await db.execute(insertInto(odd).values({ id: LARGEST, name: "" }));
  const marked = sql`'?, '' returning )' /* ?, ' */ || ${1} -- ?, returning "\n`;
  const { rows } = await db.execute(
    update(odd).set({ name: marked }).allRows().returning(odd.name, odd.id, sql`max(${2}, ${3})`.as("a, b")),
  );
  assertEquals(rows, [{ name: "?, ' returning )1", id: LARGEST, "a, b": 3 }]);
});

onSqlite("a column of no declared type keeps the type of each cell", async ({ db, run }) => {
  const cell = table("cell", { id: integer().primaryKey(), value: column().nullable() });
  await run("create table cell (id integer primary key, value)");
  const values = [1, 1.5, LARGEST, "i1", "t", "", "9007199254740993", null];
  for (const [id, value] of values.entries()) {
    await db.execute(sql`insert into cell values (${id}, ${value})`);
  }
  await run("insert into cell values (100, 9e999), (101, -9e999)");
  const rows = await db.selectMany(select(cell.value).from(cell).orderBy(cell.id));
  assertEquals(rows.map(({ value }) => value), [...values, Infinity, -Infinity]);

  const measure = table("cell", { id: integer(), value: real().nullable() });
  const infinite = select(measure.value).from(measure).where(measure.id, isEqualTo(100));
  await assertRejects(() => db.selectMany(infinite), ResultError, "value");
});

onSqlite("bytes go there and back, be they none, or part of a larger buffer", async ({ db, run }) => {
  const file = table("file", { id: integer(), bytes: blob() });
  await run("create table file (id integer, bytes blob)");
  const all = Uint8Array.of(1, 0, 255, 4);
  const records = [all, all.subarray(1, 3), new Uint8Array(0)].map((bytes, id) => ({ id, bytes }));
  await db.execute(insertInto(file).values(records));
  assertEquals(await db.selectMany(select(file.id, file.bytes).from(file).orderBy(file.id)), records);
});

onSqlite("a count leaves out what cascades and triggers change", async ({ db, run }) => {
  await run(
    CREATE_ITEM,
    "create table part (item_id integer references item on delete cascade)",
    "create trigger add_parts after insert on item begin insert into part values (new.id), (new.id); end",
  );
  const counts = [
    await db.execute(sql`with ids (id) as (values (1), (2), (3)) insert into item (id) select id from ids`),
    await db.execute(sql`create table other (id integer)`),
    await db.execute(deleteFrom(item).where(item.id, isGreaterThan(1n))),
    await db.execute(deleteFrom(item).where(item.id, isGreaterThan(1n)).returning(item.id)),
    await db.execute(deleteFrom(item).allRows().returning(item.id)),
  ];
  assertEquals(counts.map(({ rowsAffected }) => rowsAffected), [3, 0, 2, 0, 1]);
});

onSqlite("hand-written SQL gives a huge integer exactly, or not at all", async ({ db }) => {
  const outcome = await db.selectOne(sql`select 9007199254740993 as n`).catch((error) => error);
  assert(outcome instanceof ResultError || outcome.n === 2n ** 53n + 1n);
});
