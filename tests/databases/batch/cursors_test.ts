import { assert, assertEquals, assertInstanceOf, assertRejects } from "@std/assert";
import { Buffer } from "node:buffer";
import {
  DynamicSqlError,
  group,
  integer,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  isLikeWhenPresent,
  isNotEqualTo,
  LimitExceededError,
  not,
  pageAfter,
  select,
  selectDistinct,
  sql,
  table,
  text,
  update,
} from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { makeNotes, note, SAMPLES } from "./cursor_samples.ts";
import { walk } from "../support/batches.ts";

const { onEachDatabase } = databaseSuite();
const onSqlite = ({ dialect }) => dialect === "sqlite";

/**
 * The cursor after the first row of each sample, in format 1. Users have stored such cursors, so never change one here:
 * a release that cannot open them is at fault.
 */
const FORMAT_1 = {
  postgres: {
    plain: "11bh5e20pxx9WyIxIl0",
    keys:
      "11zxnv5x4og7WyJ0cnVlIiwiw6k_PvCfmIAiLCIyMDI0LTAzLTEwIDAyOjMwOjAwLjEyNSIsIjAuMSIsIjEuNTAwMDAwMDAwMCIsIjkwMDcxOTkyNTQ3NDA5OTMiLCJcXHgwMGZmIiwiMSJd",
    conditions: "11eqbre7tg01WyIxIl0",
    expressions: "10bqwuwmzemvWyIyIiwiMCIsIjEiXQ",
    joins: "106rmv38j76hWyIxIiwiMSIsIjEiLCIxIl0",
    groups: "11hie7iqsbpdWyIxIiwiMSJd",
    unions: "10mm4ba3zbwdWyIxIl0",
  },
  mysql: {
    plain: "113y9dn3vcjhWzFd",
    keys:
      "1209iazekdyeWzEsIsOpPz7wn5iAIiwiMjAyNC0wMy0xMCAwMjozMDowMC4xMjUwMDAiLDAuMSwiMS41MDAwMDAwMDAwIiwiOTAwNzE5OTI1NDc0MDk5MyIsWyJiIiwiMDBmZiJdLDFd",
    conditions: "10p1ijjbw2b5WzFd",
    expressions: "10euxtgrj7bfWzIsMC4zMzMzLDFd",
    joins: "126zxj1kqnbjWzEsMSwxLDFd",
    groups: "10t5xpu1foitWzEsMV0",
    unions: "10v6j6g4j4cjWzFd",
  },
  sqlite: {
    plain: "11xtn3pcdnffWzFd",
    keys:
      "1218iu5sni8pWzEsIsOpPz7wn5iAIiwiMjAyNC0wMy0xMCAwMjozMDowMC4xMjUiLDAuMSwiMS41IixbImkiLCI5MDA3MTk5MjU0NzQwOTkzIl0sWyJiIiwiMDBmZiJdLDFd",
    conditions: "11jgvng0ib7fWzFd",
    expressions: "1186hnfyaqb9WzIsMCwxXQ",
    joins: "11dpfctrugptWzEsMSwxLDFd",
    groups: "11bqpwpmud7zWzEsMV0",
    unions: "11vkph2dzhstWzFd",
  },
};

const ids = select(note.id).from(note);
const firstCursor = async (db, query) => (await pageAfter(db, query, { size: 1 })).next;
const idsAfter = async (db, query, after) => (await pageAfter(db, query, { size: 9, after })).rows.map((row) => row.id);
const assertRefused = (db, query, after) =>
  assertRejects(() => idsAfter(db, query, after), InvalidValueError, "cursor");

/** Format 1 around any `body`, with a true checksum, for the notes' ids in the order of their titles. */
function sealed(dialect, body) {
  const order = '["note","title"],["note","id"]';
  const whole = `["${dialect}",[["note","id"],"note",["note","title"]],[${order}]]${body}`;
  let low = 0x811c9dc5, high = 0x9e3779b9;
  for (let i = 0; i < whole.length; i++) {
    low = Math.imul(low ^ whole.charCodeAt(i), 0x01000193);
    high = Math.imul(high ^ low ^ (high >>> 15), 0x85ebca6b);
  }
  return "1" + ((high >>> 11) * 2 ** 32 + (low >>> 0)).toString(36).padStart(11, "0") + body;
}

onEachDatabase("pageAfter opens the cursors of format 1", async (context) => {
  await makeNotes(context);
  for (const [name, query] of Object.entries(SAMPLES)) {
    assertEquals(await idsAfter(context.db, query, FORMAT_1[context.dialect][name]), [2, 3, 4], name);
    assertEquals(await firstCursor(context.db, query), FORMAT_1[context.dialect][name], name);
  }
});

onEachDatabase("a cursor outlives changes that leave the select's meaning alone", async (context) => {
  await makeNotes(context);
  const search = (from) => select(from.allColumns()).from(from).where(from.id, isGreaterThan(0));
  const after = await firstCursor(context.db, search(note));
  const leaner = table("note", { id: integer().primaryKey().withJdbcType("INT"), heading: text("title").nullable() });
  const { db } = await context.connect({ strictWrites: true });
  for (const query of [search(leaner), search(note).and(note.title, isLikeWhenPresent(undefined)).build()]) {
    assertEquals(await idsAfter(db, query, after), [2, 3, 4]);
  }
});

