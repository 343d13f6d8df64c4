import { assertEquals, assertNotMatch, assertRejects, assertStrictEquals } from "@std/assert";
import {
  add,
  avg,
  bigint,
  blob,
  boolean,
  caseWhen,
  coalesce,
  column,
  count,
  countDistinct,
  date,
  decimal,
  insertInto,
  integer,
  isBetween,
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  json,
  max,
  min,
  real,
  ResultError,
  select,
  sql,
  sum,
  table,
  text,
  timestamp,
  update,
  value,
} from "../../../mod.ts";
import { all, CREATE_SAMPLE, fill, ROWS, sample, VALUES } from "../support/samples.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();

onEveryDriver("every kind of column goes there and back exactly", async ({ db, run }) => {
  await run(CREATE_SAMPLE);
  assertEquals((await db.execute(insertInto(sample).values(ROWS).returning(sample.allColumns()))).rows, ROWS);
  // Some drivers change to a binary protocol when a statement has values, or when it is run again.
  for (const query of [all, all, all.limit(100), all.limit(100)]) assertEquals(await db.selectMany(query), ROWS);
  for (const [key, values] of Object.entries(VALUES)) {
    const one = select(sample[key]).from(sample).orderBy(sample.id).limit(values.length);
    assertEquals(await db.selectMany(one), values.map((each) => ({ [key]: each })));
  }
  for (const { id, ...changes } of ROWS) {
    await db.execute(update(sample).set(changes).where(sample.id, isEqualTo(0)));
    assertEquals(await db.selectOne(all.limit(1)), { id: 0, ...changes }, `row ${id}`);
  }
});

onEveryDriver("a value finds its own row and no neighbour", async (t) => {
  await fill(t);
  const ids = (key, condition) => t.db.selectMany(select(sample.id).from(sample).where(sample[key], condition));
  for (const [key, values] of Object.entries(VALUES)) {
    // SQLite compares decimals as numbers, of which it keeps 15 digits.
    if (key === "document" || key === "exact" && t.dialect === "sqlite") continue;
    for (const [id, each] of values.entries()) {
      for (const condition of [isEqualTo(each), isIn([each, each]), isBetween(each).and(each)]) {
        assertEquals(await ids(key, condition), [{ id }], `${key} ${id}`);
      }
    }
  }
});

onEveryDriver("the database holds UTC, and JSON that is encoded once", async (t) => {
  await fill(t);
  const asText = (of) => sql`cast(${of} as ${sql.raw(t.dialect === "mysql" ? "char" : "text")})`;
  const stored = (of, id) =>
    t.db.selectOne(select(asText(of).as("it")).from(sample).where(sample.id, isEqualTo(id))).then(({ it }) => it);
  assertEquals((await stored(sample.moment, 0)).slice(0, 19), "2024-03-10 02:30:00");
  assertEquals(await stored(sample.document, 3), '"text"');
  assertEquals(await stored(sample.document, 7), "false");
  await t.run("update sample set json_document = 'null'");
  assertEquals(await t.db.selectOne(select(sample.document).from(sample).limit(1)), { document: null });
});

onEveryDriver("aggregates arrive in their declared types", async (t) => {
  await fill(t);
  const { id, huge, ratio, day, moment, words } = sample;
  const query = select(
    count(),
    countDistinct(words),
    sum(id),
    avg(id),
    sum(huge).as("huge"),
    sum(ratio).as("ratio"),
    min(day),
    max(moment),
  ).from(sample);
  assertEquals(await t.db.selectOne(query.where(id, isLessThan(2))), {
    count: 2,
    countDistinct: 2,
    sum: 1,
    avg: 0.5,
    huge: 2n ** 54n + 1n,
    ratio: 0.1,
    min: "2018-11-04",
    max: VALUES.moment[1],
  });
  assertEquals(await t.db.selectOne(query.where(id, isLessThan(0))), {
    count: 0,
    countDistinct: 0,
    sum: null,
    avg: null,
    huge: null,
    ratio: null,
    min: null,
    max: null,
  });
  const beyond = select(sum(sample.whole)).from(sample).where(id, isIn([2, 3]));
  await assertRejects(() => t.db.selectOne(beyond), ResultError, "sum");
});

