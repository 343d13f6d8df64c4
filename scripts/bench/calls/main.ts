/** Times whole calls on better-sqlite3 and on pg. `sqlite` or `postgres` as an argument runs that one alone. */
import { deepStrictEqual } from "node:assert";
import process from "node:process";
import { Pool } from "pg";
import { listOf, type Person, personWith } from "../support/people.ts";
import { atLeast, atMost, duration, heading, note, printTable, times, whole } from "../support/report.ts";
import { RUNTIME } from "../support/runtimes.ts";
import { inDatabase, versionOf, whySkipped } from "../support/scratch.ts";
import { type Lap, prepareRace, QUICK } from "../support/timing.ts";
import { bare } from "./bare.ts";
import type { Caller, Callers } from "./caller.ts";
import { drizzle } from "./drizzle.ts";
import { dynamicSql } from "./dynamic_sql.ts";
import { knex } from "./knex.ts";
import { kysely } from "./kysely.ts";

const LIBRARIES: Record<string, Callers> = {
  "Dynamic SQL": dynamicSql,
  Kysely: kysely,
  Drizzle: drizzle,
  Knex: knex,
  "Bare driver": bare,
};

const ROWS = QUICK ? 2000 : 10_000;
const CROWDS = listOf(2, (crowd) => listOf(ROWS, (at) => personWith(crowd * ROWS + at)));
const PEOPLE = CROWDS[0]!;

const CREATE = `create table if not exists person (age integer not null, city text not null, email text not null,
  id integer primary key, name text not null, score double precision not null)`;

/** Checks that the caller reads back what it inserts, and leaves the table full. */
async function checkRows(caller: Caller, empty: string): Promise<void> {
  await caller.run(CREATE);
  await caller.run(empty);
  await caller.insert(PEOPLE);
  await caller.run("analyze person");
  deepStrictEqual(
    (await caller.read(40) as Person[]).map((row) => ({ ...row })),
    PEOPLE.filter(({ age }) => age >= 40),
  );
  const { id, name, email } = personWith(77);
  deepStrictEqual({ ...await caller.lookUp(id) as object }, { id, name, email });
}

/** Times `call`, which gives a row, and is told how many calls came before so that it can vary its input. */
function readingLap(call: (turn: number) => unknown, rowOf: (result: unknown) => unknown): Lap {
  let turn = 0;
  return async (calls) => {
    const start = performance.now();
    for (const end = turn + calls; turn < end; turn++) {
      const { email } = rowOf(await call(turn)) as Person;
      if (!email.charCodeAt(email.length >> 1)) {
        throw new Error("Cannot time a call: its row is empty");
      }
    }
    return performance.now() - start;
  };
}

function insertingLap(caller: Caller, empty: string): Lap {
  let turn = 0;
  return async (calls) => {
    let spent = 0;
    for (const end = turn + calls; turn < end; turn++) {
      await caller.run(empty);
      const start = performance.now();
      await caller.insert(CROWDS[turn % CROWDS.length]!);
      spent += performance.now() - start;
    }
    return spent;
  };
}

async function compare(title: string, open: (callers: Callers) => Caller, empty: string): Promise<void> {
  const laps: Record<string, (caller: Caller) => Lap> = {
    "Key look-up": (caller) => readingLap((turn) => caller.lookUp(turn * 7919 % ROWS), (row) => row),
    // Nobody is under 18, so every bound gives all the rows.
    [`Read ${whole(ROWS)}`]: (caller) =>
      readingLap((turn) => caller.read(turn % 18), (rows) => (rows as Person[])[ROWS - 1]),
    [`Insert ${whole(ROWS)}`]: (caller) => insertingLap(caller, empty),
  };
  const callers = Object.values(LIBRARIES).map(open), rows: string[][] = [];
  try {
    for (const caller of callers) await checkRows(caller, empty);
    for (const [name, lapOf] of Object.entries(laps)) {
      // The driver is most of a read, so the contenders are close, and it takes more rounds to tell them apart.
      const race = await prepareRace(callers.map(lapOf), 800, 1, name.startsWith("Insert") ? 25 : 201),
        medians = await race();
      const [ours = NaN, ...rivals] = medians, cost = ours / rivals.pop()!, lead = Math.min(...rivals) / ours;
      const aim = `${times(cost)} bare, ${atMost(cost, 1.1)}`;
      rows.push([name, ...medians.map(duration), times(lead), atLeast(lead, 1), aim]);
    }
  } finally {
    for (const caller of callers) await caller.close?.();
  }
  heading(`Whole calls on ${title}, on ${RUNTIME}`);
  printTable([["Call", ...Object.keys(LIBRARIES), "Lead", "Target", "Aim"], ...rows]);
}

if (!process.argv.includes("postgres")) {
  await compare("SQLite through better-sqlite3", (callers) => callers.sqlite(), "delete from person");
}

if (whySkipped("postgres")) {
  note(`Whole calls on PostgreSQL were skipped: ${whySkipped("postgres")}.`);
} else if (!process.argv.includes("sqlite")) {
  await inDatabase("postgres", async (address) => {
    // Waiting for the disk would add the same noise to every contender.
    const url = new URL(address);
    url.searchParams.set("options", "-c synchronous_commit=off");
    const title = `${await versionOf("postgres", address)} through pg`;
    // With a server process each, whoever's happened to run on the better core would win.
    const pool = new Pool({ connectionString: url.href });
    await compare(title, (callers) => callers.postgres(pool), "truncate person").finally(() => pool.end());
  });
}
