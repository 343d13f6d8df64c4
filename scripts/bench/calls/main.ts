/** Times whole calls on each database. Dialects and calls that are named as arguments are run alone. */
import Sqlite from "better-sqlite3";
import { createPool } from "mysql2/promise";
import { Pool } from "pg";
import { database, type Driver, mysql2Driver, pgDriver, sqliteDriver } from "../../../mod.ts";
import { duration, heading, judge, printTable, times } from "../support/report.ts";
import { chosen, RUNTIME } from "../support/runtimes.ts";
import { type Dialect, inDatabase, reachableDialects, versionOf } from "../support/scratch.ts";
import { type Lap, prepareRace } from "../support/timing.ts";
import { bare } from "./bare.ts";
import type { Caller, Callers, Calls } from "./caller.ts";
import { drizzle, drizzlePrepared } from "./drizzle.ts";
import { dynamicSql, dynamicSqlPrepared } from "./dynamic_sql.ts";
import { knex } from "./knex.ts";
import { kysely } from "./kysely.ts";
import { makeShop } from "./shop.ts";
import { type Workload, workloadsOn } from "./workloads.ts";

type Name = keyof Calls;

const OURS = "Dynamic SQL", PREPARED = "With `prepare`", RIVALS = ["Kysely", "Drizzle", "Knex"];

const CONTENDERS: Record<string, Callers> = {
  [OURS]: dynamicSql,
  [PREPARED]: dynamicSqlPrepared,
  Kysely: kysely,
  Drizzle: drizzle,
  Knex: knex,
  "Drizzle's `prepare`": drizzlePrepared,
  "Bare driver": bare,
};

/** The least lead on PostgreSQL. Any other call must be level, to within the noise. */
const LEADS: Partial<Record<Name, number>> = { lookUp: 1.2, search: 1.3, list: 1.5, nested: 1, insert: 2, update: 10 };
const LEVEL = 0.95;

/** One handle or pool. All contenders share it, or whoever's server process ran on the better core would win. */
interface Shared {
  title: string;
  driver: Driver;
  open(callers: Callers): Caller | undefined;
  close(): unknown;
}

const SHARED: Record<Dialect, (address: string) => Promise<Shared>> = {
  sqlite() {
    const handle = new Sqlite(":memory:"), version = handle.prepare("select sqlite_version()").pluck().get();
    return Promise.resolve({
      title: `SQLite ${version} through better-sqlite3`,
      driver: sqliteDriver(handle),
      open: (callers) => callers.sqlite?.(handle),
      close: () => handle.close(),
    });
  },
  async postgres(address) {
    // Waiting for the disk would add the same noise to every contender.
    const pool = new Pool({ connectionString: address, options: "-c synchronous_commit=off" });
    const title = `${await versionOf("postgres", address)} through pg`;
    return { title, driver: pgDriver(pool), open: (callers) => callers.postgres?.(pool), close: () => pool.end() };
  },
  async mysql(address) {
    const pool = createPool({ uri: address, connectionLimit: 1 });
    const title = `${await versionOf("mysql", address)} through mysql2`;
    return { title, driver: mysql2Driver(pool), open: (callers) => callers.mysql?.(pool), close: () => pool.end() };
  },
};

function lapOf<Input>(call: (input: Input) => unknown, { inputs, beforeEach }: Workload<Input>): Lap {
  let turn = 0;
  return async (calls) => {
    let untimed = 0;
    const start = performance.now();
    for (const end = turn + calls; turn < end; turn++) {
      if (beforeEach) {
        const paused = performance.now();
        await beforeEach();
        untimed += performance.now() - paused;
      }
      await call(inputs[turn % inputs.length]!);
    }
    return performance.now() - start - untimed;
  };
}

/** Checks each contender that has the call, and then gives their median times. */
async function race(callers: Map<string, Caller>, name: Name, workload: Workload<never>): Promise<Map<string, number>> {
  const entrants = [...callers].filter(([, caller]) => caller[name]);
  for (const [label, caller] of entrants) {
    const input = workload.inputs.at(-1)!;
    try {
      await workload.beforeCheck?.();
      await workload.beforeEach?.();
      await workload.check(input, await caller[name]!(input));
    } catch (cause) {
      throw new Error(`Cannot time ${workload.title} in ${label}: see the cause`, { cause });
    }
  }
  // The driver is most of a read, so the contenders are close, and it takes more rounds to tell them apart.
  const laps = entrants.map(([, caller]) => lapOf<never>(caller[name]!, workload));
  const medians = await (await prepareRace(laps, 250, 1, workload.beforeEach ? 21 : 81))();
  return new Map(entrants.map(([label], at) => [label, medians[at]!]));
}

async function compare(dialect: Dialect, { title, driver, open }: Shared): Promise<void> {
  const db = database(driver), workloads = workloadsOn(db, dialect), callers = new Map<string, Caller>();
  await makeShop(db, dialect);
  for (const [label, contender] of Object.entries(CONTENDERS)) {
    const caller = open(contender);
    if (caller) callers.set(label, caller);
  }
  const ours = [OURS, PREPARED].filter((label) => callers.has(label)), rows: string[][] = [];
  try {
    for (const name of chosen(Object.keys(workloads) as Name[])) {
      const workload = workloads[name] as Workload<never>, medians = await race(callers, name, workload);
      const fastest = Math.min(...RIVALS.map((label) => medians.get(label) ?? Infinity));
      const leads = ours.map((label) => fastest / medians.get(label)!);
      const cells = [...callers.keys()].map((label) => medians.has(label) ? duration(medians.get(label)!) : "");
      rows.push([workload.title, ...cells, ...leads.map(times)]);

      const least = dialect === "postgres" && LEADS[name] || LEVEL;
      const lead = name === "lookUp" || name === "search" ? leads.at(-1)! : leads[0]!;
      judge(`${workload.title} on ${dialect} leads by ${least}×`, lead >= least);
    }
  } finally {
    for (const caller of callers.values()) await caller.close?.();
  }
  heading(`Whole calls on ${title}, on ${RUNTIME}`);
  printTable([["Call", ...callers.keys(), ...["Lead", "Lead with `prepare`"].slice(0, ours.length)], ...rows]);
}

for (const dialect of reachableDialects()) {
  await inDatabase(dialect, async (address) => {
    const shared = await SHARED[dialect](address);
    await compare(dialect, shared).finally(shared.close);
  });
}
