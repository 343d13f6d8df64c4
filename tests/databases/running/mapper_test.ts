import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  add,
  allOf,
  allRows,
  allRowsOrderedBy,
  anyOf,
  boolean,
  countFrom,
  deleteFrom,
  exists,
  group,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isEqualToWhenPresent,
  isGreaterThan,
  isIn,
  isNotNull,
  json,
  mapper,
  NonRenderingWhereClauseError,
  or,
  ResultError,
  select,
  sql,
  table,
  text,
  timestamp,
  update,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertDuplicate, CREATE_MEMBER, member, withEmails, withoutReturning } from "../support/batches.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();
const notPglite = ({ place }) => place !== "pglite";

const seat = table("seat", {
  line: text("line_name").primaryKey(),
  place: integer().primaryKey(),
  guest: text().nullable(),
});
const CREATE_SEAT = "create table seat (line_name {text}, place integer, guest {text}, primary key (line_name, place))";

const doc = table("doc", { id: integer().primaryKey(), tenant: integer(), title: text() });
const DOCS = [{ id: 1, tenant: 1, title: "a" }, { id: 2, tenant: 2, title: "a" }, { id: 3, tenant: 1, title: "b" }];
const idsOf = (rows) => rows.map((row) => row.id).sort();

/** Gives a mapper that sees the documents 1 and 3, and one that sees all. */
async function tenants({ db, run }) {
  await run("create table doc (id integer primary key, tenant integer, title {text})");
  const everyone = mapper(db, doc);
  await everyone.insertMultiple(DOCS);
  return [mapper(db, doc, { scope: group(doc.tenant, isEqualTo(1)) }), everyone];
}

onEveryDriver("mapper gives inserted rows as stored, in record order", async ({ db, run }) => {
  await run("create table event (id {serial}, at {timestamp}, done boolean default true, tags {json}, code {text})");
  const events = mapper(
    db,
    table("event", {
      id: integer().primaryKey().generated(),
      at: timestamp().nullable(),
      done: boolean().generated(),
      tags: json().nullable(),
      code: text().withDefault(() => "new"),
    }),
  );
  const at = new Date("2024-03-10T02:30:00.123Z"), blank = { at: null, done: true, tags: null, code: "new" };
  assertEquals(await events.insert({ at, tags: ["x"] }), { ...blank, id: 1, at, tags: ["x"] });
  const rows = await events.insertMultiple([{ id: 50, code: "b" }, { done: false }, { id: 20 }, {}]);
  assertEquals(rows.map((row) => [row.code, row.done]), [["b", true], ["new", false], ["new", true], ["new", true]]);
  assertEquals([rows[0].id, rows[2].id], [50, 20]);
  for (const row of rows) {
    assertEquals(await events.selectByPrimaryKey(row.id), row);
  }
  assertEquals(await events.insertMultiple([]), []);
  await assertDuplicate(() => events.insertMultiple([{ id: 70 }, {}, { id: 20 }]));
  assertEquals(await events.count(allRows), 5);
}, notPglite);

onEachDatabase("mapper selects, counts, updates and deletes through completers", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  const members = mapper(db, member), [a, b, c] = await members.insertMultiple(withEmails("a", "b", "c"));
  const named = (email) => (statement) => statement.where(member.email, isEqualTo(email));
  assertEquals(await members.select(allRowsOrderedBy(member.email.descending())), [c, b, a]);
  assertEquals(await members.select((q) => q.orderBy(member.id).limit(1).offset(1)), [b]);
  assertEquals([await members.selectOne(named("b")), await members.selectOne(named("z"))], [b, undefined]);
  await assertRejects(() => members.selectOne(allRows), ResultError);
  const other = member.withAlias("other"), repeated = (q) => named("a")(q.crossJoin(other));
  assertEquals([await members.select(repeated), await members.selectDistinct(repeated)], [[a, a, a], [a]]);
  assertEquals([await members.count(allRows), await members.count(named("a"))], [3, 1]);

  assertEquals(await members.update((u) => allRows(u.set({ visits: add(member.id, 1) }))), 3);
  assertEquals(await members.update((u) => named("a")(u.set(member.visits).equalTo(2))), 1);
  assertEquals(await members.delete((d) => allRowsOrderedBy(member.visits.descending())(d).limit(1)), 1);
  assertEquals(await members.delete(named("a")), 1);
  assertEquals(await members.select(allRows), [{ ...b, visits: 3 }]);
  assertEquals(await members.delete(allRows), 1);
});

