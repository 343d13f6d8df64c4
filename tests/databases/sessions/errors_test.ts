import { createServer } from "node:net";
import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertNotMatch,
  assertRejects,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import {
  column,
  database,
  deleteFrom,
  insertInto,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isIn,
  isInWhenPresent,
  LimitExceededError,
  NonRenderingWhereClauseError,
  QueryError,
  select,
  sql,
  table,
  text,
  update,
} from "../../../mod.ts";
import { add, CREATE_NOTE, failure, ids, note } from "../support/notes.ts";
import { onServer } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const team = table("team", { code: text().primaryKey() });
const member = table("member", {
  id: integer().primaryKey(),
  email: text().nullable(),
  team: text().nullable(),
  age: column(),
});
const SECRETS = /secret|xyz|4242|777/i;

onEveryDriver("QueryError has the same kind everywhere, and no bound value", async ({ db, run, strategy, dialect }) => {
  await run(
    "create table team (code varchar(20) primary key)",
    `create table member (id integer primary key, email varchar(20) not null, team varchar(20), age integer,
      constraint one_email unique (email), constraint real_team foreign key (team) references team (code),
      constraint born check (age >= 0))`,
  );
  const adding = (changes) =>
    insertInto(member).values({ id: 2, email: "Secret-2", team: "xyz", age: 777, ...changes });
  await db.execute(insertInto(team).values({ code: "xyz" }));
  await db.execute(adding({ id: 424242, email: "Secret-1" }));
  const named = (name) => dialect === "sqlite" ? undefined : name;
  const cases = [
    [adding({ email: "Secret-1" }), "unique", named("one_email")],
    [adding({ id: 424242 }), "unique", named(dialect === "mysql" ? "PRIMARY" : "member_pkey")],
    [adding({ team: "Secret-3" }), "foreignKey", named("real_team")],
    [deleteFrom(team).where(team.code, isEqualTo("xyz")), "foreignKey", named("real_team")],
    [adding({ email: null }), "notNull"],
    [adding({ email: undefined }), "notNull"],
    [update(member).set({ email: null }).where(member.id, isEqualTo(424242)), "notNull"],
    [adding({ age: -777 }), "check", "born"],
    [sql`update member set nope = ${"Secret-4"}`, "other"],
    [sql`update member sett email = ${"Secret-4"}`, "other"],
    ...dialect === "sqlite"
      ? []
      : [[adding({ age: "Secret-5" }), "other"], [adding({ email: "Secret".repeat(9) }), "other"]],
  ];
  for (const [statement, kind, constraint] of cases) {
    const error = await assertRejects(() => db.execute(statement), QueryError),
      { sql: text } = statement.render(strategy);
    assertEquals([error.kind, error.constraint, error.sql], [kind, constraint, text]);
    assertInstanceOf(error.cause, Error);
    assertStringIncludes(error.message, /member|team/.exec(text)[0]);
    assertNotMatch(`${error.stack} ${JSON.stringify(error)}`, SECRETS);
  }
  await assertRejects(() => db.selectMany(sql`select nope from member where id = ${1}`), QueryError, "nope");
  await assertRejects(() => db.selectMany(sql`select id from nowhere where id = ${1}`), QueryError, "nowhere");
});

onEveryDriver("a value that the server repeats in its own words is left in the cause", async ({ db, run }) => {
  await run(
    CREATE_NOTE,
    `create function refuse() returns trigger language plpgsql as
      $$ begin raise exception 'Not %', new.id using errcode = '23514'; end $$`,
    "create constraint trigger late after insert on note deferrable initially deferred for each row execute function refuse()",
  );
  const calls = [
    () => add(db, 777),
    () => db.transaction((tx) => add(tx, 777)),
    ...["Secret", "XYZ"].map((name) => () => db.selectOne(sql`select ${name}::text::regclass`)),
  ];
  for (const call of calls) {
    const error = await assertRejects(call, QueryError);
    assertNotMatch(error.message, SECRETS);
    assert(SECRETS.test(error.cause.message));
  }
}, ({ dialect }) => dialect === "postgres");

