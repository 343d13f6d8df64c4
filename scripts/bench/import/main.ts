/** Times the import of each installed package, in a new Node process every time. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { asConsumer } from "../support/consumer.ts";
import { duration, heading, judge, printTable, times } from "../support/report.ts";
import { run } from "../support/runtimes.ts";
import { interleave, median, QUICK } from "../support/timing.ts";

/** The least that each library needs to write a select for PostgreSQL. None of them loads a driver. */
const IMPORTS: Record<string, string> = {
  "Dynamic SQL": `export { select } from "@dynamic-sql/core";`,
  Kysely: `export { Kysely } from "kysely";`,
  Drizzle: `export { eq } from "drizzle-orm"; export { pgTable } from "drizzle-orm/pg-core";`,
  Knex: `export { default } from "knex";`,
};

const TIMER = `const start = performance.now();
await import(process.argv[2]);
console.log(performance.now() - start);`;

const medians = await asConsumer(async (folder) => {
  writeFileSync(join(folder, "timer.js"), TIMER);
  const samplers = Object.values(IMPORTS).map((source, at) => {
    writeFileSync(join(folder, `${at}.js`), source);
    return () => +run(["node", "timer.js", `./${at}.js`], "pipe", folder);
  });
  // The first round fills the file cache.
  await interleave(samplers, 1);
  return (await interleave(samplers, QUICK ? 3 : 9)).map(median);
});

const [ours = NaN, ...rivals] = medians, share = ours / Math.min(...rivals);
heading(`Import time on Node ${run(["node", "--print", "process.versions.node"]).trim()}`);
printTable([[...Object.keys(IMPORTS), "Share of the fastest rival's"], [...medians.map(duration), times(share)]]);
judge("An import takes at most half the time of the fastest rival's", share <= 0.5);
