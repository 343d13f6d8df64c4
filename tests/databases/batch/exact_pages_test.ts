import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import {
  column,
  count,
  cte,
  database,
  insertInto,
  integer,
  InvalidValueError,
  pageAfter,
  QueryError,
  readCursor,
  readPages,
  real,
  ResultError,
  select,
  sortColumn,
  sql,
  table,
  text,
  timestamp,
  UnsupportedFeatureError,
} from "../../../mod.ts";
import { hash } from "../../../src/core/hash.ts";
import { collect, upTo, walk } from "../support/batches.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertPages, byNumber } from "./pages.ts";

const { onEachDatabase, onEveryDriver } = databaseSuite();
const on = (wanted) => ({ dialect }) => dialect === wanted;

const pair = table("pair", { id: integer().primaryKey(), k: integer().nullable() });
const PAIRS = [
  "create table pair (id integer primary key, k integer)",
  "insert into pair values (5, 1), (3, 1), (4, 2), (6, null), (7, 1), (8, null)",
];

/** A database on `driver` whose connections cannot stream, and whose statements pass through `reword`. */
function plainDatabase(driver, reword = (sql) => sql) {
  return database({
    ...driver,
    async connect(pinned) {
      const connection = await driver.connect(pinned);
      return {
        query: (query) => connection.query({ ...query, sql: reword(query.sql) }),
        release: (broken) => connection.release?.(broken),
      };
    },
  });
}

onEachDatabase("a union's outputs are told apart by position", async ({ db, run }) => {
  await run(...PAIRS);
  const later = select(pair.k, pair.id).from(pair), [x, y, k] = ["x", "y", "k"].map(sortColumn);
  const union = select(pair.k.as("x"), pair.k.as("y")).from(pair).union(later);
  await assertPages(db, union, x, y);
  await assertPages(db, union.orderBy(x.descending()), y);
  await assertPages(db, union.orderBy(y.descending()), x);
  await assertPages(db, select(pair.k.as("x"), pair.k).from(pair).union(later).orderBy(x), k);
  for (const source of [union.as("source"), cte("source", union)]) {
    await assertPages(db, select(source.x, source.y).from(source).orderBy(source.x), source.y);
  }
  const all = select(pair.k.as("x"), pair.k.as("y")).from(pair).unionAll(later).orderBy(x);
  assertEquals(await byNumber(db, all, 2), await db.selectMany(all.orderBy(y)));
});

onEachDatabase("readCursor, where it reads by pages, gives every row of such a union", async ({ db, driver, run }) => {
  await run(PAIRS[0]);
  await db.execute(insertInto(pair).values(upTo(1500, (id) => ({ id: 1501 - id, k: 0 }))));
  const first = select(pair.k.as("x"), pair.k.as("y")).from(pair), later = select(pair.k, pair.id).from(pair);
  const read = async (query) => (await collect(readCursor(plainDatabase(driver), query))).map((row) => row.y);
  assertEquals(await read(first.union(later)), [0, ...upTo(1500)]);
  assertEquals(await read(first.unionAll(later)), [...upTo(1500, () => 0), ...upTo(1500)]);
}, ({ dialect }) => dialect !== "postgres");

onEachDatabase("pages follow groups whose keys share a name", async ({ db, run }) => {
  await run(...PAIRS);
  const other = pair.withAlias("other");
  const grouped = (...items) => select(...items).from(pair).crossJoin(other).groupBy(pair.k, other.k);
  const both = grouped(pair.k, other.k.as("second"), count());
  await assertPages(db, both.orderBy(count()), pair.k, other.k);
  await assertPages(db, grouped(count()).orderBy(count().descending()), pair.k, other.k);
  await assertPages(db, both.union(both).orderBy(sortColumn("count")), sortColumn("k"), sortColumn("second"));
  for (const source of [both.as("source"), cte("source", both)]) {
    await assertPages(db, select(source.allColumns()).from(source).orderBy(source.count), source.k, source.second);
  }
  const renamed = select(count().as("k"), pair.k.as("key")).from(pair).groupBy(pair.k);
  assertEquals(await walk(db, renamed.orderBy(count().descending()), 1), [
    { k: 3, key: 1 },
    { k: 2, key: null },
    { k: 1, key: 2 },
  ]);
});

onEveryDriver("pages follow floats whose text the server rounds", async ({ db, run }) => {
  await run(
    "create domain score as real",
    "create table point (id integer primary key, wide float8, narrow real, domain score, exact numeric)",
    `insert into point select n, v, v, v, n % 3 / 3.0 from unnest(array[0.1::float8 + 0.2, 0.3, 0.1::float8 + 0.2,
      1 / 3::float8, 0.33333337, 0.3333333, 2 / 3::float8, 2 / 3::float8, null, 'infinity', 'nan', '-infinity', 1e-30])
      with ordinality as given (v, n)`,
  );
  const columns = { wide: real().nullable(), narrow: real().nullable(), domain: column().nullable(), exact: real() };
  const point = table("point", { id: integer().primaryKey(), ...columns }), ids = select(point.id).from(point);
  await db.transaction(async (tx) => {
    await tx.execute(sql`set local extra_float_digits = 0`);
    for (const key of [point.wide, point.narrow, point.domain, point.exact, sql`${point.id} % 3 / 7::float8`]) {
      await assertPages(tx, ids.orderBy(key), point.id);
      await assertPages(tx, ids.orderBy(key.descending()), point.id);
    }
  });
}, on("postgres"));

