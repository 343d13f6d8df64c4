/** How each runtime runs its share of the tests. Each file gets a process, so that a crash costs only its own. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Command, ROOT } from "./command.ts";
import type { Runner } from "./counts.ts";
import type { Selection } from "./files.ts";
import { DRIVERS_FOLDER, NODE_FOLDER } from "./tools.ts";

/** One process of a suite. */
export interface Job {
  readonly title: string;
  readonly command: Command;
  readonly cwd?: string;
}

/** What is reported on one line. */
export interface Suite {
  readonly title: string;
  readonly runner: Runner;
  readonly jobs: readonly Job[];
}

const absolute = (file: string): string => join(ROOT, file);

/** The type tests, the examples in doc comments, and the other tests. With `std`, they use the real `@std/assert`. */
export function denoSuites({ tests, typed, sources }: Selection, std: boolean): Suite[] {
  const map = `--import-map=${absolute(`scripts/test/${std ? "std_" : ""}import_map.json`)}`;
  const test: Command = [Deno.execPath(), "test", "--allow-all", "--quiet", map];
  const withDrivers: Command = [...test, "--node-modules-dir=manual"];
  const together = (title: string, files: string[], command: Command, cwd = ROOT): Job[] =>
    files.length ? [{ title, command: [...command, ...files.map(absolute)], cwd }] : [];
  const ofDrivers = (file: string): boolean => file.startsWith("tests/databases/");
  const types = [
    ...together("tests/types", typed.filter((file) => !ofDrivers(file)), test),
    // The drivers' types need @types/node, which Deno looks for only from the folder that it runs in.
    ...together("tests/databases", typed.filter(ofDrivers), withDrivers, DRIVERS_FOLDER),
  ];
  const others = tests.filter((file) => !typed.includes(file));
  return [
    { title: "Types", runner: "deno", jobs: types },
    { title: "Doc comments", runner: "deno", jobs: together("src", sources, [...test, "--doc"]) },
    {
      title: "Deno",
      runner: "deno",
      jobs: others.map((file) => ({ title: file, command: [...withDrivers, "--no-check", file] })),
    },
  ];
}

/** Every test, under `bun test`. */
export function bunSuite({ tests }: Selection, bun: string): Suite {
  // Bun's own limit of five seconds a test is too short for a busy machine.
  const jobs = tests.map((file): Job => ({ title: file, command: [bun, "test", "--timeout=300000", `./${file}`] }));
  return { title: "Bun", runner: "bun", jobs };
}

/** The tests on databases, under Node with better-sqlite3. */
export function nodeSuite({ databases }: Selection, node: string): Suite {
  const hooks = pathToFileURL(join(NODE_FOLDER, "hooks.mjs"));
  const test: Command = [node, `--import=${hooks}`, "--test", "--test-isolation=none", "--test-reporter=spec"];
  return { title: "Node", runner: "node", jobs: databases.map((file) => ({ title: file, command: [...test, file] })) };
}
