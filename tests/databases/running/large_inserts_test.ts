import { assert, assertEquals, assertRejects } from "@std/assert";
import {
  array,
  bigint,
  blob,
  boolean,
  countFrom,
  date,
  decimal,
  enumeration,
  excluded,
  insertInto,
  integer,
  InvalidValueError,
  json,
  lower,
  QueryError,
  real,
  select,
  sql,
  table,
  text,
  timestamp,
  uuid,
  value,
} from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertDuplicate, CREATE_MEMBER, member, upTo } from "../support/batches.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();
const onPostgres = ({ dialect }) => dialect === "postgres";

const PIECES = ["a", "É", "🦊", " ", '"', "'", "\\", ",", "{", "}", "(", ")", "\n", "\t", "NULL", "null", "$1", "$&"];
const words = (r, most = 5) => r.text(PIECES, 0, most);
const day = (r) => new Date(r.integer(-60_000, 60_000) * 86_400_000).toISOString().slice(0, 10);
const instant = (r) => new Date(r.integer(-5e12, 5e12));
const uuidText = (r) => r.text("0123456789abcdef", 32, 32).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
const document = (r) => r.pick([words(r), 1.5, true, [null, words(r)], { z: words(r), a: { [words(r)]: 1 } }]);
const cents = { toDatabase: (amount) => Math.round(amount * 100), fromDatabase: (stored) => stored / 100 };

/** A column's real type, its declaration, how to draw a value, and a value that only the server refuses. */
const COLUMNS = [
  ["smallint", integer(), (r) => r.integer(-32768, 32767), 40_000],
  ["bigint", integer(), (r) => r.integer(-9e15, 9e15)],
  ["bigint", bigint(), (r) => BigInt(r.integer(-9e15, 9e15)) * 1001n, 2n ** 63n],
  ["double precision", real(), (r) => (r.fraction() - 0.5) * 10 ** r.integer(-300, 300)],
  ["real", real(), (r) => r.integer(-999, 999) / 10],
  ["numeric(8, 2)", decimal(), (r) => `${r.integer(-999, 999)}.${r.integer(0, 9999)}`, "1e9"],
  ["numeric", decimal(), (r) => r.pick(["+1.50", ".5", "1e30", "-0.000"])],
  ["text", text(), words],
  ["varchar(8)", text(), (r) => words(r, 2) + " ".repeat(r.integer(0, 9)), "123456789"],
  ["char(8)", text(), (r) => words(r, 2), "123456789"],
  ["short", text(), (r) => words(r, 2), "123456789"],
  ["bit(3)", text(), (r) => r.text("01", 3, 3), "1"],
  ["mood", text(), (r) => r.pick(["sad", "so, so", "NULL"]), "glad"],
  ["uuid", text(), uuidText, "none"],
  ["interval", text(), (r) => `${r.integer(-99, 99)} days 1 hour`, "soon"],
  ["integer", integer().withTypeHandler(cents), (r) => r.integer(0, 9999) / 100],
  ["text", text().withParameterTypeConverter((given) => given.toUpperCase()), words],
  ["text", integer(), (r) => r.integer(-99, 99)],
  ["boolean", boolean(), (r) => r.chance()],
  ["date", date(), day],
  ["timestamp", timestamp(), instant],
  ["timestamptz(1)", timestamp(), instant],
  ["json", json(), document],
  ["jsonb", json(), document],
  ["text", json(), document],
  ["json", json().withSqlType("json"), document],
  ["mood", enumeration(["sad", "so, so", "NULL"]), (r) => r.pick(["sad", "so, so", "NULL"])],
  ["uuid", uuid(), uuidText],
  ["timestamp(1)", timestamp().withSqlType("timestamp(1)"), instant],
  ["bigint", timestamp().storedAs("epochMilliseconds"), instant],
  ["text", timestamp().storedAs("iso"), instant],
  ["char(1)", boolean().storedAs("Y", "N"), (r) => r.chance()],
  ["bit(1)", boolean().withSqlType("bit(1)"), (r) => r.chance()],
  ["text[]", array(text()), (r) => r.list(0, 3, () => words(r))],
  ["bytea", blob(), (r) => Uint8Array.from(r.list(0, 4, () => r.integer(0, 255)))],
  ["integer[]", text(), (r) => `{${r.list(0, 3, () => r.integer(0, 9))}}`],
  ["box", text(), (r) => `(${r.integer(1, 9)},1),(0,0)`],
];

/** What an insert gave or threw, and what its table then holds, in the order in which it was stored. */
async function outcomeOf(db, name, insert) {
  const outcome = await insert().catch(({ name, kind, cause }) => ({ name, kind, message: cause?.message }));
  const { rows } = await db.execute(sql.raw(`select row(t.*)::text as cells from ${name} t order by ctid`));
  return { outcome, rows };
}

