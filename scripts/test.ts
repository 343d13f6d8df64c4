/** Runs the tests under Deno, Bun and Node, and installs what they need. See `deno task test --help`. */
import { availableParallelism } from "node:os";
import { run } from "./test/command.ts";
import { type Counts, countsOf, total } from "./test/counts.ts";
import { manifestFolders, selectFiles, type Selection } from "./test/files.ts";
import { pool } from "./test/pool.ts";
import { bunSuite, denoSuites, nodeFiles, nodeSuite, type Suite } from "./test/suites.ts";
import { buildBetterSqlite, findBun, findNode, install, NODE_VERSION, PROGRAMS } from "./test/tools.ts";

const USAGE = `Usage: deno task test [--deno] [--bun] [--node] [--std] [paths...]

Runs the tests under the given files and folders (by default all), and for paths in src/ the examples in doc comments.

  --deno, --bun, --node  only under these runtimes
  --std                  only under Deno, with the real @std/assert from JSR

PG_URL and MYSQL_URL name servers on which the tests may create databases. The tests of a server that is not named, and
those that need a Chromium or a pgbouncer that is not installed, are skipped. With CI set, they fail instead.`;

const RUNTIMES = ["--deno", "--bun", "--node"];
const SERVERS = { PG_URL: "a PostgreSQL server", MYSQL_URL: "a MySQL server" };
const ONE_FAILURE: Counts = { passed: 0, failed: 1, skipped: 0 };

/** A date that passes through local time goes unnoticed in UTC. */
const env: Record<string, string> = { TZ: "America/New_York" };
// One more than there are cores, since a test on a server spends much of its time waiting. More would exhaust the
// connections that a server allows by default.
const inTurn = pool(Math.min(availableParallelism() + 1, 6));

async function runSuite({ title, runner, jobs }: Suite): Promise<Counts> {
  const counts = total(
    await Promise.all(jobs.map((job) =>
      inTurn(async () => {
        const outcome = await run(job.command, { ...job, env }), counts = countsOf(runner, outcome);
        if (counts.failed) console.log(`\n===== FAILED (${title}): ${job.title} =====\n${outcome.output}`);
        return counts;
      })
    )),
  );
  const skipped = counts.skipped ? `, ${counts.skipped} skipped` : "";
  if (jobs.length) console.log(`${title.padEnd(13)}| ${counts.passed} passed, ${counts.failed} failed${skipped}`);
  return counts;
}

/** Says that some tests cannot run, which in CI is a failure. */
function lacking(what: string, reason: string): Counts {
  const fails = Boolean(Deno.env.get("CI"));
  console.log(`${fails ? "FAILED: CI may not skip" : "Skipped"} the tests on ${what}: ${reason}`);
  return fails ? ONE_FAILURE : total([]);
}

async function runOnNode(files: Selection): Promise<Counts> {
  let node: string;
  try {
    node = await inTurn(() => findNode(NODE_VERSION));
    await buildBetterSqlite(node);
  } catch (error) {
    const { message } = error as Error, reason = Deno.env.get("CI") ? message : message.split(/:?\n/)[0]!;
    return lacking("Node with better-sqlite3", reason);
  }
  return runSuite(nodeSuite(files, node));
}

async function main(args: string[]): Promise<Counts> {
  const flags = args.filter((arg) => arg.startsWith("-")), paths = args.filter((arg) => !flags.includes(arg));
  const unknown = flags.find((flag) => flag !== "--std" && !RUNTIMES.includes(flag));
  if (unknown) throw new Error(`Cannot use the option ${unknown}\n\n${USAGE}`);
  const std = flags.includes("--std"), runtimes = std ? ["--deno"] : flags.length ? flags : RUNTIMES;
  const files = selectFiles(paths.length ? paths : ["mod.ts", "src", "tests"]);

  const [{ bun, path }] = await Promise.all([findBun(), ...manifestFolders().map(install)]);
  env.PATH = path;

  // Node comes first, so that its driver is compiled while the others run.
  const counts = await Promise.all([
    ...runtimes.includes("--node") && nodeFiles(files).length ? [runOnNode(files)] : [],
    ...runtimes.includes("--deno") ? denoSuites(files, std).map(runSuite) : [],
    ...runtimes.includes("--bun") ? [runSuite(bunSuite(files, bun))] : [],
  ]);
  for (const [variable, server] of Object.entries(SERVERS)) {
    if (files.databases.length && !Deno.env.get(variable)) counts.push(lacking(server, `${variable} is not set`));
  }
  for (const { name, tests, found } of PROGRAMS) {
    if (files.tests.some((file) => tests.test(file)) && !found()) counts.push(lacking(name, "it is not installed"));
  }
  const all = total(counts);
  if (!all.passed && !all.failed) throw new Error("Cannot pass: no test ran");
  return all;
}

if (Deno.args.includes("--help")) {
  console.log(USAGE);
} else {
  const { passed, failed } = await main(Deno.args).catch((error: Error) => {
    console.log(error.message);
    return ONE_FAILURE;
  });
  console.log(`${passed} passed, ${failed} failed`);
  Deno.exit(failed ? 1 : 0);
}