onEachDatabase("a cursor from another select, other values or another database is refused", async (context) => {
  await makeNotes(context);
  class Title {
    #text;
    constructor(text) {
      this.#text = text;
    }
    static toDatabase = (title) => title.#text;
    static fromDatabase = (text) => new Title(text);
  }
  const titled = table("note", { id: integer().primaryKey(), title: text().withTypeHandler(Title) });
  const [low, high] = [group(note.id, isLessThan(3)), group(note.id, isLessThan(9))];
  const queries = [
    ids,
    select(note.title).from(note),
    selectDistinct(note.id).from(note),
    ...[note.id.descending(), note.score, note.big, note.title, note.title.nullsFirst()].map((key) => ids.orderBy(key)),
    ...[isLessThan(9), isLessThan(8), isNotEqualTo(9), isIn(1, 2), isIn(1, 3)].map((test) => ids.where(note.id, test)),
    ...[1n, 2n].map((big) => ids.where(note.big, isGreaterThan(big))),
    ...[1, 2].map((time) => ids.where(note.at, isGreaterThan(new Date(time)))),
    ...[1, 2].map((byte) => ids.where(note.code, isNotEqualTo(Uint8Array.of(byte)))),
    ...[sql`1 < ${2}`, sql`1 < ${3}`, sql`1 <= ${2}`].map((fragment) => ids.where(fragment)),
    ...["a", "b"].map((title) => select(titled.id).from(titled).where(titled.title, isNotEqualTo(new Title(title)))),
    ids.where(low).and(high),
    ids.where(low).or(high),
    ids.where(low),
    ids.where(not(low)),
  ];
  for (const query of queries) {
    const after = await firstCursor(context.db, query);
    for (const other of queries) if (other !== query) await assertRefused(context.db, other, after);
  }
  const elsewhere = note.withName("elsewhere");
  await assertRefused(context.db, select(elsewhere.id).from(elsewhere), await firstCursor(context.db, ids));
  await assertRefused(context.db, SAMPLES.plain, FORMAT_1.postgres.plain);
}, onSqlite);

onEachDatabase("a cursor that is damaged anywhere is refused", async ({ db, dialect }) => {
  const whole = FORMAT_1[dialect].keys, damaged = ["", "1", "2" + whole.slice(1), whole + "A", ` ${whole}`];
  for (let at = 0; at < whole.length; at++) {
    damaged.push(whole.slice(0, at), whole.slice(0, at) + (whole[at] === "a" ? "b" : "a") + whole.slice(at + 1));
  }
  for (const after of [...damaged, 0, false, {}, [whole]]) await assertRefused(db, SAMPLES.keys, after);
}, onSqlite);

onEachDatabase("a cursor, or a select for one, that is past the limits is refused", async (context) => {
  await makeNotes(context);
  const { db } = context, byTitle = ids.orderBy(note.title.nullsLast());
  await assertRejects(() => idsAfter(db, ids, "1".repeat(16_385)), LimitExceededError, "16384");
  await assertRefused(db, ids, "1".repeat(16_384));
  await db.execute(update(note).set({ title: "x".repeat(12_000) }));
  assertEquals((await walk(db, byTitle, 1)).length, 4);
  await db.execute(update(note).set({ title: "x".repeat(13_000) }));
  await assertRejects(() => firstCursor(db, byTitle), LimitExceededError, "shorter");

  const negated = (times) =>
    times ? Array(times).fill().reduce((inner) => not(inner), negated(0)) : group(note.id, isEqualTo(1));
  assertEquals(await idsAfter(db, ids.where(negated(480))), [1]);
  await assertRejects(() => idsAfter(db, ids.where(negated(100_000))), LimitExceededError);
}, onSqlite);

onEachDatabase("any text as a cursor gives a page or one of the library's errors", async (context) => {
  await makeNotes(context);
  const { db, dialect } = context, query = ids.orderBy(note.title), real = await firstCursor(db, query);
  // Unless the checksum here is true, no made-up position would be read.
  assertEquals(sealed(dialect, real.slice(12)), real);
  const cells = [
    ...["null", "1", "-0", "1e999", "1.5", "true", "{}", "[]", '{"length":2}', '{"__proto__":["i","1"]}', "[[[[1]]]]"],
    ...['"2"', '""', '"\\u0000"', '"\\ud800"', `"') or ('1'='1"`, '"$1"', '"?"', '"if"', '"b0"'],
    ...['["i","2"]', '["i","x"]', `["i","${"9".repeat(99)}"]`, '["f","NaN"]', '["f","Infinity"]', '["b","ff"]'],
    ...['["b","z"]', '["b",7]', '[["i"],"1"]', '["x","1"]'],
  ];
  const noise = [..."AQz09-_=+/% .\0é😀\ud800"];

  await forEachSeed(300, async (random) => {
    const at = random.integer(0, real.length), some = random.text(noise, 0, 3);
    const position = `[${random.chance(0.8) ? [random.pick(cells), random.pick(cells)] : random.list(0, 3, () => 1)}]`;
    const seal = (json) => sealed(dialect, Buffer.from(json).toString("base64url"));
    const after = random.pick([
      real.slice(0, at) + some + real.slice(at + random.integer(0, 2)),
      sealed(dialect, random.text(noise, 0, 12)),
      seal(random.pick(cells)),
      seal(position.slice(0, at)),
      ...Array(4).fill(seal(position)),
    ]);
    const outcome = await idsAfter(db, query, after).catch((error) => error);
    if (Array.isArray(outcome)) assert(outcome.every((id, i) => id >= 1 && id <= 4 && outcome.indexOf(id) === i));
    else assertInstanceOf(outcome, DynamicSqlError);
  });
  assertEquals((await walk(db, query, 3)).length, 4);
});
