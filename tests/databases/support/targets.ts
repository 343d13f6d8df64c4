/** Every real driver that this runtime has, and how to open it. */
import process from "node:process";
import { pathToFileURL } from "node:url";
import {
  bunSqlDriver,
  d1Driver,
  libsqlDriver,
  mysql2Driver,
  pgDriver,
  pgliteDriver,
  postgresJsDriver,
  sqliteDriver,
} from "../../../mod.ts";
import { missingPackages, missingSqld } from "../../platforms/support/needs.ts";
import { skipsOf } from "./lacks.ts";

const ignore = () => {};

async function postgresJs(name, url, max, settings) {
  const handle = (await import(name)).default(url, { max, onnotice: ignore, ...settings });
  return { handle, driver: postgresJsDriver(handle), close: () => handle.end({ timeout: 1 }) };
}

async function bunSql(url, max, settings) {
  const handle = new (await import("bun")).SQL({ url, max, ...settings });
  return { handle, driver: bunSqlDriver(handle), close: () => handle.close({ timeout: 1 }) };
}

function sqlite(handle) {
  // The three libraries differ in both defaults.
  handle.exec("pragma foreign_keys = on; pragma busy_timeout = 0; pragma journal_mode = wal; pragma synchronous = off");
  // Without the argument, bun:sqlite stays open for the statements that are still prepared.
  return { handle, driver: sqliteDriver(handle), close: () => handle.close(true) };
}

async function libsql(url, settings) {
  const handle = (await import("../../platforms/support/libsql.ts")).createClient({ url, ...settings });
  return { handle, driver: libsqlDriver(handle), close: () => handle.close() };
}

async function libsqlFile(path, _size, settings) {
  const connection = await libsql(pathToFileURL(path).href, settings);
  await connection.handle.execute("pragma journal_mode = wal");
  await connection.handle.execute("pragma synchronous = off");
  return connection;
}

/**
 * `place` says where the data lives: on a server, in a file or in PGlite. `open(address, size, settings)` gives
 * `{ handle, driver, close }`, where `size` is that of a pool and `settings` are the driver's own. `missing()` says why
 * a target cannot run on this machine, and `skips(title)` why a test cannot hold on it.
 */
const BY_RUNTIME = {
  deno: [
    {
      name: "node:sqlite",
      place: "sqlite",
      open: async (path, _size, settings = {}) =>
        sqlite(new (await import("node:sqlite")).DatabaseSync(path, settings)),
    },
    {
      name: "pg pool",
      place: "postgres",
      pooled: true,
      async open(connectionString, max, settings) {
        const handle = new (await import("pg")).Pool({ connectionString, max, ...settings });
        return { handle, driver: pgDriver(handle), close: () => handle.end() };
      },
    },
    {
      name: "pg client",
      place: "postgres",
      async open(connectionString, _size, settings) {
        const handle = new (await import("pg")).Client({ connectionString, ...settings });
        await handle.connect();
        return { handle, driver: pgDriver(handle), close: () => handle.end() };
      },
    },
    { name: "postgres.js 3", place: "postgres", pooled: true, open: (...given) => postgresJs("postgres3", ...given) },
    { name: "postgres.js 4", place: "postgres", pooled: true, open: (...given) => postgresJs("postgres", ...given) },
    { name: "PGlite", place: "pglite", open: (handle) => ({ handle, driver: pgliteDriver(handle), close: ignore }) },
    {
      name: "mysql2 pool",
      place: "mysql",
      pooled: true,
      async open(uri, connectionLimit, settings) {
        const handle = (await import("mysql2/promise")).createPool({ uri, connectionLimit, ...settings });
        return { handle, driver: mysql2Driver(handle), close: () => handle.end().catch(ignore) };
      },
    },
    {
      name: "mysql2 connection",
      place: "mysql",
      async open(uri, _size, settings) {
        const handle = await (await import("mysql2/promise")).createConnection({ uri, ...settings });
        return { handle, driver: mysql2Driver(handle), close: () => handle.end().catch(ignore) };
      },
    },
  ],
  bun: [
    {
      name: "bun:sqlite",
      place: "sqlite",
      open: async (path, _size, settings) => sqlite(new (await import("bun:sqlite")).Database(path, settings)),
    },
    { name: "Bun postgres", place: "postgres", pooled: true, open: bunSql },
    {
      name: "Bun mysql",
      place: "mysql",
      pooled: true,
      open: (url, max, settings) => bunSql(url, max, { foundRows: true, ...settings }),
    },
  ],
  node: [
    {
      name: "better-sqlite3",
      place: "sqlite",
      open: async (path, _size, settings) => sqlite(new (await import("better-sqlite3")).default(path, settings)),
    },
    { name: "libSQL file", place: "libsql", missing: missingPackages, open: libsqlFile },
    {
      name: "libSQL server",
      place: "sqld",
      pooled: true,
      missing: missingSqld,
      open: (url, _size, settings) => libsql(url, settings),
    },
    {
      name: "D1",
      place: "d1",
      pooled: true,
      missing: missingPackages,
      open: (handle) => ({ handle, driver: d1Driver(handle), close: ignore }),
    },
  ],
};

export const RUNTIME = process.versions.bun ? "bun" : process.versions.deno ? "deno" : "node";

const DIALECTS = { pglite: "postgres", libsql: "sqlite", sqld: "sqlite", d1: "sqlite" };

export const TARGETS = BY_RUNTIME[RUNTIME].map((target) => ({
  pooled: false,
  dialect: DIALECTS[target.place] ?? target.place,
  skips: skipsOf(target.place),
  ...target,
}));
