import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import {
  add,
  allRowsOrderedBy,
  collection,
  countFrom,
  cte,
  decimal,
  deleteFrom,
  excluded,
  insertBatch,
  insertInto,
  integer,
  InvalidSqlError,
  isEqualTo,
  isEqualToWhenPresent,
  isGreaterThan,
  isLessThan,
  LimitExceededError,
  mapper,
  NonRenderingWhereClauseError,
  or,
  QueryError,
  ResultError,
  select,
  table,
  text,
  update,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { CREATE_MEMBER, member, upTo, withEmails, withoutReturning } from "../support/batches.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();
const only = (...dialects) => ({ dialect }) => dialects.includes(dialect);

const into = insertInto(member);
const revisit = (records) => into.values(records).onConflict(member.email).doUpdate({ visits: add(member.visits, 1) });
const keysOf = async (db, write) => (await db.execute(write)).generatedKeys;
const storedIds = async (db) =>
  (await db.selectMany(select(member.id).from(member).orderBy(member.id))).map((r) => r.id);

/** The statements that give `member` a trigger on PostgreSQL. */
const postgresTrigger = (when, body) => [
  `create function on_member() returns trigger language plpgsql as $$ begin ${body}; return new; end $$`,
  `create trigger on_member ${when} on member for each row execute function on_member()`,
];

onEveryDriver("a record that a trigger skips has no key, and no row for mapper.insert", async ({ db, run, pick }) => {
  await run(
    CREATE_MEMBER,
    ...pick({
      postgres: postgresTrigger("before insert", "if new.id = 7 then return null; end if"),
      sqlite: ["create trigger skip before insert on member when new.id = 7 begin select raise(ignore); end"],
    }),
  );
  const result = await db.execute(into.values([{ id: 7, email: "a" }, { id: 8, email: "b" }]));
  assertEquals([result.rowsAffected, result.generatedKeys], [1, [8]]);
  await assertRejects(() => mapper(db, member).insert({ id: 7, email: "c" }), ResultError, "trigger");
  assertEquals(await storedIds(db), [8]);
}, only("postgres", "sqlite"));

onEveryDriver("a key that a trigger changes is given as stored", async ({ db, run, pick, dialect, driver }) => {
  await run(
    CREATE_MEMBER,
    ...pick({
      postgres: postgresTrigger("before insert", "new.id := new.id + 100"),
      mysql: ["create trigger shift before insert on member for each row set new.id = new.id + 100"],
    }),
  );
  assertEquals(await keysOf(db, into.values([{ id: 7, email: "a" }, { id: 8, email: "b" }])), [107, 108]);
  assertEquals((await mapper(db, member).insert({ id: 9, email: "c" })).id, 109);
  if (dialect !== "mysql") return;
  const oracle = withoutReturning(driver);
  assertEquals(await keysOf(oracle, into.values([{ id: 2, email: "d" }, { id: 1, email: "e" }])), [102, 101]);
  // The row that has the given key is another one.
  assertEquals((await mapper(oracle, member).insert({ id: 107, email: "f" })).email, "f");
}, only("postgres", "mysql"));

onEachDatabase("a key that the column rounds is given as stored", async ({ db, run }) => {
  await run("create table price (id decimal(4, 1) default 0 primary key)");
  const price = table("price", { id: decimal().primaryKey().generated() });
  assertEquals(await keysOf(db, insertInto(price).values({ id: "1.26" })), ["1.3"]);
}, only("postgres", "mysql"));

onEachDatabase("an upsert gives no key for a row that it matched as the index compares", async ({ db, run, pick }) => {
  await run(...pick({
    postgres: ["create table tag (id {serial}, name numeric(4, 1) unique, uses integer)"],
    mysql: ["create table tag (id {serial}, name decimal(4, 1) unique, uses integer)"],
    sqlite: ["create table tag (id {serial}, name text, uses integer, unique (name collate nocase))"],
  }));
  const tag = table("tag", { id: integer().primaryKey().generated(), name: text(), uses: integer() });
  const [first, second] = pick({ postgres: ["1.3", "1.26"], mysql: ["1.3", "1.26"], sqlite: ["ann", "ANN"] });
  const use = (name) => insertInto(tag).values({ name, uses: 1 }).onConflict(tag.name).doUpdate({ uses: 2 });
  assertEquals([await keysOf(db, use(first)), await keysOf(db, use(second))], [[1], []]);
});

onEachDatabase(
  "of upserts that race on several connections, only the one that inserted has the key",
  async (context) => {
    await context.run(CREATE_MEMBER);
    for (const email of "abcdefgh") {
      await Promise.all(upTo(4, () => context.db.count(countFrom(member))));
      const keys = await Promise.all(upTo(4, () => keysOf(context.db, revisit({ email }))));
      assertEquals(keys.flat(), (await storedIds(context.db)).slice(-1));
    }
  },
  ({ pooled }) => pooled,
);

onEveryDriver("an upsert's keys do not depend on what the connection did before", async ({ run, connect }) => {
  await run(CREATE_MEMBER, "create table other (id {serial}, n integer)");
  const { db } = await connect({ poolSize: 1 });
  const other = table("other", { id: integer().primaryKey().generated(), n: integer() });
  const byId = (id) => into.values({ id, email: "a" }).onConflict(member.id).doUpdate({ visits: 1 });
  await db.transaction(async (tx) => {
    assertEquals(await keysOf(tx, insertInto(other).values({ n: 1 })), [1]);
    assertEquals([await keysOf(tx, byId(1)), await keysOf(tx, byId(1))], [[1], []]);
    await tx.execute(deleteFrom(member));
    assertEquals(await keysOf(tx, byId(1)), [1]);
  });
});

onEveryDriver("an upsert gives its keys through a view and on a partitioned table", async ({ db, run }) => {
  await run(
    "create table parted (id serial, email text unique, visits integer default 0) partition by hash (email)",
    "create table whole partition of parted for values with (modulus 1, remainder 0)",
    "create view seen as select * from whole",
  );
  for (const [name, email] of [["parted", "b"], ["seen", "c"]]) {
    const each = member.withName(name);
    const upsert = insertInto(each).values(withEmails("a", email)).onConflict(each.email).doUpdate({ visits: 1 });
    assertEquals(await keysOf(db, upsert), name === "parted" ? [1, 2] : [4]);
  }
}, only("postgres"));

onEachDatabase("a row that an upsert's where leaves alone has no key, and is not counted", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  await db.execute(into.values([{ email: "a", visits: 9 }, { email: "c", visits: 0 }]));
  const upsert = revisit(withEmails(..."abcd"));
  const result = await db.execute(upsert.where(member.visits, isLessThan(5), or(member.id, isGreaterThan(9))));
  assertEquals([result.rowsAffected, result.generatedKeys], [3, (await storedIds(db)).slice(2)]);
  const dropping = upsert.where(member.visits, isEqualToWhenPresent(undefined));
  await assertRejects(() => db.execute(dropping), NonRenderingWhereClauseError);
}, only("postgres", "sqlite"));

