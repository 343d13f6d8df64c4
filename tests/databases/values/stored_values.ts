/**
 * For each way to declare a column: its SQL type on each database that has one, and how to draw a stored value. A draw
 * gives `literal`, which is SQL in one of the spellings that we read, `value`, which it must read as, and `rank`, by
 * which TypeScript orders it. Kinds with no `rank` are only tested for equality.
 */
import * as lib from "../../../mod.ts";
import { EXACT } from "../support/suite.ts";

const { array, bigint, blob, boolean, date, decimal, enumeration, integer, json, real, text, timestamp, uuid } = lib;

const quoted = (text) => `'${text.replaceAll("'", "''")}'`;
const everywhere = (type) => ({ postgres: type, mysql: type, sqlite: type });
const among = (values, spell = String) => ({ pick }, dialect) => {
  const value = pick(values);
  return { value, rank: value, literal: spell(value, dialect, pick) };
};
const unordered = (draw) => (...given) => ({ ...draw(...given), rank: undefined });

/** Instants that are close together, and often on the edge of a day, a minute or a second. */
function drawInstant({ pick }, digits = 6) {
  const day = pick(["1969-12-31", "2024-02-29", "2024-03-01", "2024-03-01", "2024-03-10"]);
  const clock = pick(["00:00:00", "10:00:00", "10:00:00", "10:00:30", "10:10:00", "23:59:59"]);
  const fraction = pick(["", "", "000001", "1", "12", "123", "123999", "999999"]).slice(0, digits).padEnd(6, "0");
  const seconds = Date.parse(`${day}T${clock}Z`) / 1000, rank = BigInt(seconds) * 1_000_000n + BigInt(fraction);
  return { seconds, fraction, rank, value: new Date(seconds * 1000 + Number(fraction.slice(0, 3))) };
}

const UTC = [["", 0], ["Z", 0], [" Z", 0], ["+00", 0], ["+00:00", 0], [" +0000", 0], ["-00:00", 0]];
const ZONES = [...UTC, ["+02:00", 120], ["-0530", -330], [" +14", 840], ["-11:00", -660]];

function spelledInstant(zones) {
  return (random) => {
    const { pick, chance } = random, instant = drawInstant(random), [zone, minutes] = pick(zones);
    const local = new Date((instant.seconds + minutes * 60) * 1000).toISOString();
    const least = instant.fraction.replace(/0+$/, "");
    const digits = pick([least, least.padEnd(3, "0"), instant.fraction, instant.fraction + "789"]);
    let clock = local.slice(11, 19) + (digits && "." + digits);
    if (!digits && chance()) clock = clock.replace(/:00$/, "");
    const text = local.slice(0, 10) + (clock === "00:00" && !zone && chance() ? "" : pick([" ", "T"]) + clock + zone);
    return { ...instant, literal: quoted(text) };
  };
}

function nativeInstant(zone, digits) {
  return (random) => {
    const instant = drawInstant(random, digits), clock = new Date(instant.seconds * 1000).toISOString().slice(0, 19);
    return { ...instant, literal: quoted(`${clock}.${instant.fraction}${zone}`) };
  };
}

function countedInstant(digits, microseconds) {
  return (random) => {
    const instant = drawInstant(random, digits);
    return { ...instant, literal: `${Number(instant.rank) / microseconds}` };
  };
}

const stamp = (form) => timestamp().storedAs(form);
const TEXT = { postgres: "text", mysql: `varchar(60) ${EXACT}`, sqlite: "text" };
const UUIDS = ["0b0e7c1e-7a3b-4d7e-9d55-0123456789ab", "f0000000-0000-4000-8000-000000000000"];

const spellList = (items, dialect, pick) =>
  dialect === "postgres"
    ? quoted(`{${items.map((item) => JSON.stringify(item))}}`)
    : quoted(JSON.stringify(items, null, pick([0, 1])));

