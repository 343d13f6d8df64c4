import { assertEquals, assertLessOrEqual, assertMatch, assertNotMatch } from "@std/assert";
import { integer, isEqualTo, lower, pageAfter, readPages, select, sql, table, text } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEachDatabase } = databaseSuite();

const ROWS = 30_000, SIZE = 10;

const job = table("job", {
  id: integer().primaryKey(),
  team: integer(),
  state: integer(),
  due: integer().nullable(),
  name: text().nullable(),
});
const team = table("team", { id: integer().primaryKey() });
const jobs = select(job.id, job.name).from(job);

/** `state` has three values. `due` is null in the first third of the rows, as in a column that was added later. */
async function makeJobs({ run, pick }, ...indexes) {
  const numbers = pick({
    postgres: `generate_series(1, ${ROWS}) as numbers (n)`,
    mysql: `(select seq as n from seq_1_to_${ROWS}) as numbers`,
    sqlite: `(with recursive up (n) as (select 1 union all select n + 1 from up where n < ${ROWS}) select n from up)`,
  });
  await run(
    "create table team (id integer primary key)",
    "insert into team values (0), (1)",
    "create table job (id integer primary key, team integer not null, state integer not null, due integer, name {text})",
    `insert into job select n, n % 2, n % 3, case when n > ${ROWS / 3} then n * 7919 % 5003 end,
      case when n % 4 > 0 then cast(n as char(9)) end from ${numbers}`,
    ...indexes.map((columns, i) => `create index by_order_${i} on job (${columns})`),
    pick({ postgres: "analyze", mysql: "analyze table job, team", sqlite: "analyze" }),
  );
}

/** For each database, a check that a statement reads little more than the rows that it gives. */
const ASSERT_SEEKS = {
  async postgres(ask, text, values) {
    const [[json]] = await ask(`explain (analyze, buffers, format json) ${text}`, values, ["text"]);
    const { Plan: plan } = JSON.parse(json)[0];
    // The index alone has more blocks than this in a third of it.
    assertLessOrEqual(plan["Shared Hit Blocks"] + plan["Shared Read Blocks"], SIZE + 14, json);
  },
  async mysql(ask, text, values) {
    const examined = async () => {
      const counts = await ask("show session status where variable_name rlike '^Handler_(read|icp_attempts)'");
      return counts.reduce((sum, [, count]) => sum + Number(count), 0);
    };
    const before = await examined();
    await ask(text, values);
    assertLessOrEqual(await examined() - before, 100, text);
  },
  async sqlite(ask, text, values) {
    const plan = (await ask(`explain query plan ${text}`, values)).map((row) => row.at(-1)).join("\n");
    assertNotMatch(plan, /TEMP B-TREE/, text + plan);
    // The index takes each test of a key, so none is left to pass over rows.
    const tests = text.match(/"job"\."\w+"\)* (?:[<>=] \?|is )/g) ?? [];
    assertMatch(plan, /job USING (COVERING )?INDEX by_order/, text + plan);
    assertEquals(plan.match(/[<>=]\?/g)?.length ?? 0, tests.length, text + plan);
  },
};

/** Checks the rows, and the cost, of pages at the start, at the end and around each change of the first key. */
async function assertSeeks(
  { connect, dialect },
  query,
  depths = [3_000, 9_995, 14_000, 19_995, 23_000, 28_800, ROWS - 400, ROWS - 5],
) {
  const events = [], { db, driver, close } = await connect({ poolSize: 1, onQuery: (event) => events.push(event) });
  const whole = await db.selectMany(query.orderBy(job.id)), statements = [];
  for (const depth of [0, ...depths]) {
    const after = depth ? (await pageAfter(db, query, { size: depth })).next : undefined;
    events.length = 0;
    assertEquals((await pageAfter(db, query, { size: SIZE, after })).rows, whole.slice(depth, depth + SIZE));
    statements.push(...events);
  }
  const connection = await driver.connect(true);
  const ask = async (sql, values = [], kinds) => (await connection.query({ sql, values, kinds })).rows;
  try {
    for (const { sql, values } of statements) await ASSERT_SEEKS[dialect](ask, sql, values);
  } finally {
    connection.release?.(false);
    await close();
  }
}