onEachDatabase("a page that does not advance is an error", async ({ db, run }) => {
  await run(
    "create table point (id integer primary key, place float8[])",
    "insert into point select n, array[0.1::float8 + 0.2] from generate_series(1, 5) as n",
  );
  const point = table("point", { id: integer().primaryKey(), place: column() });
  const query = select(point.id).from(point).orderBy(point.place);
  await db.transaction(async (tx) => {
    await tx.execute(sql`set local extra_float_digits = 0`);
    await assertRejects(() => collect(readPages(tx, query, { size: 2 })), ResultError, "pageAt");
    await assertRejects(() => walk(tx, query, 1), ResultError, "pageAt");
  });
}, on("postgres"));

onEachDatabase("a server that will not sort a long text in full gives an error", async ({ db, driver, run }) => {
  const essay = table("essay", { id: integer().primaryKey(), body: text() });
  await run("create table essay (id integer primary key, body text not null)");
  await db.execute(insertInto(essay).values([..."cba"].map((end, id) => ({ id, body: "x".repeat(2000) + end }))));
  const query = select(essay.id).from(essay).orderBy(essay.body), sent = [];
  // Like Oracle MySQL, it skips MariaDB's comments. Like version 5.7, it does not heed the hint either.
  const oracle = plainDatabase(driver, (sql) => (sent.push(sql), sql.replace("/*M!", "/*")));
  await assertRejects(() => walk(oracle, query, 1), UnsupportedFeatureError, "max_sort_length");
  assertStringIncludes(sent.at(-1), "select /*+ set_var(max_sort_length = 16016) */ ");
  await oracle.transaction(async (tx) => {
    await tx.execute(sql`set session max_sort_length = 20000`);
    assertEquals(await walk(tx, query, 1), [{ id: 2 }, { id: 1 }, { id: 0 }]);
    // A server may also be set to sort less than it does by default.
    await tx.execute(sql`update essay set body = right(body, 100)`);
    await tx.execute(sql`set session max_sort_length = 64`);
    await assertRejects(() => walk(tx, query, 1), UnsupportedFeatureError, "max_sort_length");
  });
}, on("mysql"));

onEveryDriver("a forged cursor is the caller's fault", async ({ db, run, dialect, pick }) => {
  const types = pick({ postgres: "uuid", mysql: "varchar(40) charset latin1", sqlite: "text" });
  await run(
    `create table visit (id integer primary key, at {timestamp}, code ${types})`,
    `insert into visit values ${upTo(3, (n) => `(${n}, '2024-01-01', '00000000-0000-0000-0000-00000000000${n}')`)}`,
  );
  const visit = table("visit", { id: integer().primaryKey(), at: timestamp(), code: text() });
  const query = select(visit.id).from(visit).orderBy(visit.at, visit.code);
  const keys = [["visit", "at"], ["visit", "code"]], id = ["visit", "id"];
  const fingerprint = JSON.stringify([dialect, [id, "visit", keys], [...keys, id]]);
  const forge = (position) => {
    const body = Buffer.from(JSON.stringify(position)).toString("base64url");
    return "1" + hash(fingerprint + body) + body;
  };
  const { next } = await pageAfter(db, query, { size: 1 });
  const position = JSON.parse(Buffer.from(next.slice(12), "base64url"));
  assertEquals(forge(position), next);

  const cells = ["x", "", "😀", "\0", "\ud800", "99999999999", "2024-13-45", 1.5, 7, null, true, {}];
  const tagged = [["i", "9".repeat(99)], ["i", "1"], ["f", "NaN"], ["f", "Infinity"], ["b", "ff"]];
  let refused = 0;
  for (const cell of [...cells, ...tagged]) {
    for (const at of position.keys()) {
      const error = await pageAfter(db, query, { size: 9, after: forge(position.with(at, cell)) })
        .then(() => undefined, (error) => error);
      if (!error) continue;
      assertEquals([error.constructor, error.issues?.[0].path], [InvalidValueError, ["after"]], error.message);
      refused++;
    }
  }
  assertEquals(refused >= 9, true);
});

onEachDatabase("a row that fails on a later page is not blamed on the cursor", async ({ db, run }) => {
  await run("create table raw (id integer primary key, n text)", "insert into raw values (1, '1'), (2, '2')");
  const raw = table("raw", { id: integer().primaryKey(), n: text() });
  const query = select(sql`${raw.n}::integer`).from(raw), { next: after } = await pageAfter(db, query, { size: 1 });
  await run("insert into raw values (3, 'three')");
  await assertRejects(() => pageAfter(db, query, { size: 5, after }), QueryError);
}, on("postgres"));