onEveryDriver("a server that cannot be reached is a QueryError of kind connection", async ({ connect, address }) => {
  const listener = createServer();
  const closed = new URL(address);
  const unknown = new URL(`${address}_not`);
  const events = [];
  await new Promise((resolve) => listener.listen(0, "127.0.0.1", resolve));
  closed.host = `127.0.0.1:${listener.address().port}`;
  await new Promise((resolve) => listener.close(resolve));
  for (const { href } of [closed, unknown]) {
    const { db } = await connect({ at: href, onQuery: (event) => events.push(event) });
    const error = await assertRejects(() => add(db, 1), QueryError);
    assertEquals([error.kind, events.at(-1).error, events.at(-1).values], ["connection", error, [1]]);
    assertEquals((await assertRejects(() => db.transaction(ids), QueryError)).kind, "connection");
  }
}, (target) => onServer(target) && target.pooled);

onEveryDriver("a database that was closed is a QueryError of kind connection", async ({ run, connect, dialect }) => {
  await run(CREATE_NOTE);
  const { db, close } = await connect();
  await ids(db);
  await close();
  for (const use of [ids, () => add(db, 1), () => db.transaction(ids)]) {
    assertEquals((await assertRejects(() => use(db), QueryError)).kind, "connection", `${dialect} ${use}`);
  }
}, ({ place }) => place !== "pglite");

onEveryDriver("onQuery is told of each statement, and cannot break one", async ({ connect, run, strategy }) => {
  await run(CREATE_NOTE);
  const events = [];
  const { db } = await connect({ onQuery: (event) => events.push(event) });
  const insert = insertInto(note).values([{ id: 1 }, { id: 2 }]);
  const read = select(note.id).from(note).where(note.id, isIn(2, 3));
  await db.execute(insert);
  await db.transaction((tx) => tx.selectMany(read));
  const error = await failure(db.execute(insert)),
    [inserted, begun, selected, committed, failed] = events;
  const told = (statement, rowCount, error) => {
    const { sql, values } = statement.render(strategy);
    return { sql, values, rowCount, error };
  };
  assertEquals([inserted, selected, failed].map(({ durationMs: _, ...rest }) => rest), [
    told(insert, 2),
    told(read, 1),
    told(insert, undefined, error),
  ]);
  assertEquals([events.length, /^(begin|start)/.test(begun.sql), committed.sql], [5, true, "commit"]);
  assertStrictEquals(failed.error, error);
  assert(events.every(({ durationMs }) => durationMs >= 0 && durationMs < 120_000));

  const broken = [() => JSON.parse("{"), () => Promise.reject(new Error("The log is full"))];
  for (const [i, onQuery] of broken.entries()) {
    await (await connect({ onQuery })).db.transaction((tx) => add(tx, 3 + i));
  }
  assertEquals(await ids(db), [1, 2, 3, 4]);
});

onEveryDriver(
  "a database's options are checked, and its settings reach every statement",
  async ({ db, driver, run }) => {
    await run(CREATE_NOTE, "insert into note values (1)");
    const vanishing = select(note.id).from(note).where(note.id, isInWhenPresent([]));
    await assertRejects(() => db.selectMany(vanishing), NonRenderingWhereClauseError);
    const lenient = database(driver, { nonRenderingWhereClauseAllowed: true, maxParameters: 2 });
    assertEquals(await lenient.transaction((tx) => tx.count(vanishing)), 1);
    await assertRejects(() => lenient.selectMany(vanishing.or(note.id, isIn(1, 2, 3))), LimitExceededError);
    for (const options of [{ waitTimeoutMs: -1 }, { waitTimeoutMs: "5" }, { onQuery: true }, { onquery() {} }]) {
      assertThrows(() => database(driver, options), InvalidValueError);
    }
    for (const wrong of [undefined, {}, { dialect: "constructor", connect() {} }]) {
      assertThrows(() => database(wrong), InvalidSqlError, "driver");
    }
  },
  ({ dialect }) => dialect === "sqlite",
);