onEachDatabase("an upsert never takes a row whose key it changed for a new one", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  await db.execute(into.values({ email: "a" }));
  assertEquals(await keysOf(db, into.values({ email: "a" }).onConflict(member.email).doUpdate({ id: 50 })), []);
  assertEquals(await storedIds(db), [50]);
});

onEveryDriver("an upsert gives no keys where the key is not SQLite's rowid", async ({ db, run }) => {
  const keys = { indexed: ["int", ""], clustered: ["integer", "without rowid"], aliased: ["INTEGER", ""] };
  for (const [name, [type, storage]] of Object.entries(keys)) {
    await run(`create table ${name} (ID ${type} primary key, email text unique, visits integer) ${storage}`);
    const each = member.withName(name === "aliased" ? { name: () => name } : "main." + name);
    // The first key is also the rowid that its row gets, or else that of the connection's last insert.
    const first = name === "clustered" ? 2 : 1, records = [{ id: first, email: "a" }, { id: 9, email: "b" }];
    const upsert = insertInto(each).values(records).onConflict(each.email).doUpdate({ visits: 1 });
    assertEquals(await keysOf(db, upsert), name === "aliased" ? [1, 9] : []);
  }
}, only("sqlite"));

onEachDatabase("a write in a cte runs once, however large the insert", async ({ db, run, connect }) => {
  await run(CREATE_MEMBER, "create table log (n integer)");
  const log = table("log", { n: integer() }), logged = cte("logged", insertInto(log).values({ n: 1 }).returning(log.n));
  const records = (from, count) => upTo(count, (n) => ({ email: `m${from + n}`, ...n % 2 && { visits: n } }));
  assertEquals((await db.execute(into.values(records(0, 6000)).with(logged))).rowsAffected, 6000);
  assertEquals(await db.count(select(logged.n).from(logged)), 1);

  const narrow = (await connect({ maxParameters: 10 })).db;
  await assertRejects(() => narrow.execute(into.values(records(6000, 20)).with(logged)), LimitExceededError);
  const each = insertBatch(["x", "y"]).into(member).map(member.email).toRow().with(logged);
  await assertRejects(() => db.execute(each), InvalidSqlError, "insertMultiple");
  assertEquals(await db.count(countFrom(log)), 2);
  await assertRejects(() => db.selectOne(select(member.id).from(member).with(logged)), ResultError, "took effect");
}, only("postgres"));

