/** Copies a table at two sizes on each database. Dialects named as arguments are run alone. */
import { deepStrictEqual } from "node:assert";
import process from "node:process";
import { duration, heading, judge, megabytes, printTable, times, whole } from "../support/report.ts";
import { deno, run } from "../support/runtimes.ts";
import { ask, type Dialect, inDatabase, numbersBelow, reachableDialects, versionOf } from "../support/scratch.ts";
import { QUICK } from "../support/timing.ts";
import type { Outcome } from "./job.ts";

const LARGE = QUICK ? 100_000 : 1_000_000, SMALL = LARGE / 10;

/** For each database: its driver, its timestamp type, and the timestamp `n` seconds into 2024. */
const DATABASES: Record<Dialect, [driver: string, type: string, moment: string]> = {
  sqlite: ["node:sqlite", "text", "datetime('2024-01-01', n || ' seconds')"],
  postgres: ["pg", "timestamp", "timestamp '2024-01-01' + n * interval '1 second'"],
  mysql: ["mysql2", "datetime", "timestamp '2024-01-01 00:00:00' + interval n second"],
};

/** The statements that make both tables and fill the source. Its amounts are beyond 2^53, so that rounding would show. */
function setUp(dialect: Dialect): string[] {
  const [, type, moment] = DATABASES[dialect];
  const columns = `id integer primary key, name varchar(40) not null, note varchar(80), amount bigint not null,
    active boolean not null, created ${type} not null`;
  return [
    `create table source (${columns})`,
    `create table target (${columns})`,
    `insert into source
      select n, concat('Person ', n), case when n % 5 > 0 then concat('A note of ordinary length on row ', n) end,
        9007199254740993 + n, n % 3 = 0, ${moment}
      from (${numbersBelow(LARGE)}) numbers order by n`,
  ];
}

const COUNT_SAME = `select count(*) from source s join target t on t.id = s.id
  where t.name = s.name and (t.note = s.note or t.note is null and s.note is null)
    and t.amount = s.amount and t.active = s.active and t.created = s.created`;

/** Copies in a new process, and has the database itself compare the rows. */
async function copy(dialect: Dialect, address: string, rows: number): Promise<Outcome> {
  await ask(dialect, address, dialect === "sqlite" ? "delete from target" : "truncate table target");
  // An argument would show the address's password in the list of processes.
  process.env.COPY_ADDRESS = address;
  const outcome: Outcome = JSON.parse(run([...deno("--max-heap-size=128"), "copy/job.ts", dialect, `${rows}`]));
  const stored = +await ask(dialect, address, "select count(*) from target");
  const same = +await ask(dialect, address, COUNT_SAME);
  deepStrictEqual({ written: outcome.written, stored, same }, { written: rows, stored: rows, same: rows });
  return outcome;
}

function cells({ written, ms, heap, resident }: Outcome): string[] {
  return [whole(written), duration(ms), megabytes(heap), megabytes(resident)];
}

const rows: string[][] = [];

for (const dialect of reachableDialects()) {
  await inDatabase(dialect, async (address) => {
    await ask(dialect, address, ...setUp(dialect));
    const small = await copy(dialect, address, SMALL), large = await copy(dialect, address, LARGE);
    const title = `${await versionOf(dialect, address)}, ${DATABASES[dialect][0]}`;
    const growth = large.resident / small.resident;
    rows.push([title, ...cells(small)], ["", ...cells(large), times(growth)]);
    judge(`A copy of ten times the rows on ${dialect} takes at most 1.25× the memory`, growth <= 1.25);
  });
}

heading("Copying under a 128 MB heap");
printTable([["Database", "Rows", "Time", "Peak heap", "Peak resident", "Growth"], ...rows]);
