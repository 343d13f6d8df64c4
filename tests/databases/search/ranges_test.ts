import { assertEquals } from "@std/assert";
import { array, bigint, decimal, defineSearch, integer, real, search, select, table, timestamp } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEachDatabase } = databaseSuite();

const narrow = table("narrow", {
  id: integer().primaryKey(),
  small: integer(),
  big: bigint(),
  single: real(),
  exact: decimal(),
  stamp: timestamp(),
  smalls: array(integer().withSqlType("smallint")),
});

const EXTREMES = {
  small: ["40000", "-9007199254740991"],
  big: ["2147483648", "9223372036854775807", "-9223372036854775809", "9".repeat(30)],
  single: ["1e308", "5e-324"],
  exact: ["9".repeat(35), "1e-30"],
  stamp: ["0001-01-01", "9999-12-31", "9999-12-31T23:59:59.999999"],
};

onEachDatabase("a value that its column could not store matches no row, and is no error", async ({ db, run, pick }) => {
  const [single, stamp, smalls] = pick({
    postgres: ["real", "timestamptz(0)", "smallint[]"],
    mysql: ["float", "timestamp", "json"],
    sqlite: ["real", "text", "text"],
  });
  const one = pick({ postgres: "'{1}'", mysql: "'[1]'", sqlite: "'[1]'" });
  await run(
    `create table narrow (id integer, small smallint, big integer, single ${single}, exact decimal(3, 1), stamp ${stamp}, smalls ${smalls})`,
    `insert into narrow values (1, 1, 1, 1, 1, '2024-03-01 10:00:00', ${one})`,
  );
  const filters = Object.fromEntries(narrow.allColumns().columns.map((column) => [column.key, column]));
  const { parse } = defineSearch({ filters });
  const totalOf = async (form) => (await search(db, select(narrow.id).from(narrow), parse(form))).total;

  for (const [name, values] of Object.entries(EXTREMES)) {
    for (const value of values) {
      const forms = [{ [name]: value }, { [name]: [value, value] }, { [name]: { gt: value, lt: value } }];
      if (name === "small") forms.push({ smalls: value });
      for (const form of forms) assertEquals(await totalOf(form), 0, JSON.stringify(form));
      assertEquals(await totalOf({ [name]: { ne: value } }), 1);
    }
  }
});
