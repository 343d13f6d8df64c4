/** Finds the runtimes and drivers that the tests need, and installs those that are missing. */
import { existsSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { type Command, outputOf, ROOT, run } from "./command.ts";

/** The folder whose manifest lists the drivers. */
export const DRIVERS_FOLDER: string = join(ROOT, "tests/databases");

/** The folder whose manifest lists better-sqlite3. */
export const NODE_FOLDER: string = join(ROOT, "scripts/test/node");

/**
 * The Node that runs the tests. better-sqlite3 12, compiled with the headers of 24.19 to 24.21, aborts when a statement
 * is garbage collected.
 */
export const NODE_VERSION = "24.16";

/** Finds a program on the PATH, or where Debian puts those of servers. */
export function findProgram(...names: string[]): string | undefined {
  const folders = [...process.env.PATH?.split(delimiter) ?? [], "/usr/sbin"];
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find((path) => existsSync(path));
}

/** The browser that the variable CHROMIUM names, or else the machine's own. */
export function findChromium(): string | undefined {
  return process.env.CHROMIUM ?? findProgram("chromium");
}

/** The programs that npm cannot install, and the tests that skip without them. */
export const PROGRAMS = [
  { name: "Chromium", tests: /\/(browser|page)_test\.ts$/, found: findChromium },
  { name: "pgbouncer", tests: /\/pooler_test\.ts$/, found: () => findProgram("pgbouncer") },
];

interface Locked {
  readonly version?: string;
  readonly optional?: boolean;
}

const readJson = <T>(...path: string[]): T => JSON.parse(readFileSync(join(...path), "utf8"));

/** Installs what the lock file in `folder` lists, without running its scripts, unless just that is there already. */
export async function install(folder: string): Promise<void> {
  const { packages } = readJson<{ packages: Record<string, Locked> }>(folder, "package-lock.json");
  const current = Object.entries(packages).every(([path, { version, optional }]) =>
    existsSync(join(folder, path, "package.json"))
      ? readJson<Locked>(folder, path, "package.json").version === version
      : optional
  );
  if (!current) await outputOf(["npm", "ci", "--include=dev", "--ignore-scripts", "--prefix", folder]);
}

/** Gives Bun's executable, and a PATH on which `bun` and the running `deno` are found. */
export async function findBun(): Promise<{ bun: string; path: string }> {
  const ask = "console.log(JSON.stringify([process.execPath, process.env.PATH]))";
  const [bun, path] = JSON.parse(await outputOf(["npx", "--yes", "bun@1.5.0", "--eval", ask]));
  return { bun, path: dirname(process.execPath) + delimiter + path };
}

/**
 * Gives the executable of Node in `version`, such as "24.16": the machine's own if it is that one, or else conda-forge's
 * build, or without micromamba the one on npm.
 */
export async function findNode(version: string): Promise<string> {
  const ask = ["--print", `process.version.startsWith('v${version}.') ? process.execPath : ''`];
  const own = await outputOf(["node", ...ask]);
  if (own) return own;
  if (!findProgram("micromamba")) return outputOf(["npx", "--yes", `node@${version}`, ...ask]);
  const prefix = join(ROOT, ".runtimes", `node-${version}`), node = join(prefix, "bin/node");
  const from = ["--override-channels", "--channel", "conda-forge", `nodejs=${version}`];
  if (!existsSync(node)) await outputOf(["micromamba", "create", "--quiet", "--yes", "--prefix", prefix, ...from]);
  return node;
}

/** With these variables, better-sqlite3 compiles in seconds. */
export const UNOPTIMISED = { CFLAGS: "-O0", CXXFLAGS: "-O0", JOBS: "max" };

/** Installs and compiles better-sqlite3 for `node`, unless it loads there already. */
export async function buildBetterSqlite(node: string): Promise<void> {
  await install(NODE_FOLDER);
  const load: Command = [node, "--input-type=commonjs", "--eval", "new (require('better-sqlite3'))(':memory:')"];
  if ((await run(load, { cwd: NODE_FOLDER })).ok) return;
  // Where Node has its headers beside it, nothing is downloaded.
  const home = dirname(dirname(node));
  const fromSource = existsSync(join(home, "include/node/node.h")) &&
    { npm_config_nodedir: home, npm_config_build_from_source: "true" };
  await outputOf(["npm", "rebuild", "better-sqlite3"], {
    cwd: NODE_FOLDER,
    env: { PATH: dirname(node) + delimiter + process.env.PATH, ...UNOPTIMISED, ...fromSource },
  });
  await outputOf(load, { cwd: NODE_FOLDER });
}
