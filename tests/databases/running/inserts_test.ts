import { assert, assertEquals, assertRejects } from "@std/assert";
import {
  add,
  bigint,
  blob,
  count,
  countFrom,
  excluded,
  insert,
  insertBatch,
  insertInto,
  insertMultiple,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isGreaterThan,
  LimitExceededError,
  lower,
  QueryError,
  select,
  sql,
  table,
  text,
  update,
  upper,
  value,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import {
  assertDuplicate,
  CREATE_MEMBER,
  member,
  upTo,
  withEmails,
  withoutReturning,
} from "../support/batches.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();
const onMysql = ({ dialect }) => dialect === "mysql";

const into = insertInto(member);
const stored = (db) =>
  db.selectMany(select(member.allColumns()).from(member).orderBy(member.email));
const visitsOf = async (db) =>
  Object.fromEntries((await stored(db)).map((row) => [row.email, row.visits]));
const revisit = (start) =>
  start.onConflict(member.email).doUpdate({
    visits: add(member.visits, excluded(member.visits)),
  });

/** Runs `write`, and checks its count and that its keys are those of the rows with `emails`, in that order. */
async function assertInserts(db, write, emails, rowsAffected = emails.length) {
  const result = await db.execute(write),
    ids = new Map((await stored(db)).map((row) => [row.email, row.id]));
  assertEquals([result.rowsAffected, result.generatedKeys], [
    rowsAffected,
    emails.map((email) => ids.get(email)),
  ]);
  return result;
}

onEveryDriver(
  "execute gives the count and the keys of every form of insert",
  async ({ db, run }) => {
    await run(CREATE_MEMBER);
    assertEquals(await db.execute(into.values({ email: "a" })), {
      rowsAffected: 1,
      rows: [],
      generatedKeys: [1],
    });
    assertEquals(await db.execute(into.values(withEmails("c", "b"))), {
      rowsAffected: 2,
      rows: [],
      generatedKeys: [2, 3],
    });
    await assertInserts(
      db,
      into.set(member.email).toValue("d").set(member.note).toNull(),
      ["d"],
    );
    await assertInserts(
      db,
      insert({ mail: "e" }).into(member).map(member.email).toProperty("mail"),
      ["e"],
    );
    await assertInserts(
      db,
      insertMultiple(["g", "f"]).into(member).map(member.email).toRow(),
      ["g", "f"],
    );
    const batch = insertBatch(withEmails("i", "h")).into(member)
      .withMappedColumn(member.email);
    assertEquals((await assertInserts(db, batch, ["i", "h"])).counts, [1, 1]);
    const shouted = select(upper(member.email)).from(member).where(
      member.email,
      isGreaterThan("g"),
    ).orderBy(member.id);
    await assertInserts(
      db,
      into.withColumnList(member.email).withSelectStatement(shouted),
      ["I", "H"],
    );
    await assertInserts(db, into.values({ email: lower(value("J")) }).build(), [
      "j",
    ]);
  },
);

onEveryDriver(
  "execute gives keys in record order when records bring their own or differ",
  async ({ db, run }) => {
    await run(CREATE_MEMBER);
    const mixed = [
      { email: "a" },
      { id: 500, email: "b", note: null },
      { email: "c", visits: 7 },
      { id: 90, email: "d" },
    ];
    const { generatedKeys } = await assertInserts(
      db,
      into.values([...mixed, { email: "e" }]),
      [..."abcde"],
    );
    assertEquals([generatedKeys[1], generatedKeys[3]], [500, 90]);
    const filled = (await stored(db)).map((row) => `${row.visits} ${row.note}`);
    assertEquals(filled, ["0 none", "0 null", "7 none", "0 none", "0 none"]);
    await assertInserts(
      db,
      into.values([{ id: 71, email: "f" }, { id: 70, email: "g" }]),
      ["f", "g"],
    );
    await assertInserts(
      db,
      into.values([{ id: add(value(40), 2), email: "h" }, { email: "i" }]),
      ["h", "i"],
    );
    // MySQL reads 0 as a request for a key, and the others store it.
    await assertInserts(db, into.values([{ id: 0, email: "j" }]), ["j"]);
  },
);

onEveryDriver("execute never gives a stale key", async ({ db, run }) => {
  await run(CREATE_MEMBER, "create table label (name {text} primary key)");
  await db.execute(into.values({ email: "a" }));
  const label = table("label", { name: text().primaryKey() });
  const none = select(member.email).from(member).where(
    member.id,
    isGreaterThan(9),
  );
  await assertInserts(db, insertInto(label).values({ name: "x" }), [], 1);
  await assertInserts(db, update(member).set({ visits: 0 }), [], 1);
  await assertInserts(
    db,
    into.withColumnList(member.email).withSelectStatement(none),
    [],
  );
  await assertInserts(
    db,
    into.values({ email: "a" }).onConflict(member.email).doNothing(),
    [],
  );
  await assertInserts(
    db,
    revisit(into.values({ email: "a", visits: 1 })),
    [],
    1,
  );
});

onEveryDriver(
  "execute gives keys of the declared type, whatever generates them",
  async ({ db, run, pick }) => {
    await run(...pick({
      postgres: [
        "create table wide (id bigint generated by default as identity (start 9007199254740993) primary key, n integer)",
        "create table coded (id uuid default gen_random_uuid() primary key, n integer)",
        "create sequence tens start 10 increment 10",
        "create table stepped (id integer default nextval('tens') primary key, n integer)",
      ],
      mysql: [
        "create table wide (id bigint auto_increment primary key, n integer) auto_increment = 9007199254740993",
        "create table coded (id uuid default uuid() primary key, n integer)",
        "create sequence tens start with 10 increment by 10",
        "create table stepped (id integer default nextval(tens) primary key, n integer)",
      ],
      sqlite: [
        "create table wide (id integer primary key, n integer)",
        "insert into wide values (9007199254740992, 0)",
        "create table coded (id text default (hex(randomblob(8))) primary key, n integer)",
        "create table stepped (id integer primary key, n integer)",
      ],
    }));
    const keyed = (name, key) =>
      table(name, {
        id: key.primaryKey().generated(),
        n: integer().nullable(),
      });
    const keysOf = async (target, records = [{ n: 1 }, { n: 2 }]) =>
      (await db.execute(insertInto(target).values(records))).generatedKeys;

    assertEquals(await keysOf(keyed("wide", bigint())), [
      9007199254740993n,
      9007199254740994n,
    ]);
    const coded = keyed("coded", text()), codes = await keysOf(coded);
    assertEquals(
      codes,
      (await db.selectMany(select(coded.id).from(coded).orderBy(coded.n))).map((
        row,
      ) => row.id),
    );
    const prefixed = integer().withTypeHandler({
      toDatabase: (id) => +id.slice(1),
      fromDatabase: (id) => `#${id}`,
    });
    const stepped = keyed("stepped", prefixed), tens = ["#10", "#20", "#30"];
    assertEquals(
      await keysOf(stepped, [{}, {}, {}]),
      pick({ postgres: tens, mysql: tens, sqlite: ["#1", "#2", "#3"] }),
    );
    assertEquals(await keysOf(stepped, [{ id: "#7" }]), ["#7"]);
  },
);

onEveryDriver(
  "execute gives what an insert returns, in record order, beside its keys",
  async ({ run, connect }) => {
    await run(CREATE_MEMBER);
    const { db } = await connect({ maxParameters: 2 }), emails = [..."edcba"];
    const write = into.values(withEmails(...emails)).returning(
      upper(member.email).as("loud"),
      member.note,
    );
    const { rows } = await assertInserts(db, write, emails);
    assertEquals(
      rows,
      emails.map((email) => ({ loud: email.toUpperCase(), note: "none" })),
    );
    const batch = insertBatch(["f", "g"]).into(member).map(member.email).toRow()
      .returning(member.id);
    const result = await db.execute(batch);
    assertEquals([
      result.rows.map((row) => row.id),
      result.generatedKeys,
      result.counts,
    ], [[6, 7], [6, 7], [1, 1]]);
  },
);

onEveryDriver(
  "execute leaves nothing of 40,000 rows whose last is a duplicate",
  async ({ db, run }) => {
    await run(CREATE_MEMBER);
    const records = upTo(
      40_000,
      (n) => ({ email: `m${n % 39_999}`, visits: n }),
    );
    await assertDuplicate(() => db.execute(into.values(records)));
    assertEquals(await db.count(countFrom(member)), 0);
  },
);

onEachDatabase(
  "execute splits 40,000 rows, and gives every key in record order",
  async ({ db, run }) => {
    await run(CREATE_MEMBER);
    const records = upTo(40_000, (n) => ({ email: `m${n}`, visits: n }));
    await assertInserts(
      db,
      into.values(records),
      records.map((record) => record.email),
    );
  },
);

onEachDatabase(
  "execute lets rows refer to later ones, as far as one statement could",
  async ({ db, run }) => {
    await run(
      "create table node (id integer primary key, parent integer references node (id))",
    );
    const node = table("node", {
      id: integer().primaryKey(),
      parent: integer(),
    });
    const under = (parent) =>
      db.execute(insertInto(node).values(upTo(8000, (id) => ({ id, parent }))));
    assertEquals(
      (await assertRejects(() => under(8001), QueryError)).kind,
      "foreignKey",
    );
    assertEquals([
      (await under(8000)).rowsAffected,
      await db.count(countFrom(node)),
    ], [8000, 8000]);
  },
  (target) => !onMysql(target),
);

onEachDatabase(
  "execute splits by size, below what a server takes in one packet",
  async ({ db, run }) => {
    await run("create table file (body {blob})");
    const file = table("file", { body: blob() }),
      body = new Uint8Array(1_000_000).fill(7);
    assertEquals(
      (await db.execute(insertInto(file).values(upTo(18, () => ({ body })))))
        .rowsAffected,
      18,
    );
    assertEquals(
      await db.count(
        countFrom(file).where(sql`length(${file.body}) = 1000000`),
      ),
      18,
    );
  },
  onMysql,
);

onEachDatabase(
  "execute undoes a split insert or a batch whole, also inside a transaction",
  async ({ run, connect }) => {
    await run(CREATE_MEMBER);
    const sent = [],
      { db } = await connect({
        maxParameters: 2,
        onQuery: (event) => sent.push(event.sql),
      });
    await assertRejects(
      () => db.execute(into.values(withEmails("a", "b", "c", 4))),
      InvalidValueError,
      "member.email",
    );
    await assertRejects(
      () => db.execute(into.values({ email: "a", visits: 1, note: "" })),
      LimitExceededError,
    );
    await assertRejects(
      () => db.execute(into.values([])),
      InvalidSqlError,
      "member",
    );
    await assertRejects(
      () => db.execute(insertBatch([]).into(member).map(member.email).toRow()),
      InvalidSqlError,
    );
    assertEquals(sent, []);

    await assertDuplicate(() =>
      db.execute(insertBatch([..."aba"]).into(member).map(member.email).toRow())
    );
    await db.transaction(async (tx) => {
      await tx.execute(into.values({ email: "before" }));
      await assertDuplicate(() =>
        tx.execute(into.values(withEmails(..."abcda")))
      );
      await tx.execute(into.values({ email: "then" }));
    });
    assertEquals(await visitsOf(db), { before: 0, then: 0 });
  },
);

onEachDatabase(
  "execute undoes a split insert that is aborted half way",
  async ({ db, run, connect }) => {
    await run(CREATE_MEMBER);
    const stop = new AbortController(), reason = new Error("Stop");
    const onQuery = ({ values }) => values.includes("c") && stop.abort(reason);
    const split = (await connect({ maxParameters: 2, onQuery })).db;
    const error = await assertRejects(() =>
      split.execute(into.values(withEmails(..."abcdef")), {
        signal: stop.signal,
      })
    );
    assertEquals([
      error === reason,
      await split.count(countFrom(member)),
      await stored(db),
    ], [true, 0, []]);
  },
);

onEachDatabase(
  "execute keeps its place among the calls on one connection",
  async ({ run, connect }) => {
    await run(CREATE_MEMBER);
    const { db } = await connect({ poolSize: 1 }),
      total = () => db.selectOne(select(count()).from(member));
    await db.execute(into.values({ email: "a" }));
    const upsert = revisit(into.values({ email: "c", visits: 1 }));
    const results = await Promise.all([
      db.execute(into.values({ email: "b" })),
      total(),
      db.execute(upsert),
      total(),
    ]);
    assertEquals([results[1], results[3]], [{ count: 2 }, { count: 3 }]);
  },
);

onEveryDriver(
  "doNothing counts, returns and gives the keys of new rows only",
  async ({ db, run }) => {
    await run(CREATE_MEMBER);
    await db.execute(
      into.values([{ email: "b", visits: 5 }, { email: "d", visits: 5 }]),
    );
    const skipping = (start) => start.onConflict(member.email).doNothing();
    const write = skipping(into.values(withEmails(..."bacdca"))).returning(
      member.email,
    );
    assertEquals(
      (await assertInserts(db, write, ["a", "c"])).rows,
      withEmails("a", "c"),
    );
    await assertInserts(
      db,
      into.values(withEmails("a", "e")).onConflict().doNothing(),
      ["e"],
    );
    const batch = skipping(
      insertBatch([..."afbf"]).into(member).map(member.email).toRow(),
    );
    assertEquals((await assertInserts(db, batch, ["f"])).counts, [0, 1, 0, 0]);
    const again = select(member.email).from(member).unionAll(
      select(value("g")),
    );
    await assertInserts(
      db,
      skipping(into.withColumnList(member.email).withSelectStatement(again)),
      ["g"],
    );
    assertEquals(await visitsOf(db), {
      a: 0,
      b: 5,
      c: 0,
      d: 5,
      e: 0,
      f: 0,
      g: 0,
    });

    const keyless = table("member", { email: text() });
    await assertInserts(
      db,
      insertInto(keyless).values(withEmails("a", "h")).onConflict(keyless.email)
        .doNothing(),
      [],
      1,
    );
  },
);

onEveryDriver(
  "doUpdate counts each record once, and gives the keys of new rows only",
  async ({ db, run, connect }) => {
    await run(CREATE_MEMBER);
    await db.execute(
      into.values([{ email: "b", visits: 5 }, { email: "d", visits: 5 }]),
    );
    // The row "d" is matched and not changed.
    const records = [{ email: "c", visits: 1 }, { email: "b", visits: 2 }, {
      email: "d",
    }, { email: "a", visits: 3 }];
    const { rows } = await assertInserts(
      db,
      revisit(into.values(records)).returning(member.visits),
      ["c", "a"],
      4,
    );
    assertEquals(rows.map((row) => row.visits), [1, 7, 5, 3]);

    const split = (await connect({ maxParameters: 4 })).db;
    await assertInserts(
      split,
      revisit(
        into.values([..."aebfc"].map((email) => ({ email, visits: 10 }))),
      ),
      ["e", "f"],
      5,
    );
    const batch = insertBatch([..."gag"]).into(member).map(member.email).toRow()
      .map(member.visits).toConstant(100);
    assertEquals((await assertInserts(db, revisit(batch), ["g"], 3)).counts, [
      1,
      1,
      1,
    ]);
    assertEquals(await visitsOf(db), {
      a: 113,
      b: 17,
      c: 11,
      d: 5,
      e: 10,
      f: 10,
      g: 200,
    });

    const byId = into.values([{ id: 1, email: "x" }, { id: 900, email: "y" }, {
      email: "z",
    }]).onConflict(member.id);
    await assertInserts(
      db,
      byId.doUpdate({ email: excluded(member.email), note: "renamed" }),
      ["y", "z"],
      3,
    );
    assertEquals((await stored(db)).find((row) => row.id === 1), {
      id: 1,
      email: "x",
      visits: 17,
      note: "renamed",
    });
  },
);

onEveryDriver(
  "doUpdate can conflict on a column that the records leave to its default",
  async ({ db, run }) => {
    await run(CREATE_MEMBER, "create unique index one_note on member (note)");
    const upsert = (email) =>
      into.values({ email }).onConflict(member.note).doUpdate({
        email: excluded(member.email),
      });
    await assertInserts(db, upsert("a"), ["a"]);
    await assertInserts(db, upsert("b"), [], 1);
    assertEquals(await visitsOf(db), { b: 0 });
  },
);

onEveryDriver(
  "an upsert that conflicts on another key is a duplicate, and changes nothing",
  async ({ db, run }) => {
    await run(CREATE_MEMBER);
    await db.execute(
      into.values([{ id: 1, email: "a" }, { id: 2, email: "b" }]),
    );
    const before = await stored(db);
    const records = [{ id: 1, email: "z" }, { id: 7, email: "new" }, {
      id: 8,
      email: "b",
    }];
    const byId = into.values(records).onConflict(member.id);
    await assertDuplicate(() => db.execute(byId.doUpdate({ visits: 9 })));
    await assertDuplicate(() => db.execute(byId.doNothing()));
    await assertDuplicate(() =>
      db.execute(revisit(into.values({ id: 1, email: "c", visits: 1 })))
    );
    assertEquals(await stored(db), before);
    await assertInserts(
      db,
      into.values({ id: 9, email: "d" }).onConflict(member.id).doNothing(),
      ["d"],
    );
  },
);

onEachDatabase(
  "upserts that overlap on one connection report a new key once",
  async ({ run, connect }) => {
    await run(CREATE_MEMBER);
    const { db } = await connect({ poolSize: 1 });
    const results = await Promise.all(
      upTo(
        4,
        () => db.execute(revisit(into.values({ email: "a", visits: 1 }))),
      ),
    );
    assertEquals([
      results.flatMap((result) => result.generatedKeys),
      await visitsOf(db),
    ], [[1], { a: 4 }]);
  },
);

onEveryDriver(
  "an upsert does not end a transaction that was opened by hand",
  async ({ db, run, handle }) => {
    await run(CREATE_MEMBER);
    const direct = (text) =>
      handle.exec ? handle.exec(text) : handle.query(text);
    await direct("begin");
    await assertInserts(db, revisit(into.values({ email: "a", visits: 1 })), [
      "a",
    ]);
    await direct("rollback");
    assertEquals(await stored(db), []);
  },
  ({ pooled }) => !pooled,
);

onEveryDriver(
  "execute works out keys on a MySQL that has no RETURNING",
  async ({ run, connect }) => {
    await run(CREATE_MEMBER);
    const db = withoutReturning((await connect({ poolSize: 1 })).driver);
    await db.execute(sql`set auto_increment_increment = 5`);
    const { generatedKeys } = await assertInserts(
      db,
      into.values(withEmails("c", "a", "b")),
      ["c", "a", "b"],
    );
    assertEquals(generatedKeys, [1, 6, 11]);
    const mixed = [{ email: "d" }, { id: 500, email: "e" }, { email: "f" }, {
      id: 0,
      email: "g",
    }];
    await assertInserts(db, into.values(mixed), [..."defg"]);
    const upsert = await db.execute(
      revisit(into.values({ email: "a", visits: 2 })),
    );
    assert(!upsert.generatedKeys.length && (await visitsOf(db)).a === 2);
  },
  onMysql,
);

onEachDatabase(
  "execute gives the generated part of a composite key, unless several are",
  async ({ db, run, pick }) => {
    const id = pick({
      postgres: "serial",
      mysql: "integer auto_increment unique",
    });
    await run(
      `create table part (tenant integer default 7, id ${id}, primary key (tenant, id))`,
    );
    const keysOf = async (tenant) => {
      const part = table("part", {
        tenant: tenant.primaryKey(),
        id: integer().primaryKey().generated(),
      });
      return (await db.execute(
        insertInto(part).values([{ tenant: 5 }, { tenant: 5 }]),
      )).generatedKeys;
    };
    assertEquals(
      [await keysOf(integer()), await keysOf(integer().generated())],
      [[1, 2], []],
    );
  },
  ({ dialect }) => dialect !== "sqlite",
);
