/** Times the conditions on a bare `timestamp()` in SQLite, which match every spelling, against one bare comparison. */
import { deepStrictEqual } from "node:assert";
import { DatabaseSync } from "node:sqlite";
import * as lib from "../../../mod.ts";
import { duration, heading, judge, note, printTable, whole } from "../support/report.ts";
import { type Lap, now, prepareRace, QUICK } from "../support/timing.ts";

const { database, integer, isBetween, isEqualTo, isGreaterThan, isLessThan, select, table, text, timestamp } = lib;

const ROWS = QUICK ? 50_000 : 500_000, LIMIT = 20, FIRST_SECOND = Date.UTC(2024, 0, 1) / 1000;

const event = table("event", { id: integer(), at: timestamp(), spelled: text("at") });
const events = select(event.id).from(event);

/** For a column and two of its values, five minutes apart: each query. */
function queriesOn<T>(at: lib.SqlColumn<T>, from: T, to: T): Record<string, lib.Select> {
  const where = (condition: unknown) => events.where(at, condition as lib.Condition<T>);
  return {
    "Equal": where(isEqualTo(from as Date)),
    "After, ascending": where(isGreaterThan(from as Date)).orderBy(at).limit(LIMIT),
    "Before, descending": where(isLessThan(from as Date)).orderBy(at.descending()).limit(LIMIT),
    "Within five minutes": where(isBetween(from as Date).and(to as Date)).orderBy(at).limit(LIMIT),
  };
}

/** The cells of one column of the table: rows that are `step` seconds apart, with `separator` before the clock. */
async function measure(step: number, separator: string): Promise<string[]> {
  const handle = new DatabaseSync(":memory:"), db = database(lib.sqliteDriver(handle));
  handle.exec(`create table event (id integer primary key, at datetime);
    with recursive n(i) as (select 0 union all select i + 1 from n where i < ${ROWS - 1})
    insert into event select i, strftime('%Y-%m-%d${separator}%H:%M:%S', ${FIRST_SECOND} + i * ${step}, 'unixepoch') from n;
    create index event_at on event (at)`);
  // At noon, half of the day's rows lie on either side.
  const from = new Date((FIRST_SECOND + Math.floor(ROWS * step / 2 / 86_400) * 86_400 + 43_200) * 1000);
  const to = new Date(+from + 300_000), spell = (date: Date) => date.toISOString().slice(0, 19).replace("T", separator);
  const bare = queriesOn<string>(event.spelled, spell(from), spell(to)), cells = [];
  const lapOf = (query: lib.Select): Lap => async (calls) => {
    const start = now();
    for (let call = 0; call < calls; call++) await db.selectMany(query);
    return now() - start;
  };
  for (const [name, query] of Object.entries(queriesOn<Date>(event.at, from, to))) {
    deepStrictEqual(await db.selectMany(query), await db.selectMany(bare[name]!));
    const [ours, plain] = await (await prepareRace([lapOf(query), lapOf(bare[name]!)], 40, 1, 9))();
    judge(`${name}, a row each ${step} s with "${separator}", takes under a millisecond`, ours! < 1);
    cells.push(`${duration(ours!)} (${duration(plain!)})`);
  }
  handle.close();
  return cells;
}

const columns = [await measure(60, " "), await measure(60, "T"), await measure(1, " "), await measure(1, "T")];
heading("Times on SQLite");
printTable([
  ["Query", "A row a minute, space", "A row a minute, T", "A row a second, space", "A row a second, T"],
  ...Object.keys(queriesOn(event.at, new Date(), new Date())).map((
    name,
    at,
  ) => [name, ...columns.map((cells) => cells[at]!)]),
]);
note(`${whole(ROWS)} indexed rows, and a limit of ${LIMIT}. In parentheses, the same on a column declared \`text()\`.`);
