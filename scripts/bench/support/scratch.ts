/** Scratch databases, on the servers that `PG_URL` and `MYSQL_URL` name and in a temporary folder. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { type Database, database, mysql2Driver, pgDriver, sql, sqliteDriver } from "../../../mod.ts";
import { listOf } from "./people.ts";
import { chosen } from "./runtimes.ts";

/** A kind of database. */
export type Dialect = "sqlite" | "postgres" | "mysql";

/** One connection. */
export interface Connection {
  db: Database;
  close(): unknown;
}

const VARIABLES = { postgres: "PG_URL", mysql: "MYSQL_URL" };

/** The databases that the command line chooses, but for any whose server is not given. It says which those are. */
export function reachableDialects(): Dialect[] {
  return chosen<Dialect>(["postgres", "mysql", "sqlite"]).filter((dialect) => {
    if (dialect === "sqlite" || process.env[VARIABLES[dialect]]) return true;
    console.error(`Skipped ${dialect}: ${VARIABLES[dialect]} is not set`);
    return false;
  });
}

/** A select, for any of the databases, of the numbers `n` from 0 to below `count`. */
export function numbersBelow(count: number): string {
  const places = `${count - 1}`.length, digit = `(${listOf(10, (d) => `select ${d} as d`).join(" union all ")})`;
  const sum = listOf(places, (at) => `t${at}.d * ${10 ** at}`).join(" + ");
  return `select ${sum} as n from ${listOf(places, (at) => `${digit} t${at}`).join(", ")} where ${sum} < ${count}`;
}

/** Opens a connection. Only its own driver is loaded, so that no other adds to the memory in use. */
export async function connect(dialect: Dialect, address: string): Promise<Connection> {
  if (dialect === "sqlite") {
    const handle = new (await import("node:sqlite")).DatabaseSync(address);
    // In any other mode, an open cursor would lock writers out.
    handle.exec("pragma journal_mode = wal; pragma synchronous = normal");
    return { db: database(sqliteDriver(handle)), close: () => handle.close() };
  }
  if (dialect === "mysql") {
    const handle = await (await import("mysql2/promise")).createConnection(address);
    return { db: database(mysql2Driver(handle)), close: () => handle.end() };
  }
  const handle = new (await import("pg")).Client(address);
  await handle.connect();
  return { db: database(pgDriver(handle)), close: () => handle.end() };
}

/** Runs statements on a connection of their own, and gives the first value of the last one's result. */
export async function ask(dialect: Dialect, address: string, ...statements: string[]): Promise<string> {
  const { db, close } = await connect(dialect, address);
  try {
    let rows: unknown[] = [];
    for (const statement of statements) {
      ({ rows } = await db.execute(sql.raw(statement)));
    }
    return `${Object.values(rows[0] ?? {})[0]}`;
  } finally {
    await close();
  }
}

/** Runs `work` and then `cleanUp`, which an interruption also runs. */
async function cleaningUp<T>(work: () => T | Promise<T>, cleanUp: () => unknown): Promise<T> {
  let cleaning: unknown;
  const once = (): unknown => cleaning ??= Promise.resolve(cleanUp());
  const interrupt = async (): Promise<void> => {
    await once();
    process.exit(130);
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  try {
    return await work();
  } finally {
    await once();
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  }
}

/** Gives `work` an empty folder, and removes it afterwards. */
export function inFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "dynamic-sql-bench-"));
  return cleaningUp(() => work(folder), () => rmSync(folder, { recursive: true }));
}

/** Gives `work` the address of an empty database, and drops it afterwards. */
export async function inDatabase<T>(dialect: Dialect, work: (address: string) => Promise<T>): Promise<T> {
  if (dialect === "sqlite") {
    return inFolder((folder) => work(join(folder, "bench.db")));
  }
  const server = process.env[VARIABLES[dialect]]!, url = new URL(server);
  const name = `dynamic_sql_bench_${crypto.randomUUID().slice(0, 8)}`;
  url.pathname = `/${name}`;
  await ask(dialect, server, `create database ${name}`);
  const drop = `drop database ${name}${dialect === "postgres" ? " with (force)" : ""}`;
  return cleaningUp(() => work(url.href), () => ask(dialect, server, drop));
}

/** The name and version of the database at `address`. */
export async function versionOf(dialect: Dialect, address: string): Promise<string> {
  const text = await ask(dialect, address, dialect === "sqlite" ? "select sqlite_version()" : "select version()");
  const name = {
    sqlite: "SQLite",
    postgres: "PostgreSQL",
    mysql: text.includes("MariaDB") ? "MariaDB" : "MySQL",
  };
  return `${name[dialect]} ${/[\d.]+/.exec(text)}`;
}