export const STORED_VALUES = {
  "integer": [integer(), everywhere("bigint"), among([0, -1, 7, 40_000, 2 ** 31, 2 ** 53 - 1])],
  "bigint": [bigint(), everywhere("bigint"), among([0n, -7n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n])],
  "real": [real(), everywhere("double precision"), among([0, 0.1, 0.1 + 0.2, 0.3, -2.5, 1e15, 123456.789])],
  "float4": [real().withSqlType("real"), { postgres: "real" }, among([0, 1e-40, 0.1, 0.3, -2.5, 1234.5])],
  "MySQL float": [real().withSqlType("float"), { mysql: "float" }, among([0, 0.1, 0.3, -2.5, 1234.5])],
  "decimal": [decimal(), everywhere("decimal(12, 2)"), (random, dialect) => {
    const rank = random.pick([0, 0.1, 5, 10, 9.99, -20.5, 1e9 + 0.01]);
    return { rank, literal: quoted(rank.toFixed(2)), value: dialect === "sqlite" ? `${rank}` : rank.toFixed(2) };
  }],
  "long decimal": [decimal(), { postgres: "decimal(30, 2)", mysql: "decimal(30, 2)" }, ({ pick }) => {
    const rank = pick([1, 2, 3]), value = `12345678901234567890.0${rank}`;
    return { rank, value, literal: value };
  }],
  "text": [
    text(),
    { ...TEXT, postgres: 'text collate "C"' },
    among(["", "a", "A", "a ", "it's", "é", "10", "9"], quoted),
  ],
  "char(n)": [text().withSqlType("char(3)"), { postgres: "char(3)" }, among(["a  ", "ab ", "abc"], quoted)],
  "enumeration": [enumeration(["G", "PG"]), { ...TEXT, postgres: "rating" }, among(["G", "PG"], quoted)],
  "uuid": [uuid(), { ...TEXT, postgres: "uuid" }, among(UUIDS, quoted)],
  "boolean": [
    boolean(),
    everywhere("boolean"),
    among([true, false], (value, dialect, pick) => {
      return value && dialect === "mysql" ? pick([1, 2, -1]) : value;
    }),
  ],
  "bit(1)": [
    boolean().withSqlType("bit(1)"),
    { postgres: "bit(1)", mysql: "bit(1)" },
    among([true, false], (value) => {
      return `b'${+value}'`;
    }),
  ],
  "boolean as letters": [boolean().storedAs("J", "N"), TEXT, among([true, false], (value) => value ? "'J'" : "'N'")],
  "boolean as numbers": [boolean().storedAs(-1, 0), everywhere("integer"), among([true, false], (value) => 0 - value)],
  "date": [
    date(),
    everywhere("date"),
    among(["1969-12-31", "2024-02-29", "2024-03-01"], (day, dialect, pick) => {
      return quoted(day + (dialect === "sqlite" ? pick(["", " 00:00:00", "T00:00:00.000Z"]) : ""));
    }),
  ],
  "timestamp as text": [timestamp(), { sqlite: "datetime" }, spelledInstant(UTC)],
  "timestamp": [timestamp(), { postgres: "timestamp", mysql: "datetime(6)" }, nativeInstant("")],
  "timestamptz": [timestamp(), { postgres: "timestamptz" }, nativeInstant("Z")],
  "timestamp(3)": [
    timestamp().withSqlType("timestamp(3)"),
    { postgres: "timestamp(3)", mysql: "datetime(3)" },
    nativeInstant("", 3),
  ],
  "iso": [stamp("iso"), TEXT, spelledInstant(UTC)],
  "sqlMicroseconds": [stamp("sqlMicroseconds"), TEXT, spelledInstant(UTC)],
  "anyOffset": [stamp("anyOffset"), TEXT, spelledInstant(ZONES)],
  "epochSeconds": [stamp("epochSeconds"), everywhere("integer"), countedInstant(0, 1e6)],
  "epochSeconds with fractions": [stamp("epochSeconds"), everywhere("double precision"), countedInstant(6, 1e6)],
  "epochSeconds that keep fractions": [
    stamp("epochSeconds").withSqlType("double precision"),
    everywhere("double precision"),
    countedInstant(6, 1e6),
  ],
  "epochMilliseconds": [stamp("epochMilliseconds"), everywhere("bigint"), countedInstant(3, 1e3)],
  "json": [
    json(),
    { postgres: "jsonb", mysql: "json", sqlite: "text" },
    unordered(among([{ a: 1, b: [true, "x y"] }, { a: 1 }, [], "x", "X", 12], (value, _dialect, pick) => {
      return quoted(JSON.stringify(value, null, pick([0, 1])));
    })),
  ],
  "PostgreSQL's json": [
    json().withSqlType("json"),
    { postgres: "json" },
    unordered(among([{ title: 1, by: 2 }, [1]], (value) => quoted(JSON.stringify(value)))),
  ],
  "array of text": [
    array(text().nullable()),
    { postgres: "text[]", mysql: "json", sqlite: "text" },
    unordered(among([[], ["a"], ["A"], ["a", "b,c"], ["a", null]], spellList)),
  ],
  "array of integers": [
    array(integer()),
    { postgres: "smallint[]", mysql: "json", sqlite: "text" },
    unordered(among([[], [1], [1, 2], [2, 1]], spellList)),
  ],
  "MySQL bits": [blob().withSqlType("bit(16)"), { mysql: "bit(16)" }, ({ pick }) => {
    // 13,362 is the text "42".
    const rank = pick([0, 5, 42, 300, 13_362, 65_535]);
    return { rank, literal: `${rank}`, value: Uint8Array.of(rank >> 8, rank) };
  }],
  "blob": [
    blob(),
    { postgres: "bytea", mysql: "varbinary(9)", sqlite: "blob" },
    unordered(among([Uint8Array.of(0), Uint8Array.of(0, 0), Uint8Array.of(255, 1)], (bytes, dialect) => {
      const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
      return dialect === "postgres" ? `decode('${digits}', 'hex')` : `x'${digits}'`;
    })),
  ],
};

/** Whether two draws are the same value. */
export function same(a, b) {
  return a.rank === undefined ? JSON.stringify(a.value) === JSON.stringify(b.value) : a.rank === b.rank;
}

/** Makes the empty tables `t` and `twin`, whose column `v` is of one of these kinds, in a session far from UTC. */
export async function openTwins({ connect, dialect }, column, types) {
  const { db } = await connect({ poolSize: 1 }), run = (text) => db.execute(lib.sql.raw(text));
  if (dialect === "postgres") await run("set time zone 'Asia/Tokyo'");
  // It would compile a subquery once for each item of a list of arrays, which takes a minute.
  if (dialect === "postgres") await run("set jit = off");
  if (types[dialect] === "rating") await run("create type rating as enum ('G', 'PG')");
  for (const name of ["t", "twin"]) await run(`create table ${name} (id integer primary key, v ${types[dialect]})`);
  const t = lib.table("t", { id: integer().primaryKey(), v: column.nullable() });
  return { db, run, t, twin: t.withName("twin") };
}
