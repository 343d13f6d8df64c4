import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import {
  add,
  avg,
  bigint,
  blob,
  boolean,
  caseWhen,
  coalesce,
  column,
  constant,
  count,
  countFrom,
  cte,
  date,
  decimal,
  deleteFrom,
  divide,
  insertInto,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  isLessThan,
  isNull,
  json,
  lower,
  max,
  pageAfter,
  pageAt,
  rank,
  readPages,
  real,
  select,
  selectDistinct,
  sortColumn,
  sql,
  subQuery,
  sum,
  table,
  text,
  timestamp,
  value,
} from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite, EXACT } from "../support/suite.ts";
import { collect, upTo, walk } from "../support/batches.ts";
import { assertPages, byNumber } from "./pages.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();

const item = table("item", {
  id: integer().primaryKey(),
  shelf: integer().nullable(),
  name: text("item_name").nullable(),
  weight: integer(),
});
const ITEMS = [
  "create table item (id integer primary key, shelf integer, item_name {text}, weight integer not null)",
  `insert into item values (4, 2, 'b', 1), (1, null, 'a', 2), (7, 1, null, 1), (2, 2, 'B', 1), (6, null, null, 5),
    (3, 1, 'a', 2), (5, 3, 'c', 2), (8, 2, 'b', 2)`,
];
const ids = select(item.id).from(item), other = item.withAlias("other");
const idsOf = (rows) => rows.map((row) => row.id);

onEachDatabase("pageAt gives a page and the total, and breaks ties", async ({ db, run }) => {
  await run(...ITEMS);
  const page = async (query, size, page) => {
    const { rows, total } = await pageAt(db, query, { size, page });
    return [idsOf(rows), total];
  };
  const light = ids.orderBy(item.weight);
  assertEquals(await page(light, 3, 1), [[2, 4, 7], 8]);
  assertEquals(await page(light, 3, 3), [[8, 6], 8]);
  assertEquals(await page(light, 4, 2), [[3, 5, 8, 6], 8]);
  assertEquals([await page(light, 4, 3), await page(light, 4, 90)], [[[], 8], [[], 8]]);
  assertEquals(await page(ids.where(item.id, isLessThan(0)), 3, 1), [[], 0]);
  assertEquals(await pageAt(db, countFrom(item), { size: 1, page: 1 }), { rows: [{ count: 8 }], total: 1 });

  const untyped = table("item", { id: column().primaryKey(), weight: integer() });
  assertEquals(await page(select(untyped.id).from(untyped).orderBy(untyped.weight), 3, 1), [[2, 4, 7], 8]);
  const twice = ids.unionAll(ids).orderBy(item.id.descending());
  assertEquals(await page(twice, 3, 2), [[7, 6, 6], 16]);
  const keyless = table("item", { weight: integer() }), weights = select(constant(5), keyless.weight).from(keyless);
  assertEquals((await byNumber(db, weights, 3)).map((row) => row.weight), [1, 1, 1, 2, 2, 2, 2, 5]);
});

onEachDatabase("pageAfter orders nulls, ties and mixed directions", async ({ db, run }) => {
  await run(...ITEMS);
  const order = async (...keys) => idsOf(await walk(db, ids.orderBy(...keys), 2)).join("");
  assertEquals(await order(), "12345678");
  assertEquals(await order(item.id.descending()), "87654321");
  assertEquals(await order(item.shelf.nullsFirst()), "16372485");
  assertEquals(await order(item.shelf.nullsLast(), item.weight.descending()), "37824561");
  assertEquals(await order(item.shelf.descending().nullsFirst(), item.id.descending()), "61584273");
  assertEquals(await order(item.weight.descending(), item.shelf.descending().nullsLast()), "65831247");
  assertEquals(await pageAfter(db, ids.where(item.id, isLessThan(0)), { size: 2 }), { rows: [], next: undefined });
  assertEquals((await pageAfter(db, ids, { size: 8, after: null })).next, undefined);
});

onEachDatabase("pageAfter neither skips nor repeats when rows come and go", async ({ db, run }) => {
  await run(...ITEMS);
  const query = ids.orderBy(item.weight), { rows, next } = await pageAfter(db, query, { size: 2 });
  await db.execute(deleteFrom(item).where(item.id, isEqualTo(rows[1].id)));
  await db.execute(insertInto(item).values([{ id: 0, weight: 1 }, { id: -1, weight: 0 }, { id: 9, weight: 1 }]));
  assertEquals(idsOf((await pageAfter(db, query, { size: 3, after: next })).rows), [7, 9, 1]);
});

