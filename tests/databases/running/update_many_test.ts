import { assert, assertEquals, assertRejects } from "@std/assert";
import {
  add,
  allRowsOrderedBy,
  array,
  bigint,
  blob,
  boolean,
  date,
  decimal,
  enumeration,
  group,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  json,
  mapper,
  or,
  QueryError,
  real,
  table,
  text,
  timestamp,
  uuid,
} from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertDuplicate, CREATE_MEMBER, member, upTo, withEmails } from "../support/batches.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();

const byId = allRowsOrderedBy(member.id);

/** Gives the mapper of members "a" to "d", whose keys are 1 to 4. */
async function fourMembers({ db, run }) {
  await run(CREATE_MEMBER);
  const members = mapper(db, member);
  await members.insertMultiple(withEmails(..."abcd"));
  return members;
}

const summary = async (members) => (await members.select(byId)).map((row) => `${row.email} ${row.visits} ${row.note}`);

onEveryDriver("updateMany changes each row by its key, and gives the rows matched", async (context) => {
  const members = await fourMembers(context);
  const records = [
    { id: 3, visits: 3, note: null },
    { id: 1, email: "z", visits: undefined },
    { id: 9, visits: 9, note: "x" },
    { id: 2, note: "none", visits: 0 },
  ];
  assertEquals(await members.updateMany(records), 3);
  assertEquals(await summary(members), ["z 0 none", "b 0 none", "c 3 null", "d 0 none"]);
  assertEquals(await members.updateMany([{ id: 4 }, { id: 9, note: undefined }, { id: 1, visits: 1 }]), 2);
  assertEquals(await members.updateMany([]), 0);
});

const KINDS = {
  whole: ["integer", integer(), (r) => r.integer(-2e9, 2e9)],
  wide: ["bigint", bigint(), (r) => BigInt(r.integer(-9e15, 9e15)) * 1001n],
  part: ["{real}", real(), (r) => r.pick([r.integer(-9, 9), r.fraction() * 10 ** r.integer(-200, 200)])],
  exact: ["{decimal}", decimal(), (r) => `${r.text("123456789", 1, 28)}.${r.text("0123456789", 1, 10)}`],
  words: ["{text}", text(), (r) => r.text(["a", "É", "🦊", " ", "'", "\\", "?", "007"], 0, 40)],
  flag: ["boolean", boolean(), (r) => r.chance()],
  day: ["date", date(), (r) => `${r.integer(1900, 2100)}-02-28`],
  moment: ["{timestamp}", timestamp(), (r) => new Date(r.integer(-2e12, 4e12))],
  doc: ["{json}", json(), (r) => r.pick(["1", 1, [null], { a: "é" }])],
  bytes: ["{blob}", blob(), (r) => Uint8Array.from(r.list(1, 9, () => r.integer(0, 255)))],
  story: ["text", text(), (r) => "long ".repeat(r.integer(0, 2000))],
  label: ["{text}", enumeration(["G", "PG"]), (r) => r.pick(["G", "PG"])],
  token: ["uuid", uuid(), (r) => r.text("abcdef", 8, 8) + "-0000-4000-8000-00000000000a"],
  tags: [
    { postgres: "text[]", mysql: "json", sqlite: "text" },
    array(text()),
    (r) => r.list(0, 2, () => r.pick('a"é')),
  ],
  epoch: ["bigint", timestamp().storedAs("epochMilliseconds"), (r) => new Date(r.integer(0, 4e12))],
  iso: ["{text}", timestamp().storedAs("iso"), (r) => new Date(r.integer(0, 4e12))],
  coarse: [
    { postgres: "timestamp(1)", mysql: "datetime(1)", sqlite: "text" },
    timestamp().withSqlType("timestamp(1)"),
    (r) => new Date(r.integer(0, 4e12)),
  ],
  bit: [{ postgres: "bit(1)", mysql: "bit(1)", sqlite: "integer" }, boolean().withSqlType("bit(1)"), (r) => r.chance()],
  narrow: ["float(24)", real(), (r) => r.integer(-999, 999) / 10],
  mark: ["char(1)", boolean().storedAs("Y", "N"), (r) => r.chance()],
  cents: [
    "integer",
    integer().withTypeHandler({ toDatabase: (n) => Math.round(n * 100), fromDatabase: (n) => n / 100 }),
    (r) => r.integer(0, 999) / 100,
  ],
};