onEachDatabase("an upsert that holds a new key twice gives it once", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  const result = await db.execute(revisit(withEmails(..."aabab")));
  assertEquals([result.rowsAffected, result.generatedKeys], [5, await storedIds(db)]);
}, only("mysql", "sqlite"));

onEachDatabase("an upsert from a select gives the keys of its new rows", async ({ db, run }) => {
  await run(CREATE_MEMBER, "create table guest (email {text})", "insert into guest values ('a'), ('b')");
  const guest = table("guest", { email: text() });
  await db.execute(into.values({ email: "a" }));
  const copy = into.withColumnList(member.email).withSelectStatement(select(guest.email).from(guest));
  const result = await db.execute(copy.onConflict(member.email).doUpdate({ email: excluded(member.email) }));
  assertEquals([result.rowsAffected, result.generatedKeys], [2, (await storedIds(db)).slice(1)]);
});

onEachDatabase("a ResultError after a write says that the write took effect", async ({ run, connect }) => {
  await run("create table pet (id integer primary key, name {text})");
  const pet = table("pet", { id: integer().primaryKey(), name: text().generated() });
  const { db, driver } = await connect({ maxParameters: 2 }), pets = insertInto(pet);
  const writes = [
    () => mapper(db, pet).insert({ id: 1 }),
    () => db.execute(pets.values(upTo(5, (n) => ({ id: n + 1 }))).returning(pet.name)),
    () => db.execute(deleteFrom(pet).where(pet.id, isGreaterThan(5)).returning(pet.name)),
    ...driver.dialect === "mysql" ? [] : [() => db.execute(update(pet).set({ name: null }).returning(pet.name))],
  ];
  for (const write of writes) {
    assertStringIncludes((await assertRejects(write, ResultError, "pet.name")).message, "took effect");
  }
  assertEquals(await db.count(countFrom(pet)), 5);
  const read = await assertRejects(() => db.selectMany(select(pet.name).from(pet)), ResultError);
  assertEquals(read.message.includes("took effect"), false);
});

onEachDatabase("mapper.count passes over an order", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  await db.execute(into.values(withEmails("a", "b")));
  assertEquals(await mapper(db, member).count(allRowsOrderedBy(member.id)), 2);
});

onEachDatabase("count keeps the order by which distinctOn chooses rows", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  await db.execute(into.values([..."abc"].map((email, at) => ({ email, visits: at % 2 }))));
  const latest = select(member.email).distinctOn(member.visits).from(member).orderBy(member.visits, member.id);
  assertEquals(await db.count(latest), 2);
  const peer = member.withAlias("peer");
  const withPeers = (order) =>
    select(member.id, collection("peers", peer.id)).distinctOn(peer.id).from(member)
      .join(peer).on(peer.visits, isEqualTo(member.visits)).orderBy(peer.id, order);
  for (const query of [withPeers(member.id), withPeers(member.id.descending())]) {
    assertEquals([await db.count(query), (await db.selectMany(query)).length], [2, 2]);
  }
});

onEveryDriver("an upsert counts as elsewhere on a MySQL that has no RETURNING", async ({ driver, run }) => {
  await run(CREATE_MEMBER, "create table guest (email {text})", "insert into guest values ('a'), ('z')");
  const db = withoutReturning(driver), guest = table("guest", { email: text() });
  const countOf = async (write) => (await db.execute(write)).rowsAffected;
  const skipping = (start) => start.onConflict(member.email).doNothing();
  assertEquals(await countOf(skipping(into.values(withEmails("a", "b")))), 2);
  assertEquals(await countOf(skipping(into.values(withEmails("a", "c", "b", "c")))), 1);
  assertEquals(await countOf(revisit(withEmails("a", "b", "d"))), 3);
  const copy = into.withColumnList(member.email).withSelectStatement(select(guest.email).from(guest));
  assertEquals(await countOf(skipping(copy)), 1);
}, only("mysql"));

onEachDatabase("an upsert whose count is lost afterwards says that it may have committed", async ({ driver, run }) => {
  await run(CREATE_MEMBER);
  const losingAt = (start) =>
    withoutReturning({
      ...driver,
      async connect(pinned) {
        const connection = await driver.connect(pinned);
        const query = (query) =>
          query.sql.startsWith(start) ? Promise.reject(new Error("read ECONNRESET")) : connection.query(query);
        return { ...connection, query };
      },
    });
  const upsert = into.values({ email: "a" }).onConflict(member.email).doNothing();
  for (const [start, stored] of [["set @", []], ["select @", [1]]]) {
    const db = losingAt(start), error = await assertRejects(() => db.execute(upsert), QueryError);
    assertEquals([error.mayHaveCommitted, await storedIds(db)], [stored.length > 0, stored]);
  }
}, only("mysql"));
