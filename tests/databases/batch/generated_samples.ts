/** A table whose declaration changes when it is generated again, and selects over it. Stored cursors belong to these. */

const uuidOf = (n) => `00000000-0000-1000-8000-00000000000${n}`;

/** For each column: its type and its values in rows 1 to 4, on each database that has it. They rise with the id. */
const COLUMNS = {
  postgres: {
    code: ["uuid", [1, 1, 2, 3].map(uuidOf)],
    grade: ["grade", ["low", "low", "high", "high"]],
    padded: ["char(3)", ["a", "a", "a b", "b"]],
    at: ["timestamp(3)", ["01.125", "01.125", "01.126", "02"].map((seconds) => `2024-03-01 10:00:${seconds}`)],
    instant: ["timestamptz", ["01.000001", "01.000001", "01.000002", "02"].map((s) => `2024-03-01 10:00:${s}+00`)],
    host: ["inet", ["9.0.0.1", "9.0.0.1", "10.0.0.1", "10.0.0.2"]],
    sizes: ["integer[]", ["{9}", "{9}", "{9,1}", "{10}"]],
  },
  mysql: {
    code: ["uuid", [1, 1, 2, 3].map(uuidOf)],
    grade: ["enum('low', 'high')", ["low", "low", "high", "high"]],
    at: ["datetime(3)", ["01.125", "01.125", "01.126", "02"].map((seconds) => `2024-03-01 10:00:${seconds}`)],
    done: ["bit(1)", [false, false, true, true]],
    clock: ["time", ["09:00", "09:00", "10:00", "11:00"]],
  },
  sqlite: {
    at: ["datetime", ["01.125", "01.125", "01.126", "02.000"].map((seconds) => `2024-03-01T10:00:${seconds}Z`)],
    instant: ["datetime", ["01.000001", "01.000001", "01.000002", "02.000000"].map((s) => `2024-03-01 10:00:${s}`)],
    epoch: ["datetime", [1709287200000, 1709287200000, 1709287200001, 1709287201000]],
    zoned: ["datetime", ["01", "01", "02", "03"].map((seconds) => `2024-03-01 12:00:${seconds}+02:00`)],
    done: ["boolean", ["f", "f", "t", "t"]],
  },
};

export async function makeEvents({ run, dialect }) {
  const columns = Object.entries(COLUMNS[dialect]);
  const literal = (value) => typeof value === "string" ? `'${value}'` : value;
  if (dialect === "postgres") {
    await run("create type grade as enum ('low', 'high')");
  }
  await run(
    `create table event (id integer primary key, ${columns.map(([name, [type]]) => `${name} ${type} not null`)})`,
    `insert into event values ${
      [0, 1, 2, 3].map((at) => `(${at + 1}, ${columns.map(([, [, all]]) => literal(all[at]))})`)
    }`,
  );
}

/** Selects that each give the ids in order. `q` is the library, and `event` the table as it generates it. */
export function samplesOf(q, event, dialect) {
  const ids = q.select(event.id).from(event);
  const sorted = Object.keys(COLUMNS[dialect]).map((name) => [name, ids.orderBy(event[name])]);
  const since = (key) => ids.where(event[key], q.isGreaterThan(new Date("2000-01-01T00:00:00.001Z")));
  const filtered = dialect === "sqlite"
    ? since("at").or(event.epoch, q.isIn(new Date(0))).or(event.done, q.isEqualTo(true)).or(event.done, q.isFalse())
    : since("at").and(event.grade, q.isIn("low", "high")).and(event.code, q.isNotEqualTo(uuidOf(9)));
  return { ...Object.fromEntries(sorted), filtered };
}