onEachDatabase("a deep page seeks by a first key that has few values", async (context) => {
  await makeJobs(context, "state, id");
  await assertSeeks(context, jobs.orderBy(job.state));
  await assertSeeks(context, jobs.orderBy(job.state.descending(), job.id.descending()));
  await assertSeeks(context, jobs.orderBy(job.state.nullsLast()));
});

onEachDatabase("a deep page seeks by keys of mixed direction", async (context) => {
  await makeJobs(context, "state desc, id", "due desc, id");
  await assertSeeks(context, jobs.orderBy(job.state.descending()));
  await assertSeeks(context, jobs.orderBy(job.due.descending()));
});

onEachDatabase("a deep page seeks by a nullable key, wherever its nulls go", async (context) => {
  // Only PostgreSQL's indexes say where nulls go.
  await makeJobs(context, "due, id", ...context.dialect === "postgres" ? ["due nulls first, id"] : []);
  for (const placed of [(key) => key, (key) => key.nullsFirst(), (key) => key.nullsLast()]) {
    await assertSeeks(context, jobs.orderBy(placed(job.due)));
    await assertSeeks(context, jobs.orderBy(placed(job.due.descending()), job.id.descending()));
  }
});

onEachDatabase("a deep page seeks by three keys, and after a filter that the index starts with", async (context) => {
  await makeJobs(context, "team, due, id");
  await assertSeeks(context, jobs.orderBy(job.team, job.due), [4_995, 9_995, 14_995, 28_800]);
  // Where a filter matches so large a share of the table, MariaDB seeks by the filter alone.
  if (context.dialect === "mysql") return;
  await assertSeeks(context, jobs.where(job.team, isEqualTo(1)).orderBy(job.due.nullsLast()), [9_995, 14_000]);
});

onEachDatabase("a deep page seeks by an index on an expression", async (context) => {
  await makeJobs(context, "lower(name), id");
  await assertSeeks(context, jobs.orderBy(lower(job.name)), [14_000, 22_495, 28_800]);
}, ({ dialect }) => dialect === "postgres");

onEachDatabase("a deep page of a join seeks in the table that it is sorted by", async (context) => {
  await makeJobs(context, "state, id");
  const events = [], { db } = await context.connect({ onQuery: (event) => events.push(event) });
  const query = jobs.leftJoin(team).on(team.id, isEqualTo(job.team)).orderBy(job.state);
  const { next: after } = await pageAfter(db, query, { size: 28_800 });
  assertEquals((await pageAfter(db, query, { size: 2, after })).rows.map((row) => row.id), [26_402, 26_405]);

  const { sql: text, values } = events.at(-1), connection = await context.driver.connect(false);
  const explain = context.pick({ postgres: "explain ", sqlite: "explain query plan " });
  const plan = `${(await connection.query({ sql: explain + text, values })).rows}`;
  connection.release?.(false);
  assertMatch(plan, context.pick({ postgres: /Index Cond: .*ROW\(state, id\) >=/, sqlite: /\(state=\? AND id>\?\)/ }));
}, ({ dialect }) => dialect !== "mysql");

onEachDatabase("readPages reads a page in one statement, except where a range ends", async (context) => {
  await makeJobs(context, "due, id");
  const events = [], { db } = await context.connect({ onQuery: (event) => events.push(event) });
  const statementsFor = async (query) => {
    const ids = [];
    events.length = 0;
    for await (const page of readPages(db, query, { size: 3000 })) ids.push(...page.map((row) => row.id));
    assertEquals([ids.length, new Set(ids).size], [ROWS, ROWS]);
    return events.length;
  };
  assertEquals(await statementsFor(jobs), 10);
  // SQLite reads the rows that tie with the position apart from those after it.
  assertEquals(await statementsFor(jobs.orderBy(job.due.nullsLast())), context.dialect === "sqlite" ? 17 : 11);
  // No index holds this key, so a second statement would sort all the rows again.
  assertEquals(await statementsFor(jobs.orderBy(sql`${job.due} % ${7}`.typedAs(job.due).descending())), 10);
});