onEachDatabase("mapper finds, changes and deletes by primary key", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  const members = mapper(db, member), [a, b] = await members.insertMultiple(withEmails("a", "b"));
  assertEquals(await members.updateByPrimaryKey(a.id, { email: undefined, visits: 0, note: null }), 1);
  assertEquals(await members.updateByPrimaryKey(b.id, { email: "b" }), 1);
  assertEquals(await members.select(allRowsOrderedBy(member.id)), [{ ...a, note: null }, b]);
  assertEquals(await members.selectByPrimaryKey(0), undefined);
  assertEquals(await members.updateByPrimaryKey(0, { visits: 1 }), 0);
  await assertRejects(() => members.updateByPrimaryKey(a.id, { note: undefined }), InvalidSqlError);
  await assertRejects(() => members.updateByPrimaryKey(a.id, { nickname: "x" }), InvalidValueError, "nickname");
  for (const key of [undefined, null, "1", { id: 1 }, [1], member.id, select(member.id).from(member)]) {
    await assertRejects(() => members.deleteByPrimaryKey(key), InvalidValueError, "member.id");
  }
  assertEquals([await members.deleteByPrimaryKey(a.id), await members.deleteByPrimaryKey(a.id)], [1, 0]);
  const keyless = mapper(db, table("member", { email: text() }));
  await assertRejects(() => keyless.deleteByPrimaryKey("b"), InvalidSqlError, "primaryKey");
  assertEquals(await keyless.select(allRows), withEmails("b"));
});

onEachDatabase("mapper takes a composite key as an object, and refuses a part of one", async ({ db, run }) => {
  await run(CREATE_SEAT);
  const seats = mapper(db, seat), keys = [{ line: "A", place: 1 }, { line: "A", place: 2 }, { line: "B", place: 1 }];
  const rows = await seats.insertMultiple(keys);
  assertEquals(await seats.updateByPrimaryKey(keys[1], { guest: "Ann" }), 1);
  assertEquals(await seats.selectByPrimaryKey(rows[1]), { line: "A", place: 2, guest: "Ann" });
  await assertRejects(() => seats.deleteByPrimaryKey({ line: "A" }), InvalidValueError, "seat.place");
  await assertRejects(() => seats.deleteByPrimaryKey("A"), InvalidValueError, "seat");
  assertEquals(await seats.deleteByPrimaryKey(keys[0]), 1);
  assertEquals(await seats.select(allRowsOrderedBy(seat.line)), [{ ...rows[1], guest: "Ann" }, rows[2]]);
});

onEachDatabase("mapper refuses what is no completer, and keeps the database's settings", async ({ run, connect }) => {
  await run(CREATE_MEMBER);
  const { db } = await connect({ strictWrites: true }), members = mapper(db, member);
  await members.insert({ email: "a" });
  for (const completer of [undefined, {}, () => {}, (q) => Promise.resolve(q), (q) => q.join?.(seat)]) {
    await assertRejects(() => members.select(completer), InvalidSqlError, "completer");
    await assertRejects(() => members.delete(completer), InvalidSqlError, "completer");
  }
  await assertRejects(() => members.update(() => deleteFrom(member).allRows()), InvalidSqlError, "completer");
  await assertRejects(() => members.insertMultiple({ email: "b" }), InvalidValueError, "array");
  await assertRejects(() => members.insert(withEmails("b")), InvalidValueError, "record");
  await assertRejects(() => members.delete((d) => d), InvalidSqlError, "allRows");
  const scoped = mapper(db, member, { scope: group(member.email, isNotNull()) });
  await assertRejects(() => scoped.delete((d) => d), InvalidSqlError, "allRows");
  const reason = new Error("Stop"), options = { signal: AbortSignal.abort(reason) };
  assertEquals(await assertRejects(() => members.insert({ email: "b" }, options)), reason);
  assertEquals(await assertRejects(() => members.deleteByPrimaryKey(1, options)), reason);
  await assertRejects(() =>
    db.transaction((tx) => mapper(tx, member).delete(allRows).then(() => Promise.reject(reason)))
  );
  assertEquals(await members.delete(allRows), 1);
});