onEveryDriver("a bound value in a select list or a CASE comes back as it went", async (t) => {
  await fill(t);
  const first = (...items) => t.db.selectOne(select(...items).from(sample).where(sample.id, isEqualTo(11)));
  const given = [7, -(2 ** 40), 1.5, 0.1, 2n ** 53n + 1n, "7", true, false, VALUES.moment[1], VALUES.bytes[0]];
  for (const each of given) {
    const chosen = caseWhen(sample.id, isGreaterThan(0)).then(each).else(each)
      .end();
    assertEquals(await first(value(each).as("bare"), chosen.as("chosen")), { bare: each, chosen: each });
  }
  const mixed = caseWhen(sample.id, isEqualTo(0)).then(1).else(2.5).end().as("mixed");
  assertEquals(await first(mixed, add(value(10), 9).as("total"), coalesce(sample.whole, 3).as("fallback")), {
    mixed: 2.5,
    total: 19,
    fallback: 3,
  });
});

onEveryDriver("PostgreSQL's own types are read and compared", async ({ db, run }) => {
  await run(
    "create type mood as enum ('sad', 'glad')",
    `create table own (id uuid, mood mood, zoned timestamptz, short real, small smallint, plain json, tags text[],
      since date, clock time, amount numeric)`,
  );
  const own = table("own", {
    id: text(),
    mood: text(),
    zoned: timestamp(),
    short: real(),
    small: integer(),
    plain: json(),
    tags: column(),
    since: text(),
    clock: text(),
    amount: decimal(),
  });
  const row = {
    id: "0b0e3f4c-7a57-4d0e-9d43-5a1f6f0c2e11",
    mood: "glad",
    zoned: VALUES.moment[0],
    short: 0.1,
    small: -3,
    plain: ["a"],
    tags: ["a", "b,c"],
    since: "2024-02-29",
    clock: "02:30:00",
    amount: "1.50",
  };
  await db.execute(insertInto(own).values(row));
  const query = select(own.allColumns()).from(own);
  const found = query.where(own.id, isEqualTo(row.id)).and(own.mood, isIn("glad", "sad")).and(own.short, isLessThan(1))
    .and(own.zoned, isEqualTo(row.zoned));
  await db.transaction(async (tx) => {
    for (const zone of ["UTC", "Asia/Kolkata", "America/St_Johns"]) {
      await tx.execute(sql.raw(`set local time zone '${zone}'`));
      assertEquals([await tx.selectOne(query), await tx.selectOne(found)], [row, row]);
    }
  });
  for (const [stored, read] of [["1969-12-31 23:59:59.999999Z", -1], ["1970-01-01 00:00:00.001999Z", 1]]) {
    await run(`update own set zoned = '${stored}'`);
    for (const each of [query, query.limit(1)]) {
      assertEquals(+(await db.selectOne(each)).zoned, read);
    }
  }
  for (const [name, odd] of [["zoned", "infinity"], ["short", "NaN"], ["amount", "NaN"]]) {
    await run(`update own set ${name} = '${odd}'`);
    await assertRejects(() => db.selectOne(select(own[name]).from(own).limit(1)), ResultError, name);
  }
}, ({ dialect }) => dialect === "postgres");

onEveryDriver("MySQL's own types are read and compared", async ({ db, run }) => {
  await run(`create table own (id uuid, mood enum ('sad', 'glad'), bit bit(1), short float, top bigint unsigned,
    year year, note text, code varbinary(4), stamp datetime, since date, clock time, raw json)`);
  const own = table("own", {
    id: text(),
    mood: text(),
    bit: boolean(),
    short: real(),
    top: bigint(),
    year: integer(),
    note: text(),
    code: blob(),
    stamp: timestamp(),
    since: text(),
    clock: text(),
    raw: column(),
  });
  const row = {
    id: "0b0e3f4c-7a57-4d0e-9d43-5a1f6f0c2e11",
    mood: "glad",
    bit: true,
    short: 0.1,
    top: 2n ** 64n - 1n,
    year: 2024,
    note: "a\0b",
    code: VALUES.bytes[0],
    stamp: VALUES.moment[2],
    since: "2024-02-29",
    clock: "02:30:00",
    raw: { a: [1] },
  };
  await db.execute(insertInto(own).values({ ...row, raw: '{"a": [1]}' }));
  const query = select(own.allColumns()).from(own);
  const found = query.where(own.id, isEqualTo(row.id)).and(own.mood, isIn("glad")).and(own.bit, isEqualTo(true))
    .and(own.top, isEqualTo(row.top));
  assertEquals([await db.selectOne(query), await db.selectOne(found)], [row, row]);
  await run("set statement sql_mode = '' for update own set stamp = '0000-00-00 00:00:00'");
  for (const each of [query, found]) {
    await assertRejects(() => db.selectOne(each), ResultError, "stamp");
  }
}, ({ dialect }) => dialect === "mysql");

