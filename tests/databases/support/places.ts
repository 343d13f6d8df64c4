/** Scratch databases. Each place is made once for a test file, emptied before each test, and dropped at the end. */
import { randomInt, randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";

/** The variable that names each server. */
export const VARIABLES = { postgres: "PG_URL", mysql: "MYSQL_URL" };

function scratchOn(server) {
  // No digits: a server's message may hold the name, and tests look there for numbers that were bound.
  const letters = Array.from({ length: 16 }, () => "abcdefghijklmnop"[randomInt(16)]).join("");
  const name = `dynamic_sql_${letters}`, url = new URL(server);
  url.pathname = `/${name}`;
  return { name, url: url.href };
}

/** Runs statements on a connection of their own. */
async function onPostgres(connectionString, ...statements) {
  const client = new (await import("pg")).Client({ connectionString });
  await client.connect();
  try {
    for (const statement of statements) await client.query(statement);
  } finally {
    await client.end();
  }
}

const EMPTY_POSTGRES = `do $$ declare found text; begin
  for found in select nspname from pg_namespace where nspname !~ '^(pg_|information_schema$)' loop
    execute format('drop schema %I cascade', found);
  end loop;
  create schema public;
end $$`;

function sqliteFiles() {
  const folder = mkdtempSync(join(tmpdir(), "dynamic-sql-"));
  return { empty: () => join(folder, `${randomUUID()}.db`), drop: () => rmSync(folder, { recursive: true }) };
}

/** A place that is emptied by starting it afresh. `start` gives `{ address, stop }`. */
function restarted(start) {
  let running;
  const drop = () => running?.stop();
  return {
    async empty() {
      await drop();
      running = await start();
      return running.address;
    },
    drop,
  };
}

/** Each gives `{ empty, drop }`, where `empty()` gives the address of an empty database. */
export const PLACES = {
  sqlite: sqliteFiles,

  libsql: sqliteFiles,

  async sqld() {
    const { startSqld } = await import("../../platforms/support/sqld.ts");
    return restarted(() => startSqld().then(({ url, stop }) => ({ address: url, stop })));
  },

  async d1() {
    const { startWorker } = await import("../../platforms/support/workerd.ts");
    return restarted(async () => {
      const worker = startWorker();
      return { address: await worker.getD1Database("DB"), stop: () => worker.dispose() };
    });
  },

  async pglite() {
    const pglite = await (await import("@electric-sql/pglite")).PGlite.create();
    return { empty: () => pglite.exec(`rollback; ${EMPTY_POSTGRES}`).then(() => pglite), drop: () => pglite.close() };
  },

  async postgres() {
    const server = process.env.PG_URL, { name, url } = scratchOn(server);
    await onPostgres(server, `create database ${name}`, `alter database ${name} set synchronous_commit = off`);
    return {
      empty: () => onPostgres(url, EMPTY_POSTGRES).then(() => url),
      drop: () => onPostgres(server, `drop database ${name} with (force)`),
    };
  },

  async mysql() {
    const { name, url } = scratchOn(process.env.MYSQL_URL);
    const admin = await (await import("mysql2/promise")).createConnection(process.env.MYSQL_URL);
    const remove = () => admin.query(`drop database if exists ${name}`);
    return {
      empty: () => remove().then(() => admin.query(`create database ${name} character set utf8mb4`)).then(() => url),
      drop: () => remove().finally(() => admin.end()),
    };
  },
};