onEveryDriver("a large insert stores, gives and refuses what small ones do", async ({ run, connect }) => {
  const sent = [], { db } = await connect({ poolSize: 1, onQuery: (event) => sent.push(event) });
  await run(
    "create type mood as enum ('sad', 'so, so', 'NULL')",
    "create domain short as varchar(8)",
    "create domain required as integer not null",
  );
  await db.execute(sql`set time zone 'Asia/Tokyo'`);
  let tookArrays = 0;
  await forEachSeed(COLUMNS.length + 12, async (r, seed) => {
    const chosen = [COLUMNS[seed % COLUMNS.length], ...r.list(0, 3, () => r.pick(COLUMNS))];
    // A driver may keep a statement prepared, with the types that its table had.
    const name = `sample${seed}`;
    const create = `create table ${name} (id {serial}, unused required default 7, code integer unique,
      ${chosen.map(([type], at) => `c${at} ${type}`)}, serial_too serial)`;
    const sample = table(name, {
      id: integer().primaryKey().generated(),
      unused: integer().generated(),
      code: integer(),
      ...Object.fromEntries(chosen.map(([, column], at) => [`c${at}`, column.nullable()])),
    });
    const records = r.shuffle(upTo(r.integer(200, 240))).map((code) => ({
      code,
      ...Object.fromEntries(chosen.map(([, , draw], at) => [`c${at}`, r.chance(0.1) ? null : draw(r)])),
    }));
    const odd = records[r.integer(1, 199)], refused = chosen[0][3];
    if (seed > COLUMNS.length) {
      Object.assign(odd, r.pick([{ c0: refused }, { c0: refused }, { code: records[0].code }, { unused: 8 }]));
    }

    const insert = (db, records) => db.execute(insertInto(sample).values(records).returning(sample.code));
    const inHalves = async (tx) => {
      const first = await insert(tx, records.slice(0, 120)),
        second = await insert(tx, records.slice(120));
      return {
        rowsAffected: first.rowsAffected + second.rowsAffected,
        rows: first.rows.concat(second.rows),
        generatedKeys: first.generatedKeys.concat(second.generatedKeys),
      };
    };
    await run(create);
    const small = await outcomeOf(db, name, () => db.transaction(inHalves));
    await run(`drop table ${name}`, create);
    sent.length = 0;
    const atOnce = () => seed % 2 ? insert(db, records) : db.transaction((tx) => insert(tx, records));
    assertEquals(await outcomeOf(db, name, atOnce), small);
    const arrays = sent.find((event) => event.sql.includes("unnest"));
    if (arrays && !arrays.error) tookArrays++;
    // The server refuses the arrays of good rows only where a declaration hides the real type.
    if (arrays?.error && !small.outcome.name) assert(chosen.some(([type]) => type === "integer[]" || type === "box"));
  });
  assert(tookArrays >= 20, `Only ${tookArrays} inserts took arrays`);
}, onPostgres);

onEachDatabase("a large insert works in a table that is named as a type is, and through a view", async (context) => {
  const { db, run } = context;
  await run("create table line (n integer)", "create view lines as select n from line");
  for (const name of ["line", "lines"]) {
    const insert = insertInto(table(name, { n: integer() })).values(upTo(300, (n) => ({ n })));
    assertEquals((await db.execute(insert)).rowsAffected, 300);
    assertEquals((await db.batch([insert]))[0].rowsAffected, 300);
  }
  assertEquals(await db.count(countFrom(table("line", { n: integer() }))), 1200);
}, onPostgres);

onEveryDriver("a large insert's own error is reported in a transaction that was begun by hand", async (context) => {
  const { db, run, handle } = context;
  await run(CREATE_MEMBER);
  await handle.query("begin");
  const tooLong = insertInto(member).values(upTo(300, (n) => ({ email: "m".repeat(n) })));
  await assertRejects(() => db.execute(tooLong), QueryError, "22001");
  await handle.query("rollback");
}, (target) => onPostgres(target) && !target.pooled);

onEachDatabase("a large insert takes expressions, and checks each value before it runs", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  const checked = table("member", { email: text().withValidator((email) => email !== "bad") });
  const ending = (email) => insertInto(checked).values([...upTo(300, (n) => ({ email: `m${n}` })), { email }]);
  for (const email of ["bad", 5, "\ud800"]) {
    await assertRejects(() => db.execute(ending(email)), InvalidValueError, "member.email");
  }
  await assertDuplicate(() => db.execute(ending("m1")));
  assertEquals((await db.execute(ending(lower(value("Z"))))).rowsAffected, 301);
  assertEquals(await db.count(countFrom(member)), 301);
});

onEachDatabase("a large upsert counts its records, and gives the keys of the new ones", async ({ db, run }) => {
  await run(CREATE_MEMBER);
  const upsert = (count, visits) =>
    insertInto(member).values(upTo(count, (n) => ({ email: `m${n}`, visits })))
      .onConflict(member.email).doUpdate({ visits: excluded(member.visits) });
  await db.execute(upsert(300, 1));
  const { rowsAffected, generatedKeys } = await db.execute(upsert(500, 2));
  const rows = await db.selectMany(select(member.id, member.visits).from(member).orderBy(member.id));
  assertEquals([rowsAffected, generatedKeys], [500, rows.slice(300).map((row) => row.id)]);
  assert(rows.every((row) => row.visits === 2));
});