onEveryDriver("SQLite's timestamps are read from ISO text too", async ({ db, run }) => {
  await run(CREATE_SAMPLE, "insert into sample (id) values (1)");
  const read = async (stored) => {
    await run(`update sample set moment = '${stored}'`);
    return (await db.selectOne(all)).moment;
  };
  for (
    const stored of [
      "2024-03-10T02:30:00Z",
      "2024-03-10T02:30Z",
      "2024-03-09 21:30:00.0 -0500",
      "2024-03-10 03:30:01+01:00:01",
      "2024-03-10 02:30",
      "2024-03-10T08:00:00.000000+05:30",
    ]
  ) {
    assertEquals(await read(stored), VALUES.moment[0]);
  }
  for (
    const stored of [
      "2023-02-29 00:00:00",
      "2024-00-10",
      "2024-13-01",
      "2024-03-00",
      "2024-03-10 25:00:00",
      "2024-03-10 02:61:00",
      "1710037800",
      "",
    ]
  ) {
    await assertRejects(() => read(stored), ResultError, "moment");
  }
}, ({ dialect }) => dialect === "sqlite");

onEveryDriver(
  "what does not fit its declared type is a ResultError that names the column",
  async ({ db, run, dialect }) => {
    await run(
      "create table odd (huge bigint, half {real}, word {text}, blank {text}, two integer, absent integer, at {timestamp})",
      "insert into odd values (9007199254740993, 1.5, 'secret', '', 2, null, '2024-03-10 02:30:00')",
    );
    const wrong = {
      huge: [integer],
      half: [integer, bigint, boolean],
      // On MySQL any number but zero is true.
      two: [...dialect === "mysql" ? [] : [boolean], date, timestamp, blob],
      at: [date, integer],
      word: [integer, bigint, real, decimal, boolean, date, timestamp, json, blob],
      blank: [integer, bigint, real, decimal, boolean, json],
      absent: [integer, text, column],
    };
    for (const [name, makers] of Object.entries(wrong)) {
      for (const maker of makers) {
        const odd = table("odd", { [name]: maker() });
        const error = await assertRejects(() => db.selectMany(select(odd[name]).from(odd)), ResultError, name);
        assertNotMatch(error.message, /secret|9007/);
      }
    }
  },
);

onEveryDriver("type handlers convert both ways, and never see null", async ({ db, run }) => {
  await run("create table post (id integer, tags {text}, meta {json})");
  const refusal = new Error("No such tag");
  const post = table("post", {
    id: integer(),
    tags: text().withTypeHandler({
      toDatabase: (tags) => tags.join(),
      fromDatabase(stored) {
        if (stored === "bad") throw refusal;
        return stored.split(",");
      },
    }).nullable(),
    meta: json().withTypeHandler({ toDatabase: (map) => [...map], fromDatabase: (pairs) => new Map(pairs) }).nullable(),
  });
  const rows = [{ id: 1, tags: ["a", "b"], meta: new Map([["k", 1]]) }, { id: 2, tags: null, meta: null }];
  const posts = select(post.allColumns()).from(post).orderBy(post.id);
  await db.execute(insertInto(post).values(rows));
  assertEquals(await db.selectMany(posts), rows);
  assertEquals(await db.selectMany(posts.where(post.tags, isEqualTo(["a", "b"]))), [rows[0]]);
  const borrowed = select(max(post.tags), sql`upper(${max(post.tags)})`.typedAs(post.tags).as("loud")).from(post);
  assertEquals(await db.selectOne(borrowed), { max: ["a", "b"], loud: ["A", "B"] });
  await run("update post set tags = 'bad'");
  assertStrictEquals(
    (await assertRejects(() => db.selectMany(posts), ResultError, "tags"))
      .cause,
    refusal,
  );
});
