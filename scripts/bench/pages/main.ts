/** Times the first page and a deep one of a large table, and SQLite's look-ups by time. Named dialects run alone. */
import { deepStrictEqual, strictEqual } from "node:assert";
import {
  type Database,
  integer,
  isEqualTo,
  isGreaterThanOrEqualTo,
  pageAfter,
  select,
  type SortKey,
  sql,
  table,
  text,
  timestamp,
} from "../../../mod.ts";
import { listOf } from "../support/people.ts";
import { duration, heading, judge, printTable, whole } from "../support/report.ts";
import { connect, type Dialect, inDatabase, numbersBelow, reachableDialects, versionOf } from "../support/scratch.ts";
import { type Lap, prepareRace, QUICK } from "../support/timing.ts";

const ROWS = QUICK ? 50_000 : 500_000, DEPTH = ROWS * 0.96, SIZE = 20;

const job = table("job", {
  id: integer().primaryKey(),
  name: text(),
  state: integer(),
  due: integer().nullable(),
  /** Only SQLite's table has it. */
  created: timestamp(),
});
const ids = select(job.id).from(job), jobs = select(job.id, job.name).from(job);

/** Each order has an index that matches it. */
const ORDERS: Record<string, SortKey[]> = {
  "Primary key": [],
  "A key with three values": [job.state],
  "The same, descending": [job.state.descending()],
  "A nullable key": [job.due],
  "The same, with `nullsLast()`": [job.due.nullsLast()],
};

async function run(db: Database, ...statements: string[]): Promise<void> {
  for (const statement of statements) await db.execute(sql.raw(statement));
}

function makeJobs(db: Database, dialect: Dialect): Promise<void> {
  return run(
    db,
    "create table job (id integer primary key, name varchar(20) not null, state integer not null, due integer)",
    `insert into job select n, concat('Job ', n), n % 3, case when n % 50 > 0 then n * 797 % 100003 end
      from (${numbersBelow(ROWS)}) numbers order by n`,
    "create index job_by_state on job (state, id)",
    "create index job_by_state_descending on job (state desc, id)",
    "create index job_by_due on job (due, id)",
    dialect === "mysql" ? "analyze table job" : "analyze job",
  );
}

function lapOf(call: (turn: number) => Promise<unknown>): Lap {
  let turn = 0;
  return async (calls) => {
    const start = performance.now();
    for (const end = turn + calls; turn < end; turn++) await call(turn);
    return performance.now() - start;
  };
}

/** Gives the times of the first page and of the deep one, once that has been checked against an offset. */
async function timePages(db: Database, order: SortKey[]): Promise<number[]> {
  const query = jobs.orderBy(...order), { next } = await pageAfter(db, query, { size: DEPTH });
  const page = (after: string | undefined) => pageAfter(db, query, { size: SIZE, after });
  deepStrictEqual((await page(next)).rows, await db.selectMany(query.orderBy(job.id).limit(SIZE).offset(DEPTH)));
  return (await prepareRace([lapOf(() => page(undefined)), lapOf(() => page(next))], 100, 1, 11))();
}

/** Times look-ups by a bare `timestamp()`, over times that are stored in two spellings. */
async function timeTimestamps(db: Database): Promise<string[][]> {
  await run(
    db,
    "alter table job add column created datetime",
    `update job set created = strftime(iif(id % 2, '%Y-%m-%dT%H:%M:%fZ', '%Y-%m-%d %H:%M:%S'), '2024-01-01', id || ' minutes')`,
    "create index job_by_created on job (created)",
    "analyze job",
  );
  const idAt = (turn: number): number => turn * 7919 % (ROWS - 2000);
  const timeAt = (turn: number): Date => new Date(Date.UTC(2024, 0, 1, 0, idAt(turn)));
  const equal = (turn: number) => db.selectMany(ids.where(job.created, isEqualTo(timeAt(turn))));
  const from = (turn: number) =>
    db.selectMany(ids.where(job.created, isGreaterThanOrEqualTo(timeAt(turn))).orderBy(job.created).limit(SIZE));
  for (const turn of listOf(10, (at) => at)) {
    deepStrictEqual(await equal(turn), [{ id: idAt(turn) }]);
    strictEqual((await from(turn)).filter(({ id }) => id >= idAt(turn)).length, SIZE);
  }
  const medians = await (await prepareRace([lapOf(equal), lapOf(from)], 100, 1, 11))();
  judge("A look-up by time on SQLite takes under 1 ms", Math.max(...medians) < 1);
  return [["`isEqualTo`", `\`isGreaterThanOrEqualTo\`, in order, with a limit of ${SIZE}`], medians.map(duration)];
}

const header = ["Order"], rows = Object.keys(ORDERS).map((title) => [title]);
let timestamps: string[][] | undefined;

for (const dialect of reachableDialects()) {
  await inDatabase(dialect, async (address) => {
    const { db, close } = await connect(dialect, address);
    try {
      await makeJobs(db, dialect);
      header.push(`${await versionOf(dialect, address)}: first`, "deep");
      for (const [at, [title, order]] of Object.entries(ORDERS).entries()) {
        const [first = NaN, deep = NaN] = await timePages(db, order);
        rows[at]!.push(duration(first), duration(deep));
        judge(
          `${title} on ${dialect}: a deep page is within 3× of the first, or under 2 ms`,
          deep < Math.max(3 * first, 2),
        );
      }
      if (dialect === "sqlite") timestamps = await timeTimestamps(db);
    } finally {
      await close();
    }
  });
}

heading(`Pages of ${SIZE}: the first, and the one after row ${whole(DEPTH)} of ${whole(ROWS)}`);
printTable([header, ...rows]);
if (timestamps) {
  heading(`Look-ups by time in ${whole(ROWS)} rows on SQLite`);
  printTable(timestamps);
}