onEachDatabase("pages follow expressions, joins and subqueries", async ({ db, run }) => {
  await run(...ITEMS);
  const heavy = caseWhen(item.weight, isGreaterThan(1)).then("heavy").else("light").end();
  const neighbours = subQuery(select(count()).from(other).where(other.shelf, isEqualTo(item.shelf)));
  const third = divide(item.weight, 3), untyped = sql`${item.weight} / 3.0`;
  const keys = [lower(item.name), add(item.shelf, 10).descending(), coalesce(item.shelf, 2), heavy, neighbours];
  for (const key of [...keys, third, third.descending(), untyped, sql`${item.shelf} is null`]) {
    await assertPages(db, ids.orderBy(key), item.id);
  }
  const labelled = select(item.id, heavy.as("label"), item.name.asCamelCase()).from(item);
  await assertPages(db, labelled.orderBy(sortColumn("label").descending(), sortColumn("name").nullsLast()), item.id);
  await assertPages(db, ids.where(item.weight, isEqualTo(1)).or(item.shelf, isNull()).orderBy(item.shelf), item.id);

  const pairs = select(item.id, other.id.as("otherId")).from(item), near = [other.shelf, isEqualTo(item.weight)];
  await assertPages(db, pairs.join(other).on(...near).orderBy(other.name), item.id, other.id);
  await assertPages(db, pairs.leftJoin(other).on(...near).orderBy(other.weight.descending()), item.id, other.id);
  await assertPages(db, pairs.rightJoin(other).on(...near).orderBy(item.weight), item.id, other.id);

  const inner = select(item.id, item.shelf, third.as("third")).from(item);
  for (const source of [inner.as("source"), cte("source", inner)]) {
    await assertPages(db, select(source.id).from(source).orderBy(source.third, source.shelf), source.id);
  }
  await assertPages(db, select(item.id).from(inner).orderBy(item.shelf), item.id);
});

onEachDatabase("pages follow groups, windows, distinct rows and unions", async ({ db, run }) => {
  await run(...ITEMS);
  const shelves = select(item.shelf, count(), avg(item.weight)).from(item).groupBy(item.shelf);
  for (const key of [count().descending(), sortColumn("avg"), avg(item.id), max(item.name), sum(item.weight)]) {
    await assertPages(db, shelves.orderBy(key), item.shelf);
  }
  await assertPages(db, shelves.having(count(), isGreaterThan(1)), item.shelf);
  const band = add(item.weight, 10);
  await assertPages(db, select(band.as("band"), count()).from(item).groupBy(band).orderBy(count()), band);
  assertEquals(await walk(db, select(max(item.id)).from(item), 1), [{ max: 8 }]);

  const place = rank().over({ orderBy: item.weight }), ranked = select(item.id, place, count().over()).from(item);
  await assertPages(db, ranked, item.id);
  await assertPages(db, ids.orderBy(place.descending()), item.id);
  for (const test of [[place, isLessThan(item.id)], [item.id, isGreaterThan(place)]]) {
    await assertPages(db, select(item.id, caseWhen(...test).then(1).else(0).end()).from(item), item.id);
  }
  await assertPages(db, select(item.id, sql`count(*) over ()`.typedAs(item.id)).from(item), item.id);

  const kinds = selectDistinct(item.shelf, item.weight).from(item);
  await assertPages(db, kinds.orderBy(item.weight.descending()), item.shelf);
  await assertPages(db, selectDistinct(item.shelf, value("x").as("tag")).from(item), item.shelf);
  const swapped = select(item.weight, item.shelf).from(item);
  await assertPages(db, kinds.union(swapped).orderBy(sortColumn("weight").descending().nullsLast()), item.shelf);
  await assertPages(db, kinds.except(swapped), item.shelf, item.weight);
  await assertPages(db, ids.orderBy(item.id).limit(3).union(ids.where(item.weight, isEqualTo(1))), item.id);
});

