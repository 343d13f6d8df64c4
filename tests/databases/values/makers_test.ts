import { assertEquals } from "@std/assert";
import * as lib from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { array, bigint, boolean, date, decimal, enumeration, insertInto, integer, real, select, table, text } = lib;
const { timestamp, uuid } = lib;
const { onEveryDriver } = databaseSuite();

onEveryDriver("arrays, enumerations, uuids and stored forms come back as they went in", async ({ db, run, pick }) => {
  const list = (type) => pick({ postgres: `${type}[]`, mysql: "json", sqlite: "text" });
  await run(
    `create table t (words ${list("text")}, counts ${list("integer")}, ids ${list("bigint")}, 
      prices ${list("numeric")}, sizes ${list("float8")}, flags ${list("boolean")}, days ${list("date")},
      times ${list("timestamptz")}, rating {text}, code ${
      pick({ postgres: "uuid", mysql: "char(36)", sqlite: "text" })
    },
      iso {text}, micro {text}, seconds bigint, millis bigint, sold char(1))`,
  );
  const t = table("t", {
    words: array(text().nullable()),
    counts: array(integer()),
    ids: array(bigint()),
    prices: array(decimal()),
    sizes: array(real()),
    flags: array(boolean()),
    days: array(date()),
    times: array(timestamp()),
    rating: enumeration(["G", "PG"]),
    code: uuid(),
    iso: timestamp().storedAs("iso"),
    micro: timestamp().storedAs("sqlMicroseconds"),
    seconds: timestamp().storedAs("epochSeconds"),
    millis: timestamp().storedAs("epochMilliseconds"),
    sold: boolean().storedAs("Y", "N"),
  });
  const at = new Date("2024-03-01T10:00:00Z");
  const row = {
    words: ["a,b", 'q"\\', "", "NULL", null, "{é}", " 12 "],
    counts: [],
    ids: [9007199254740993n, -1n],
    prices: ["1.50"],
    sizes: [0.1, 1e300],
    flags: [true, false],
    days: ["2024-02-29"],
    times: [at],
    rating: "PG",
    code: "0b0e7c1e-7a3b-4d7e-9d55-0123456789ab",
    iso: at,
    micro: at,
    seconds: at,
    millis: at,
    sold: true,
  };
  await db.execute(insertInto(t).values(row));
  assertEquals(await db.selectMany(select(t.allColumns()).from(t)), [row]);

  const stored = table("t", { iso: text(), micro: text(), seconds: integer(), millis: integer(), sold: text() });
  assertEquals(await db.selectOne(select(stored.allColumns()).from(stored)), {
    iso: "2024-03-01T10:00:00.000Z",
    micro: "2024-03-01 10:00:00.000000",
    seconds: 1709287200,
    millis: 1709287200000,
    sold: "Y",
  });
});
