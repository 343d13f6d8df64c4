/** How each runtime runs its share of the tests. Each file gets a process, so that a crash costs only its own. */
import { join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type Command, ROOT } from "./command.ts";
import type { Runner } from "./counts.ts";
import { manifestFolders, type Selection } from "./files.ts";
import { NODE_FOLDER } from "./tools.ts";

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

/** These drive workerd or a browser, with tools that are made for Node. */
const isOfPlatform = (file: string): boolean => file.startsWith("tests/platforms/");

/** The type tests, the examples in doc comments, and the other tests. With `std`, they use the real `@std/assert`. */
export function denoSuites({ tests, typed, sources }: Selection, std: boolean): Suite[] {
  const map = `--import-map=${absolute(`scripts/test/${std ? "std_" : ""}import_map.json`)}`;
  const test: Command = [Deno.execPath(), "test", "--allow-all", "--quiet", map];
  const withDrivers: Command = [...test, "--node-modules-dir=manual"];
  const together = (title: string, files: string[], command: Command, cwd = ROOT): Job[] =>
    files.length ? [{ title, command: [...command, ...files.map(absolute)], cwd }] : [];
  const typedIn = (folder: string): string[] => typed.filter((file) => absolute(file).startsWith(folder + sep));
  const types = [
    ...together("tests/types", typedIn(absolute("tests/types")), test),
    // The types of packages need @types/node, which Deno looks for only from the folder that it runs in.
    ...manifestFolders().flatMap((folder) => together(relative(ROOT, folder), typedIn(folder), withDrivers, folder)),
  ];
  const others = tests.filter((file) => !typed.includes(file) && !isOfPlatform(file));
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

/** Every test but those of platforms, under `bun test`. */
export function bunSuite({ tests }: Selection, bun: string): Suite {
  // Bun's own limit of five seconds a test is too short for a busy machine.
  const jobs = tests.filter((file) => !isOfPlatform(file)).map((file): Job => ({
    title: file,
    command: [bun, "test", "--timeout=300000", `./${file}`],
  }));
  return { title: "Bun", runner: "bun", jobs };
}

/** The tests that run under Node: those on databases, and those of platforms. */
export function nodeFiles({ tests, typed, databases }: Selection): string[] {
  return [...databases, ...tests.filter((file) => isOfPlatform(file) && !typed.includes(file))];
}

/** Node's tests, whose drivers are better-sqlite3, libSQL and D1. */
export function nodeSuite(files: Selection, node: string): Suite {
  const hooks = pathToFileURL(join(NODE_FOLDER, "hooks.mjs"));
  const test: Command = [node, `--import=${hooks}`, "--test", "--test-isolation=none", "--test-reporter=spec"];
  return {
    title: "Node",
    runner: "node",
    jobs: nodeFiles(files).map((file) => ({ title: file, command: [...test, file] })),
  };
}
