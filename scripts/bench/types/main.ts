/** Type-checks the same queries in each library, through its installed declarations. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { asConsumer } from "../support/consumer.ts";
import { duration, heading, judge, printTable, times, whole } from "../support/report.ts";
import { BENCH, run } from "../support/runtimes.ts";
import { interleave, median, QUICK } from "../support/timing.ts";
import { drizzle } from "./drizzle.ts";
import { dynamicSql } from "./dynamic_sql.ts";
import { kysely } from "./kysely.ts";
import { programOf } from "./program.ts";
import type { Spelling } from "./spelling.ts";

const SPELLINGS: Record<string, Spelling> = {
  "Dynamic SQL": dynamicSql,
  Kysely: kysely,
  Drizzle: drizzle,
};
const TABLES = 100, QUERIES = 200;

// With several threads, each would instantiate the same types again.
const TSC = [
  "node",
  join(BENCH, "node_modules/typescript/bin/tsc"),
  ..."--noEmit --strict --skipLibCheck --module nodenext --target es2022 --lib es2022,dom"
    .split(" "),
  ..."--singleThreaded --extendedDiagnostics".split(" "),
];

/** Each measure's name in the compiler's report, and how to write it. */
const MEASURES: Record<string, (value: number) => string> = {
  "Check time": (seconds) => duration(seconds * 1000),
  "Total time": (seconds) => duration(seconds * 1000),
  Instantiations: whole,
};

function figureIn(report: string, measure: string): number {
  const found = new RegExp(`^${measure}: +([\\d.]+)`, "m").exec(report);
  if (!found) {
    throw new Error(`Cannot find "${measure}" in the compiler's report:\n${report}`);
  }
  return +found[1]!;
}

const reports = await asConsumer((folder) => {
  const checker = (name: string, source: string): () => string => {
    writeFileSync(join(folder, name), source);
    return () => run([...TSC, name], "pipe", folder);
  };
  const samplers = Object.values(SPELLINGS).map((spelling, at) => {
    checker(`wrong${at}.ts`, programOf(spelling, 8, 8, true))();
    return checker(`right${at}.ts`, programOf(spelling, TABLES, QUERIES));
  });
  return interleave(samplers, QUICK ? 1 : 5);
});

heading(`Type-checking ${QUERIES} queries over ${TABLES} tables`);
printTable([
  ["Measure", ...Object.keys(SPELLINGS), "Share of the best rival's"],
  ...Object.entries(MEASURES).map(([measure, write]) => {
    const medians = reports.map((each) => median(each.map((report) => figureIn(report, measure))));
    const [ours = NaN, ...rivals] = medians, share = ours / Math.min(...rivals);
    judge(`Type-checking is cheaper than every rival's: ${measure}`, share < 1);
    return [measure, ...medians.map(write), times(share)];
  }),
]);