/** For each sort of key: its column, its types on PostgreSQL, MySQL and SQLite, and values that are easily confused. */
const KEYS = [
  [timestamp(), ["{timestamp}"], ["'2024-03-10 02:30:00.000002'", "'2024-03-10 02:30:00.000001'", "'1999-01-01'"]],
  [timestamp(), ["timestamptz", "timestamp(6) null"], ["'2024-11-03 05:30:00.000002'", "'2024-11-03 05:30:00.000001'"]],
  [date(), ["date"], ["'2024-03-10'", "'0999-12-31'", "'2024-03-09'"]],
  [real(), ["{real}"], ["0.30000000000000004", "0.3", "1e300", "-5e-324", "2", "9007199254740992"]],
  [real(), ["real", "float"], ["0.1", "0.10000001", "16777216", "1e30"]],
  [real(), ["float8", null, "real"], ["'Infinity'", "1", "'-Infinity'"], { sqlite: ["9e999", "1", "-9e999"] }],
  [real(), ["{decimal}", "{decimal}", null], ["0.1", "0.3", "0.25"]],
  [bigint(), ["bigint"], ["9007199254740993", "9007199254740992", "-9223372036854775807", "9223372036854775807"]],
  [decimal(), ["{decimal}"], ["'12345678901234567890.0000000002'", "'12345678901234567890.0000000001'", "'9'"]],
  [boolean(), ["boolean"], ["true", "false"]],
  [boolean(), [null, "bit(1)", null], ["true", "false"]],
  [blob(), ["{blob}"], ["x'ff'", "x'fe00'", "x''", "x'fe'"], { postgres: ["'\\xff'", "'\\xfe00'", "''", "'\\xfe'"] }],
  [text(), ["{text}"], ["'a '", "'a'", "''", "'10'", "'9'", "'1e3'", "'é'", "'😀'", "'%''\"'", "'null'"]],
  [text(), ["text collate loose", "varchar(9)", "text collate nocase"], ["'b'", "'A'", "'a'", "'B'", "'á'", "'a '"]],
  [text(), ["char(3)"], ["'a'", "'a b'", "' a'"]],
  [text(), ["grade", "enum('low', '1', 'high')", null], ["'high'", "'low'", "'1'"]],
  [column(), ["grade", "enum('low', '1', 'high')", null], ["'high'", "'low'", "'1'"]],
  [text(), ["uuid"], ["'00000002-0000-1000-8000-000000000001'", "'00000001-0000-1000-8000-000000000002'"]],
  [text(), ["time(6)"], ["'12:00:00.000002'", "'12:00:00.000001'", "'09:00:00'"]],
  [column(), ["integer[]", "bigint", "any"], ["'10'", "9", "9007199254740993"], { postgres: ["'{10}'", "'{9,1}'"] }],
];

onEveryDriver("pageAfter carries every sort of key exactly", async ({ db, run, dialect, pick }) => {
  const at = pick({ postgres: 0, mysql: 1, sqlite: 2 });
  const keys = KEYS.map(([made, types, values, own]) => ({
    made,
    type: at in types ? types[at] : types[0],
    values: own?.[dialect] ?? values,
  })).filter((key) => key.type);
  if (dialect === "postgres") {
    const icu = await db.selectOne(sql`select 1 from pg_collation where collname = 'en-x-icu'`);
    const loose = icu ? "(provider = icu, locale = 'und-u-ks-level1', deterministic = false)" : 'from "C"';
    await run("create type grade as enum ('low', '1', 'high')", `create collation loose ${loose}`);
  }
  const rows = upTo(12, (id) => `(${id}, ${keys.map(({ values }) => values[id % (values.length + 1)] ?? "null")})`);
  await run(
    `create table keyed (id integer primary key, ${keys.map(({ type }, i) => `k${i} ${type}`)})`,
    `insert into keyed values ${rows}`,
  );
  for (const [i, { made, type }] of keys.entries()) {
    const keyed = table("keyed", { id: integer().primaryKey(), [`k${i}`]: made.nullable() }), key = keyed[`k${i}`];
    for (const [sorted, size] of [[key, 1], [key.descending(), 3]]) {
      const query = select(keyed.id).from(keyed).orderBy(sorted);
      assertEquals(await walk(db, query, size), await db.selectMany(query.orderBy(keyed.id)), type);
    }
  }
});

