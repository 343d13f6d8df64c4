/** Tables as other tools make and fill them. Whatever the generated source reads, it must find and write back. */
import { assertEquals, assertNotMatch } from "@std/assert";
import {
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  isNotEqualTo,
  isNotIn,
  isNotLike,
  select,
  sql,
  update,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { generate, rowsOf, UUID } from "./support.ts";

const { onEveryDriver } = databaseSuite();

/** For each, the columns of a table beside its `id`, and for each column its value in two rows. */
const APPLICATIONS = {
  sqlite: {
    Prisma: {
      '"createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP': ["1709287200123", "1709287200124"],
      '"published" BOOLEAN NOT NULL DEFAULT false': ["1", "0"],
      '"price" DECIMAL': ["10", "9.99"],
      '"views" BIGINT': ["9007199254740993", "9007199254740992"],
      '"meta" JSONB': [`'{"a":1}'`, "'[]'"],
    },
    Rails: {
      "created_at datetime(6) NOT NULL": ["'2024-03-01 10:00:00.123999'", "'2024-03-01 10:00:00.123000'"],
      "updated_at datetime(6) NOT NULL": ["'2024-03-01 10:00:00'", "'2024-03-01 10:00:00.000001'"],
      "admin boolean DEFAULT 'f'": ["'t'", "'f'"],
      "born_on date": ["'1990-05-01'", "'1990-05-02'"],
      "opens_at time": ["'2000-01-01 09:00:00'", "'2000-01-01 10:00:00'"],
      "total decimal(8,2)": ["1.5", "10"],
    },
    Django: {
      "date_joined datetime NOT NULL": ["'2024-03-01 10:00:00.500001'", "'2024-03-01 10:00:00'"],
      "is_staff bool NOT NULL": ["1", "0"],
      "token char(32)": ["'00000000000000000000000000000001'", "'1e000000000000000000000000000000'"],
      "rank smallint unsigned": ["1", "2"],
      "alarm time": ["'07:30:00'", "'07:30:00.000001'"],
      "data text CHECK (JSON_VALID(data) OR data IS NULL)": [`'{"a": 1}'`, "'1'"],
    },
  },
  postgres: {
    Prisma: {
      '"createdAt" timestamp(3) not null': ["'2024-03-01 10:00:00.123'", "'2024-03-01 10:00:00.124'"],
      "role role": ["'USER'", "'ADMIN'"],
      "roles role[]": ["'{USER,ADMIN}'", "'{}'"],
      "price decimal(65, 30)": ["0.1", "10"],
      "code char(5)": ["'ab'", "'abcde'"],
    },
    Rails: {
      "created_at timestamp(6) not null": ["'2024-03-01 10:00:00.123999'", "'2024-03-01 10:00:00.123'"],
      "email citext": ["'Ann@Example.test'", "'bo@example.test'"],
      "last_ip inet": ["'10.0.0.1'", "'10.0.0.0/8'"],
      "tags varchar[]": [`'{"a b",NULLS}'`, `'{""}'`],
      "opens_at time": ["'09:00'", "'09:00:00.000001'"],
      "device macaddr": ["'08:00:2b:01:02:03'", "'08002b010204'"],
      "score real": ["0.1", "0.7"],
    },
    Django: {
      "joined timestamptz not null": ["'2024-03-01 10:00:00.000001+00'", "'9999-12-31 23:59:59.999999+00'"],
      "token uuid": [`'${UUID}'`, `'${UUID.replace("1", "2")}'`],
      "duration interval": ["'1 day 00:00:01.5'", "'-2 hours'"],
      "search tsvector": ["'cat:1 dog'", "''"],
      "during tstzrange": ["'[2024-03-01 00:00+00,)'", "'empty'"],
      "seen timestamptz[]": [`'{"2024-03-01 10:00:00.000001+00"}'`, `'{"2024-03-01 10:00:00+00"}'`],
      "data jsonb": [`'{"b": 1, "a": [2]}'`, `'"text"'`],
    },
  },
  mysql: {
    WordPress: {
      "post_date_gmt datetime not null default '0000-00-00 00:00:00'": ["default", "'2024-03-01 10:00:00'"],
      "post_parent bigint(20) unsigned not null default 0": ["0", "18446744073709551615"],
      "post_status varchar(20) not null default 'publish'": ["default", "'draft'"],
    },
    Prisma: {
      "createdAt datetime(3) not null default current_timestamp(3)": [
        "'2024-03-01 10:00:00.123'",
        "'2024-03-01 10:00:00'",
      ],
      "role enum('USER', 'ADMIN')": ["'USER'", "'ADMIN'"],
      "active bit(1)": ["1", "0"],
    },
    Rails: {
      "created_at datetime(6) not null": ["'2024-03-01 10:00:00.123999'", "'2024-03-01 10:00:00.123'"],
      "admin tinyint(1)": ["1", "0"],
      "score float": ["0.1", "0.7"],
      "opens_at time(6)": ["'09:00'", "'09:00:00.000001'"],
      "token uuid": [`'${UUID}'`, `'${UUID.replace("1", "2")}'`],
    },
  },
};

const BEFORE = {
  postgres: ["create extension citext", "create type role as enum ('USER', 'ADMIN')"],
};

async function create({ db, run, dialect }, columns) {
  await run(...BEFORE[dialect] ?? [], `create table t (id integer primary key, ${Object.keys(columns)})`);
  for (const row of [0, 1]) {
    await db.execute(sql.raw(`insert into t values (${row}, ${Object.values(columns).map((values) => values[row])})`));
  }
}

/** One connection, which on PostgreSQL is far from UTC. */
async function farSession({ connect, dialect }) {
  const { db } = await connect({ poolSize: 1 });
  if (dialect === "postgres") await db.execute(sql`set time zone 'Asia/Tokyo'`);
  return db;
}

/** Each disagreement between a value that was read and a filter by it. */
async function disagreements(db, t, row, column) {
  const value = row[column.key], own = [row.id], other = [1 - row.id], found = [];
  const ids = (condition) => db.selectValues(select(t.id).from(t).where(column, condition));
  const long = Array(300).fill(value);
  const filters = {
    isEqualTo: [isEqualTo(value), own],
    isNotEqualTo: [isNotEqualTo(value), other],
    isIn: [isIn([value]), own],
    "a long isIn": [isIn(long), own],
    "a long isNotIn": [isNotIn(long), other],
  };
  for (const [name, [condition, expected]] of Object.entries(filters)) {
    const given = await ids(condition).catch((error) => error.message);
    if (`${given}` !== `${expected}`) found.push(`${column.name} of row ${row.id}, ${name}: ${given}`);
  }
  const around = [...await ids(isLessThan(value)), ...await ids(isGreaterThan(value))];
  if (`${around}` !== `${other}`) found.push(`${column.name} of row ${row.id}, less or greater: ${around}`);
  return found;
}

for (const [dialect, applications] of Object.entries(APPLICATIONS)) {
  for (const [application, columns] of Object.entries(applications)) {
    onEveryDriver(`what ${application} stores is found and kept by a generated table`, async (context) => {
      await create(context, columns);
      const db = await farSession(context), { source, tables: { t } } = await generate(db);
      assertNotMatch(source, /column<unknown>|mixed/);
      const rows = await rowsOf(db, t), found = [];
      for (const row of rows) {
        for (const column of Object.values(t)) found.push(...await disagreements(db, t, row, column));
      }
      assertEquals(found, []);

      await db.execute(sql`create table kept as select * from t`);
      for (const row of rows) await db.execute(update(t).set(row).where(t.id, isEqualTo(row.id)));
      assertEquals(await db.selectMany(sql`select * from t except select * from kept`), []);
    }, (target) => target.dialect === dialect && target.place !== "pglite");
  }
}

onEveryDriver("a generated citext column ignores case in a pattern", async (context) => {
  await create(context, APPLICATIONS.postgres.Rails);
  const { tables: { t } } = await generate(context.db);
  assertEquals(await context.db.selectMany(select(t.id).from(t).where(t.email, isNotLike("%@example.test"))), []);
}, (target) => target.place === "postgres");