onEveryDriver("updateMany leaves what one update for each record would", async ({ db, run, dialect }) => {
  const kinds = Object.entries(KINDS);
  const columns = Object.fromEntries(kinds.map(([key, [, column]]) => [key, column.nullable()]));
  const [many, single] = ["many", "single"].map((name) => table(name, { id: integer().primaryKey(), ...columns }));
  for (const name of ["many", "single"]) {
    await run(
      `create table ${name} (id integer primary key, ${
        kinds.map(([key, [type]]) => `${key} ${type[dialect] ?? type}`)
      })`,
    );
  }
  for (const each of [many, single]) await mapper(db, each).insertMultiple(upTo(8, (id) => ({ id })));

  await forEachSeed(15, async (r) => {
    const shapes = r.list(1, 2, () => r.shuffle(kinds).slice(0, r.integer(1, kinds.length)));
    const records = r.shuffle(upTo(10)).slice(0, r.integer(1, 10)).map((id) => ({
      id,
      ...Object.fromEntries(r.pick(shapes).map(([key, [, , draw]]) => [key, r.chance(0.2) ? null : draw(r)])),
    }));
    let matched = 0;
    for (const { id, ...changes } of records) matched += await mapper(db, single).updateByPrimaryKey(id, changes);
    assertEquals(await mapper(db, many).updateMany(records), matched);
    const rowsOf = (each) => mapper(db, each).select(allRowsOrderedBy(each.id));
    assertEquals(await rowsOf(many), await rowsOf(single));
  });
});

onEachDatabase("updateMany takes few statements, and changes all or nothing", async ({ run, connect, driver }) => {
  await run(CREATE_MEMBER);
  const sent = [], members = mapper((await connect({ onQuery: (event) => sent.push(event.sql) })).db, member);
  await members.insertMultiple(upTo(3000, (n) => ({ email: `m${n}` })));
  const records = upTo(3000, (id) => id % 2 ? { id, visits: id } : { id, email: `n${id}` });
  await assertDuplicate(() => members.updateMany([...records.slice(0, -1), { id: 3000, email: "m1" }]));
  assert((await members.select(byId)).every((row) => row.visits === 0 && row.email === `m${row.id}`));

  sent.length = 0;
  assertEquals(await members.updateMany(records), 3000);
  assert(sent.length <= 10 + 6000 / (driver.maxParameters ?? Infinity), `It took ${sent.length} statements`);
  const narrow = mapper((await connect({ maxParameters: 100 })).db, member, {
    scope: group(member.note, isEqualTo("none")),
  });
  assertEquals(await narrow.updateMany(upTo(500, (id) => ({ id, note: "seen" }))), 500);
  const expected = (id) => ({ email: `m${id}`, visits: 0, note: id > 500 ? "none" : "seen", ...records[id - 1] });
  assertEquals(await members.select(byId), upTo(3000, expected));
});

onEachDatabase("updateMany stays within the scope, also under strictWrites", async (context) => {
  const members = await fourMembers(context), { db } = await context.connect({ strictWrites: true });
  const scope = group(member.email, isEqualTo("a"), or(member.email, isEqualTo("c")));
  const scoped = mapper(db, member, { scope });
  assertEquals(await scoped.updateMany([{ id: 1, visits: 1 }, { id: 2, visits: 2 }, { id: 4 }]), 1);
  assertEquals(await summary(members), ["a 1 none", "b 0 none", "c 0 none", "d 0 none"]);
});

onEachDatabase("updateMany takes keys of several columns, of text and of time", async ({ db, run }) => {
  await run("create table shift (desk {text}, start {timestamp}, staff integer, primary key (desk, start))");
  const shift = table("shift", { desk: text().primaryKey(), start: timestamp().primaryKey(), staff: integer() });
  const shifts = mapper(db, shift),
    keys = [["A", 1], ["A", 2], ["a", 1]].map(([desk, at]) => ({
      desk,
      start: new Date(at),
    }));
  await shifts.insertMultiple(keys.map((key) => ({ ...key, staff: 0 })));
  assertEquals(await shifts.updateMany([{ ...keys[1], staff: 1 }, { ...keys[2], staff: 2 }]), 2);
  assertEquals((await shifts.select(allRowsOrderedBy(shift.staff))).map(({ staff: _, ...key }) => key), keys);
  const again = { desk: "A", start: new Date(1), staff: 6 };
  await assertRejects(
    () => shifts.updateMany([{ ...keys[0], staff: 5 }, again]),
    InvalidValueError,
    "same primary key",
  );
  await assertRejects(() => shifts.updateMany([{ desk: "A", staff: 5 }]), InvalidValueError, "shift.start");
});

