import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import {
  count,
  countFrom,
  deleteFrom,
  insertInto,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  ResultError,
  select,
  sql,
  table,
  text,
  update,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertDuplicate, CREATE_MEMBER, member, withEmails, withoutReturning } from "../support/batches.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();

const into = insertInto(member);
const emails = select(member.email).from(member).orderBy(member.email);
const written = (rowsAffected, generatedKeys = [], rows = []) => ({ rowsAffected, rows, generatedKeys });

onEveryDriver("batch runs statements in order, and gives what each would alone", async ({ run, connect }) => {
  await run(CREATE_MEMBER);
  const { db } = await connect({ maxParameters: 3 });
  const results = await db.batch([
    emails,
    into.values(withEmails(..."abcd")),
    update(member).set({ visits: 2 }).where(member.id, isGreaterThan(2)),
    into.values({ email: "a" }).onConflict(member.email).doUpdate({ visits: 9 }),
    deleteFrom(member).where(member.id, isEqualTo(2)).returning(member.email).build(),
    sql`delete from member where id = ${3}`,
    countFrom(member),
    select(member.email, member.visits).from(member).orderBy(member.id),
  ]);
  assertEquals(results, [
    [],
    written(4, [1, 2, 3, 4]),
    written(2),
    written(1),
    written(1, [], withEmails("b")),
    written(1),
    [{ count: 2 }],
    [{ email: "a", visits: 9 }, { email: "d", visits: 2 }],
  ]);
  assertEquals(await db.batch([]), []);
});

onEveryDriver("a batch that fails leaves nothing, and does not spoil a transaction", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  const add = (email) => into.values({ email });
  await assertDuplicate(() => db.batch([add("a"), add("b"), add("a"), add("c")]));
  await db.transaction(async (tx) => {
    await tx.batch([add("d"), add("e")]);
    await assertDuplicate(() => tx.batch([add("f"), add("d")]));
    await assertDuplicate(() => tx.batch([add("d")]));
    await tx.execute(add("g"));
  });
  assertEquals(await db.selectValues(emails), [..."deg"]);
});

onEachDatabase("batch refuses bad input before anything runs", async ({ run, connect }) => {
  await run(CREATE_MEMBER);
  const sent = [], { db } = await connect({ onQuery: (event) => sent.push(event.sql) });
  const good = into.values({ email: "a" });
  await assertRejects(() => db.batch([good, into.values({ email: 5 })]), InvalidValueError, "member.email");
  for (const bad of [undefined, "select 1", Promise.resolve([]), member, into, [good]]) {
    await assertRejects(() => db.batch([good, bad]), InvalidSqlError, "batch");
  }
  await assertRejects(() => db.batch(good), InvalidSqlError, "array");
  const reason = new Error("Stop");
  assertEquals(await assertRejects(() => db.batch([good], { signal: AbortSignal.abort(reason) })), reason);
  assertEquals(sent, []);
});

onEachDatabase("a batch whose rows cannot be read says that its writes took effect", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  const strict = table("member", { note: text() }), notes = select(strict.note).from(strict);
  const error = await assertRejects(() => db.batch([into.values({ email: "a", note: null }), notes]), ResultError);
  assertStringIncludes(error.message, "took effect");
  assertEquals(await db.selectValues(emails), ["a"]);
});

onEachDatabase("batch gives keys on a MySQL that has no RETURNING", async ({ driver, run }) => {
  await run(CREATE_MEMBER);
  const results = await withoutReturning(driver).batch([into.values(withEmails("a", "b")), emails]);
  assertEquals(results, [written(2, [1, 2]), withEmails("a", "b")]);
}, ({ dialect }) => dialect === "mysql");

onEachDatabase("selectValue and selectValues give the one column bare", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  await db.execute(into.values([{ email: "a", note: null }, { email: "b" }]));
  const noteOf = (id) => db.selectValue(select(member.note).from(member).where(member.id, isEqualTo(id)));
  assertEquals([await noteOf(1), await noteOf(2), await noteOf(3)], [null, "none", undefined]);
  assertEquals(await db.selectValue(select(count()).from(member)), 2);
  assertEquals(await db.selectValues(emails), ["a", "b"]);
  assertEquals(await db.selectValues(emails.where(member.id, isGreaterThan(2))), []);
  assertEquals(await db.selectValues(sql`select email from member order by id`), ["a", "b"]);

  await assertRejects(() => db.selectValue(emails), ResultError, "selectValues");
  const noRows = select(member.allColumns()).from(member).where(member.id, isGreaterThan(2));
  await assertRejects(() => db.selectValues(noRows), InvalidSqlError, "4 columns");
  await assertRejects(() => db.selectValues(sql`select id, email from member`), InvalidSqlError, "2 columns");
  await assertRejects(() => db.selectValue(deleteFrom(member)), InvalidSqlError, "select");
});