onEveryDriver("pages follow texts that are alike for longer than MariaDB sorts", async ({ db, run, pick }) => {
  const types = pick({
    postgres: ["text"],
    mysql: ["text", "text collate utf8mb4_unicode_ci", `longtext ${EXACT}`, "blob"],
    sqlite: ["text"],
  });
  const essay = table("essay", { id: integer().primaryKey(), body: text() });
  // Within each length the ids run against the texts, so a sort that sees only the start gives another order.
  const bodies = [255, 256, 600, 3000].flatMap((length, i) =>
    ["c", "b", "a", ""].map((end) => `${i}`.repeat(length) + end)
  );
  const expected = [4, 3, 2, 1, 8, 7, 6, 5, 12, 11, 10, 9, 16, 15, 14, 13];
  for (const type of types) {
    await run("drop table if exists essay", `create table essay (id integer primary key, body ${type} not null)`);
    await db.execute(insertInto(essay).values(bodies.map((body, i) => ({ id: i + 1, body }))));
    const sorted = (key) => select(essay.id).from(essay).orderBy(key);
    assertEquals(idsOf(await walk(db, sorted(essay.body), 1)), expected, type);
    assertEquals(idsOf(await walk(db, sorted(essay.body.descending()), 1)), expected.toReversed(), type);
    const paged = (await collect(readPages(db, sorted(essay.body), { size: 3 }))).flat();
    assertEquals(idsOf(paged).sort(), expected.toSorted(), type);
  }
}, ({ name }) => name !== "PGlite");

onEveryDriver("an enum whose labels are their positions is paged by its number", async ({ db, run }) => {
  await run(
    `create table vote (id integer primary key, stars enum(${upTo(11, (n) => `'${n}'`)}) not null)`,
    `insert into vote values ${upTo(11, (n) => `(${n}, '${12 - n}')`)}`,
  );
  const vote = table("vote", { id: integer().primaryKey(), stars: text() });
  const rows = await walk(db, select(vote.id).from(vote).orderBy(sql`${vote.stars} + 0`), 2);
  assertEquals(idsOf(rows), upTo(11).reverse());
}, ({ dialect }) => dialect === "mysql");

onEachDatabase("pageAfter follows quotients, which MySQL sorts as rounded", async ({ db, run }) => {
  // The last rows equal a third only once they are rounded.
  await run(
    "create table lot (id integer primary key, price decimal(10, 2), n integer, m integer)",
    `insert into lot values (1, 1, 3, 1), (2, 2, 3, 2), (3, 1, 3, 1), (4, 2, 6, 2), (5, 1.5, 7, 1),
      (6, 333333, 1000000, 333300), (7, 3333334, 10000000, 3333400)`,
  );
  const lot = table("lot", { id: integer().primaryKey(), price: decimal(), n: integer(), m: integer() });
  const lots = select(lot.id).from(lot);
  for (const each of [divide(lot.price, lot.n), divide(lot.m, lot.n), sql`${lot.m} / ${lot.n}`]) {
    for (const key of [each, each.descending()]) await assertPages(db, lots.orderBy(key), lot.id);
    const inner = select(lot.id, each.as("each")).from(lot).as("source");
    await assertPages(db, select(inner.id).from(inner).orderBy(inner.each), inner.id);
  }
  await assertPages(db, select(lot.n).from(lot).groupBy(lot.n).orderBy(avg(lot.price)), lot.n);
});