onEachDatabase("no completer reads past a mapper's scope", async (context) => {
  const [mine] = await tenants(context), other = doc.withAlias("other"), titled = isEqualTo("a");
  const attempts = [
    allRows,
    (q) => q.or(doc.tenant, isEqualTo(2)).or(doc.tenant, isEqualTo(1)),
    (q) => q.where(doc.title, titled).or(doc.id, isGreaterThan(0)),
    (q) => q.where(doc.title, titled, or(doc.id, isGreaterThan(0))),
    (q) => q.where(sql`1 = 0 or 1 = 1`),
    (q) => q.whereWhenPresent(doc.title, isEqualToWhenPresent(undefined)),
    (q) => q.rightJoin(other).on(other.id, isEqualTo(doc.id)).or(sql`1 = 0`),
  ];
  for (const attempt of attempts) {
    assertEquals([idsOf(await mine.select(attempt)), idsOf(await mine.selectDistinct(attempt))], [[1, 3], [1, 3]]);
    assertEquals(await mine.count(attempt), 2);
  }
  assertEquals(await mine.selectOne((q) => q.where(doc.title, titled)), DOCS[0]);
  assertEquals([await mine.selectByPrimaryKey(2), await mine.selectByPrimaryKey(3)], [undefined, DOCS[2]]);

  const everything = select(doc.allColumns()).from(doc);
  for (const attempt of [() => everything, (q) => q.union(everything), (q) => everything.union(q)]) {
    await assertRejects(() => mine.select(attempt), InvalidSqlError, "scope");
  }
  await assertRejects(() => mine.count(() => countFrom(doc)), InvalidSqlError, "scope");
  await assertRejects(() => mine.count((q) => countFrom(q)), InvalidSqlError, "scope");
});

onEachDatabase("no completer writes past a mapper's scope", async (context) => {
  const [mine, everyone] = await tenants(context);
  const anyRow = (statement) => statement.where(doc.id, isEqualTo(2)).or(doc.id, isGreaterThan(0));
  assertEquals([await mine.updateByPrimaryKey(2, { title: "x" }), await mine.deleteByPrimaryKey(2)], [0, 0]);
  assertEquals(await mine.update((u) => anyRow(u.set({ title: "x" }))), 2);
  assertEquals(await mine.update((u) => u.set({ title: "y" }).allRows().orderBy(doc.id).limit(2)), 2);
  await assertRejects(() => mine.update(() => update(doc).set({ title: "z" })), InvalidSqlError, "scope");
  await assertRejects(() => mine.delete(() => deleteFrom(doc)), InvalidSqlError, "scope");
  assertEquals(await mine.delete((d) => anyRow(d).orderBy(doc.tenant.descending()).limit(1)), 1);
  assertEquals(await mine.delete(allRows), 1);
  assertEquals(await everyone.select(allRows), [DOCS[1]]);
});

onEachDatabase("a mapper's scope cannot be made to drop", async (context) => {
  await tenants(context);
  const within = (scope) => mapper(context.db, doc, { scope }), other = doc.withAlias("other");
  const lax = (q) => q.configureStatement({ nonRenderingWhereClauseAllowed: true, emptyList: "drop" });
  const absent = isEqualToWhenPresent(undefined);
  await assertRejects(() => within(group(doc.tenant, absent)).select(lax), NonRenderingWhereClauseError);
  const noTenant = allOf(group(doc.title, isNotNull()), group(doc.tenant, isIn([])));
  await assertRejects(() => within(noTenant).delete(lax), InvalidSqlError, "doc.tenant");
  const granted = exists(select(other.id).from(other).where(other.tenant, absent));
  await assertRejects(() => within(granted).select(lax), NonRenderingWhereClauseError);
  assertThrows(() => within(undefined), InvalidSqlError);
  assertThrows(() => mapper(context.db, doc, { scopes: noTenant }), InvalidSqlError);

  const either = within(anyOf(group(doc.id, isEqualTo(2)), group(doc.id, isEqualTo(3))));
  assertEquals(idsOf(await either.select((q) => lax(q).where(doc.title, isEqualTo("a")).where(doc.id, isIn([])))), [2]);
});

onEachDatabase("mapper reads inserted rows back on a MySQL that has no RETURNING", async ({ driver, run }) => {
  await run(CREATE_MEMBER, CREATE_SEAT);
  const db = withoutReturning(driver);
  assertEquals(await mapper(db, member).insertMultiple([{ email: "a" }, { id: 9, email: "b", note: null }]), [{
    id: 1,
    email: "a",
    visits: 0,
    note: "none",
  }, { id: 9, email: "b", visits: 0, note: null }]);
  assertEquals(await mapper(db, seat).insert({ line: "A", place: 2 }), { line: "A", place: 2, guest: null });
}, ({ dialect }) => dialect === "mysql");
