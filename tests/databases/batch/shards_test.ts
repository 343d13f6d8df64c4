import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import {
  allRows,
  countFrom,
  insertInto,
  integer,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  mapper,
  pageAfter,
  pageAt,
  readCursor,
  select,
  sql,
  sum,
  table,
  text,
  timestamp,
  writeChunks,
} from "../../../mod.ts";
import { PLACES } from "../support/places.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertDuplicate, collect, upTo, walk } from "../support/batches.ts";

const { onEachDatabase } = databaseSuite();

const sale = table("sale", {
  id: integer().primaryKey().generated(),
  region: text(),
  amount: integer().nullable(),
  at: timestamp(),
});
const REGIONS = ["east", "west"];
const COLUMNS = "id integer not null, region varchar(9) not null, amount integer, at timestamp not null";
const SALES = upTo(
  30,
  (id) => ({
    id,
    region: REGIONS[id % 3 ? 0 : 1],
    amount: id % 5 ? id % 4 : null,
    at: new Date(Date.UTC(2024, 0, 1 + id % 6)),
  }),
);
const inRegion = (region) => SALES.filter((row) => row.region === region);
const rowsOf = (source) => select(source.allColumns()).from(source);

/** Makes `sale` a table whose partitions live in two other databases, and runs `body` with a database for each. */
async function withShards({ run, connect }, body) {
  const places = [], shards = {};
  try {
    await run("create extension postgres_fdw", `create table sale (${COLUMNS}) partition by list (region)`);
    await run("create sequence sale_id start 100", "alter table sale alter id set default nextval('sale_id')");
    for (const region of REGIONS) {
      places.push(await PLACES.postgres());
      const address = await places.at(-1).empty(), { hostname, port, pathname, username, password } = new URL(address);
      shards[region] = (await connect({ at: address })).db;
      await shards[region].execute(sql.raw(`create table sale (${COLUMNS}, primary key (id))`));
      await run(
        `create server ${region} foreign data wrapper postgres_fdw
          options (host '${hostname}', port '${port || 5432}', dbname '${pathname.slice(1)}')`,
        `create user mapping for current_user server ${region} options (user '${username}', password '${password}')`,
        `create foreign table sale_${region} partition of sale for values in ('${region}')
          server ${region} options (table_name 'sale')`,
      );
    }
    await body(shards);
  } finally {
    for (const place of places) await place.drop();
  }
}

onEachDatabase(
  "a table partitioned over two other databases is written, read and paged as one",
  (context) =>
    withShards(context, async ({ east, west }) => {
      const { db } = context, everything = rowsOf(sale), inOrder = everything.orderBy(sale.id);
      assertEquals(await writeChunks(db, sale, SALES, { size: 8 }), 30);
      assertEquals([await east.selectMany(inOrder), await west.selectMany(inOrder)], REGIONS.map(inRegion));

      const western = inOrder.where(sale.region, isEqualTo("west")).and(sale.amount, isGreaterThan(1));
      assertEquals(await db.selectMany(western), inRegion("west").filter((row) => row.amount > 1));
      const plan = JSON.stringify(await db.selectMany(sql`explain verbose ${western}`));
      assertEquals([plan.includes("sale_west"), plan.includes("sale_east")], [true, false]);
      assertMatch(plan, /Remote SQL: [^}]* WHERE [^}]*amount > /);

      const mixed = everything.orderBy(sale.amount.descending().nullsLast(), sale.at);
      const expected = SALES.toSorted((a, b) => (b.amount ?? -1) - (a.amount ?? -1) || a.at - b.at || a.id - b.id);
      assertEquals(await walk(db, mixed, 4), expected);
      assertEquals(await pageAt(db, mixed, { size: 7, page: 2 }), { rows: expected.slice(7, 14), total: 30 });
      assertEquals(await collect(readCursor(db, inOrder)), SALES);

      const at = new Date(0), fresh = [{ region: "west", at }, { region: "east", at }];
      assertEquals((await db.execute(insertInto(sale).values(fresh))).generatedKeys, [100, 101]);
      assertEquals(await mapper(db, sale).updateByPrimaryKey(100, { amount: 9 }), 1);
      assertEquals(await mapper(west, sale).selectByPrimaryKey(100), { id: 100, region: "west", amount: 9, at });

      // A duplicate in one shard undoes what the other had already taken.
      const split = (await context.connect({ maxParameters: 4 })).db;
      await assertDuplicate(() => split.execute(insertInto(sale).values([...fresh, SALES[0]])));
      assertEquals([await east.count(countFrom(sale)), await west.count(countFrom(sale))], [21, 11]);
    }),
  ({ place }) => place === "postgres",
);

onEachDatabase("an upsert into a partitioned table gives the keys of its new rows", async ({ db, run }) => {
  await run(
    `create table sale (${COLUMNS.replace("integer", "serial")}, unique (region, at)) partition by list (region)`,
    ...REGIONS.map((region) => `create table sale_${region} partition of sale for values in ('${region}')`),
  );
  const upsert = (...regions) =>
    insertInto(sale).values(regions.map((region) => ({ region, at: new Date(0) }))).onConflict(sale.region, sale.at)
      .doUpdate({ amount: 1 });
  assertEquals((await db.execute(upsert("east"))).generatedKeys, [1]);
  assertEquals(await db.execute(upsert("east", "west")), { rowsAffected: 2, rows: [], generatedKeys: [3] });
}, ({ dialect }) => dialect === "postgres");

onEachDatabase("withName routes statements to a shard, and a union pages across shards", async ({ db, run }) => {
  const [east, west] = REGIONS.map((region) => sale.withName(`sale_${region}`));
  for (const region of REGIONS) {
    await run(`create table sale_${region} (${COLUMNS.replace("timestamp", "{timestamp}")}, primary key (id))`);
  }
  let current;
  const routed = sale.withName({ name: () => `sale_${current}` }), sales = mapper(db, routed);
  for (current of REGIONS) await sales.insertMultiple(inRegion(current));
  assertEquals(await db.selectMany(rowsOf(east).orderBy(east.id)), inRegion("east"));
  assertEquals([await sales.count(allRows), await sales.selectByPrimaryKey(1)], [10, undefined]);

  const expected = SALES.toSorted((a, b) => b.at - a.at || a.id - b.id);
  assertEquals(await walk(db, rowsOf(east).union(rowsOf(west)).orderBy(east.at.descending()), 4), expected);
  const all = rowsOf(east).unionAll(rowsOf(west)).as("both");
  assertEquals(await db.selectOne(select(sum(all.id)).from(all)), { sum: 465 });

  const { next } = await pageAfter(db, rowsOf(routed), { size: 9 });
  assertEquals((await pageAfter(db, rowsOf(routed), { size: 9, after: next })).rows, [SALES[29]]);
  current = "east";
  await assertRejects(() => pageAfter(db, rowsOf(routed), { size: 9, after: next }), InvalidValueError, "cursor");
});
