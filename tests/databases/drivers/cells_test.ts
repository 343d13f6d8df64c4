/** What a driver hands to the decoders, with and without a bound value, since that changes the protocol. */
import { assertEquals, assertRejects } from "@std/assert";
import { blob, column, date, isEqualTo, ResultError, select, sql, table, timestamp } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();

const POSTGRES = {
  timestamp: [
    "2024-03-01 10:00:00.123456",
    "1999-12-31 23:59:59.000001",
    "0001-01-01 00:00:00",
    "0044-03-15 12:00:00 BC",
    "294276-12-31 23:59:59.5",
    "infinity",
    "-infinity",
  ],
  time: ["10:00:00.12", "24:00:00", "00:00:00"],
  date: ["2024-02-29"],
  interval: ["1 day 02:00:00"],
  inet: ["10.0.0.1"],
  tsvector: ["'a' 'b'"],
  boolean: ["t", "f"],
  integer: ["-2147483648", "7"],
  real: ["0.1", "NaN"],
  numeric: [
    "0",
    "0.00",
    "-1.50",
    "10000",
    "123456789012345678901234567890.0000000001",
    "0.000012",
    "NaN",
    "-Infinity",
  ],
  bytea: ["\\x00ff", "\\x"],
  jsonb: ['{"a": 1}', '"123"'],
  "integer[]": ["{}", "{1,NULL,-3}", "{{1,2},{3,4}}", "[0:1]={1,2}"],
  "real[]": ["{0.1,NULL}"],
  "text[]": ['{a,"b c","NULL",NULL,"\\"\\\\",""}'],
  "timestamp[]": ['{"2024-03-01 10:00:00.123456"}'],
};

const MYSQL = {
  "datetime(6)": ["2024-03-01 10:00:00.123456", "2024-03-01 00:00:00.000001"],
  "datetime(3)": ["2024-03-01 10:00:00.120"],
  datetime: ["2024-03-01 00:00:00", "0000-00-00 00:00:00"],
  date: ["2024-02-29"],
  "time(6)": ["-100:00:00.123456"],
  time: ["00:00:00", "838:59:59"],
  "decimal(30, 10)": ["-12345678901234567890.1234567891"],
  "varchar(9) collate utf8mb4_bin": ["é\ufffd"],
  json: ['"123"'],
};

/** Stores each of `samples` in a column of its type, and gives a way to read the row as cells of some kinds. */
async function store({ run, driver, pick }, samples) {
  const cells = Object.entries(samples).flatMap(([type, texts]) => texts.map((text) => ({ type, text })));
  await run(
    `create table cell (${cells.map(({ type }, at) => `c${at} ${type}`)})`,
  );
  await run(
    `insert into cell values (${cells.map(({ text }) => `'${text.replaceAll("'", "''")}'`)})`,
  );
  async function read(kinds, values) {
    const connection = await driver.connect(false),
      where = values.length ? pick({ postgres: "$1", mysql: "?" }) : 1;
    try {
      return (await connection.query({
        sql: `select * from cell where 1 = ${where}`,
        values,
        kinds,
      })).rows[0];
    } finally {
      connection.release?.(false);
    }
  }
  return { texts: cells.map(({ text }) => text), read };
}

onEveryDriver(
  "a cell of kind text is the server's own text, whatever its type",
  async (t) => {
    const { texts, read } = await store(
      t,
      t.pick({ postgres: POSTGRES, mysql: MYSQL }),
    );
    for (const values of [[], [1]]) {
      assertEquals(
        (await read(texts.map(() => "text"), values)).map(String),
        texts,
      );
    }
  },
  ({ dialect }) => dialect !== "sqlite",
);

onEveryDriver(
  "a timestamp's cell keeps its microseconds, also beside an untyped one",
  async (t) => {
    const clock = "2024-03-01 10:00:00.123456";
    const samples = t.pick({
      postgres: { timestamp: [clock], integer: ["1"] },
      mysql: { "datetime(6)": [clock], integer: ["1"] },
    });
    const { read } = await store(t, samples);
    for (const values of [[], [1]]) {
      assertEquals(await read(["timestamp", "any"], values), [clock, 1]);
    }
  },
  ({ dialect }) => dialect !== "sqlite",
);

onEveryDriver(
  "an untyped cell beside a timestamp is what Bun itself gives",
  async (t) => {
    const samples = t.pick({
      postgres: {
        ...POSTGRES,
        timestamp: ["2024-03-01 10:00:00.123456", "infinity"],
        timestamptz: ["2024-03-01 10:00:00+05:30"],
        bigint: ["9007199254740993"],
        text: ["{a}"],
        point: ["(1,2)"],
        "boolean[]": ["{t,f}"],
        "jsonb[]": ['{"{\\"a\\": 1}"}'],
        "uuid[]": ["{6c0bf1f3-0781-4ce1-8030-ae1a438768bc}"],
        int4multirange: ["{[1,3)}"],
      },
      mysql: {
        ...MYSQL,
        datetime: ["2024-03-01 00:00:00"],
        tinyint: ["-128"],
        "int unsigned": ["4294967295"],
        mediumint: ["-5"],
        bigint: ["-9007199254740993", "5"],
        "bigint unsigned": ["18446744073709551615"],
        year: ["2024"],
        float: ["0.1"],
        double: ["1e300"],
        "bit(1)": ["\x01"],
        "bit(8)": ["a"],
        blob: ["ab"],
        text: ["ab"],
      },
    });
    const { texts, read } = await store(t, samples);
    const kinds = ["timestamp", ...texts.slice(1).map(() => "any")],
      expected = (await read(undefined, [])).slice(1);
    for (const values of [[], [1]]) {
      assertEquals(
        (await read(kinds, values)).slice(1),
        expected,
      );
    }
  },
  ({ name }) => name.startsWith("Bun "),
);

onEveryDriver(
  "a Date that was read keeps its microseconds when it is bound with no type",
  async ({ db, run }) => {
    await run(
      "create table event (at {timestamp})",
      "insert into event values ('2024-03-01 10:00:00.123456')",
    );
    const typed = table("event", { at: timestamp() }),
      untyped = table("event", { at: column() });
    const at = await db.selectValue(select(typed.at).from(typed));
    assertEquals(
      await db.count(
        select(untyped.at).from(untyped).where(untyped.at, isEqualTo(at)),
      ),
      1,
    );
  },
);

onEveryDriver(
  "a session's DateStyle or bytea_output that cannot be read is named as the cause",
  async ({ db, run }) => {
    await run(
      "create table event (at timestamp, day date, body bytea)",
      "insert into event values (now(), now(), 'ab')",
    );
    const event = table("event", {
      at: timestamp(),
      day: date(),
      body: blob(),
    });
    const cases = [
      ["DateStyle", "SQL", event.at],
      ["DateStyle", "Postgres", event.at],
      ["DateStyle", "German", event.day],
      ["bytea_output", "escape", event.body],
    ];
    for (const [setting, choice, unreadable] of cases) {
      await db.transaction(async (tx) => {
        await tx.execute(sql.raw(`set local ${setting} = '${choice}'`));
        await assertRejects(
          () => tx.selectOne(select(unreadable).from(event)),
          ResultError,
          setting,
        );
      });
    }
  },
  ({ place }) => place === "postgres",
);