onEachDatabase("any order and page size, over nulls and ties, visits each row once", async ({ db, run, dialect }) => {
  await run(
    `create table point (a integer, b {text}, n integer, s {text}, r {real}, t {timestamp}, f boolean, sure integer not null, primary key (a, b))`,
  );
  const point = table("point", {
    a: integer().primaryKey(),
    b: text().primaryKey(),
    n: integer().nullable(),
    s: text().nullable(),
    r: real().nullable(),
    t: timestamp().nullable(),
    f: boolean().nullable(),
    sure: integer(),
  });
  const choices = {
    n: [-1, 0, 2, 10, null],
    s: ["", "a", "ab", "b", null],
    r: [0.1, 0.3, 0.1 + 0.2, null],
    t: [new Date(0), new Date(1), new Date(1e12), null],
    f: [true, false, null],
    sure: [1, 2],
  };

  await forEachSeed(40, async (random) => {
    const records = random.list(
      1,
      24,
      (i) => ({
        a: i % 5,
        b: "vwxyz"[Math.floor(i / 5)],
        ...Object.fromEntries(Object.entries(choices).map(([key, values]) => [key, random.pick(values)])),
      }),
    );
    await db.execute(deleteFrom(point));
    await db.execute(insertInto(point).values(random.shuffle(records)));

    const order = random.shuffle(Object.keys(point)).slice(0, random.integer(0, 4)).map((key) => ({
      key,
      down: random.chance(),
      nulls: random.pick([undefined, "nullsFirst", "nullsLast"]),
    }));
    const sortKeys = order.map(({ key, down, nulls }) => {
      const directed = down ? point[key].descending() : point[key];
      return nulls ? directed[nulls]() : directed;
    });
    const compare = (x, y) => ({ key, down, nulls }) => {
      const nullsLast = nulls ? nulls === "nullsLast" : !down === (dialect === "postgres");
      if (x[key] === null || y[key] === null) return ((x[key] === null) - (y[key] === null)) * (nullsLast ? 1 : -1);
      return ((x[key] > y[key]) - (x[key] < y[key])) * (down ? -1 : 1);
    };
    const expected = records.sort((x, y) =>
      [...order, { key: "a" }, { key: "b" }].map(compare(x, y)).find(Boolean) ?? 0
    ).map(({ a, b }) => ({ a, b }));

    const query = select(point.a, point.b).from(point).orderBy(...sortKeys), size = random.integer(1, 7);
    const read = random.pick([
      walk,
      walk,
      byNumber,
      async () => (await collect(readPages(db, query, { size }))).flat(),
    ]);
    assertEquals(await read(db, query, size), expected, JSON.stringify({ order, size }));
  });
});

onEachDatabase("pageAfter seeks by an index rather than reading the rows before", async ({ run, connect, pick }) => {
  const events = [], { db, driver } = await connect({ onQuery: (event) => events.push(event) });
  await run(ITEMS[0], "create index by_weight on item (weight, id)");
  await db.execute(insertInto(item).values(upTo(3000, (id) => ({ id, weight: id >> 2 }))));
  await run(pick({ postgres: "analyze item", mysql: "analyze table item", sqlite: "analyze" }));
  const query = ids.orderBy(item.weight);
  await pageAfter(db, query, { size: 5, after: (await pageAfter(db, query, { size: 2000 })).next });

  const { sql: text, values } = events.at(-1), connection = await driver.connect(false);
  const explain = pick({ postgres: "explain ", mysql: "explain ", sqlite: "explain query plan " });
  const plan = `${(await connection.query({ sql: explain + text, values })).rows}`;
  connection.release?.(false);
  assertStringIncludes(plan, pick({ postgres: "Index Cond: (ROW(weight, id) >", mysql: "range", sqlite: "SEARCH" }));
  assertStringIncludes(plan, "by_weight");
});

onEachDatabase("paging refuses bad sizes, and selects that it cannot page", async ({ db }) => {
  const pagers = [
    (query, size) => pageAt(db, query, { size, page: 1 }),
    (query, size) => pageAfter(db, query, { size }),
    (query, size) => collect(readPages(db, query, { size })),
  ];
  for (const pager of pagers) {
    for (const size of [0, -1, 1.5, "2", NaN, Infinity, undefined]) {
      await assertRejects(() => pager(ids, size), InvalidValueError, "size");
    }
    for (const own of [ids.limit(5), ids.offset(0)]) {
      await assertRejects(() => pager(own, 2), InvalidSqlError, "limit");
    }
    await assertRejects(() => pager(deleteFrom(item), 2), InvalidSqlError, "select");
  }
  for (const page of [0, 1.5, "1", undefined, Number.MAX_SAFE_INTEGER]) {
    await assertRejects(() => pageAt(db, ids, { size: 2, page }), InvalidValueError);
  }
  await assertRejects(() => pageAfter(db, ids), InvalidValueError, "size");

  const keyless = table("item", { id: integer() }), doc = table("doc", { id: integer().primaryKey(), body: json() });
  const refuses = (query, words) => assertRejects(() => pageAfter(db, query, { size: 2 }), InvalidSqlError, words);
  await refuses(select(keyless.id).from(keyless), "primaryKey");
  await refuses(ids.unionAll(ids), "pageAt");
  await refuses(select(doc.id).from(doc).orderBy(doc.body), "doc.body");
  await refuses(ids.orderBy(sortColumn("weight")), "weight");
  await refuses(selectDistinct(item.shelf).from(item).orderBy(item.weight), "item.weight");
}, ({ dialect }) => dialect === "sqlite");