onEachDatabase("updateMany finds times in another tool's spelling, through the index", async ({ run, connect }) => {
  await run(
    "create table tick (at text primary key, n integer)",
    "insert into tick values ('2024-03-01T10:00:00.000Z', 0), ('2024-03-01 11:00:00', 0), ('2024-03-01 12:00:00', 0)",
  );
  const sent = [], { db, driver } = await connect({ onQuery: (event) => sent.push(event) });
  const tick = table("tick", { at: timestamp().primaryKey(), n: integer() }), ticks = mapper(db, tick);
  assertEquals(await ticks.updateMany([10, 11].map((n) => ({ at: new Date(Date.UTC(2024, 2, 1, n)), n }))), 2);
  assertEquals((await ticks.select(allRowsOrderedBy(tick.n))).map((row) => row.n), [0, 10, 11]);
  const { sql, values } = sent.find((event) => event.sql.startsWith("update"));
  const { rows } = await (await driver.connect(false)).query({ sql: `explain query plan ${sql}`, values });
  assert(!/SCAN tick/.test(`${rows}`), `${rows}`);
}, ({ place }) => place === "sqlite");

onEachDatabase("updateMany fills withUpdateDefault where a record sets something else", async (context) => {
  const members = await fourMembers(context);
  const note = text().withUpdateDefault(() => "changed");
  const stamped = mapper(context.db, table("member", { id: integer().primaryKey(), visits: integer(), note }));
  assertEquals(await stamped.updateMany([{ id: 1, visits: 1 }, { id: 2, note: "own" }, { id: 3 }]), 3);
  assertEquals(await summary(members), ["a 1 changed", "b 0 own", "c 0 none", "d 0 none"]);
});

onEachDatabase("updateMany is refused what one update would be", async (context) => {
  const members = await fourMembers(context);
  assertEquals((await assertRejects(() => members.updateMany([{ id: 1, email: null }]), QueryError)).kind, "notNull");
  if (context.dialect === "sqlite") return;
  await assertRejects(() => members.updateMany([{ id: 1, note: "a" }, { id: 2, note: "a".repeat(201) }]), QueryError);
  await assertRejects(() => members.updateMany([{ id: 1, visits: 1 }, { id: 2, visits: 2 ** 40 }]), QueryError);
  assertEquals(await summary(members), [..."abcd"].map((email) => `${email} 0 none`));
});

onEachDatabase("updateMany refuses bad input before anything runs", async (context) => {
  await fourMembers(context);
  const sent = [], { db } = await context.connect({ onQuery: (event) => sent.push(event.sql) });
  const checked = table("member", { id: integer().primaryKey(), visits: integer().withValidator((n) => n >= 0) });
  const refused = (record, ...error) =>
    assertRejects(() => mapper(db, checked).updateMany([{ id: 1, visits: 1 }, record]), ...error);
  await refused({ id: 1 }, InvalidValueError, "same primary key");
  await refused({ id: 2, visits: -1 }, InvalidValueError, "validator");
  await refused({ id: 2, visits: "1" }, InvalidValueError, "visits");
  await refused({ id: 2, visits: add(checked.visits, 1) }, InvalidValueError, "member.visits");
  await refused({ id: 2, visit: 1 }, InvalidValueError, '"visit"');
  for (const id of [undefined, null, "2", checked.id]) await refused({ id, visits: 1 }, InvalidValueError, "member.id");
  for (const record of [undefined, 2, [{ id: 2 }]]) await refused(record, InvalidValueError, "record");
  await assertRejects(() => mapper(db, checked).updateMany({ id: 1 }), InvalidValueError, "array");
  const keyless = mapper(db, table("member", { email: text() }));
  await assertRejects(() => keyless.updateMany([{ email: "a" }]), InvalidSqlError, "primaryKey");
  const priced = mapper(db, table("member", { id: decimal().primaryKey(), visits: integer() }));
  await assertRejects(() => priced.updateMany([{ id: "1.0" }, { id: "01" }]), InvalidValueError, "same primary key");
  const tokens = mapper(db, table("member", { id: uuid().primaryKey() })), id = "abcdef00-0000-4000-8000-00000000000a";
  await assertRejects(
    () => tokens.updateMany([{ id }, { id: id.toUpperCase() }]),
    InvalidValueError,
    "same primary key",
  );
  assertEquals(sent, []);
});
