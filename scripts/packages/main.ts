/** Installs the package in each way that a user can, and uses it. Run it with `deno task test:packages`. */
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Command } from "../test/command.ts";
import { pool } from "../test/pool.ts";
import { DRIVERS_FOLDER, findBun, findNode, install, NODE_VERSION } from "../test/tools.ts";
import {
  checkAlone,
  checkCommand,
  checkManifest,
  checkQuery,
  checkRequire,
  checkTreeShaking,
  checkTypes,
  OLDEST_TYPESCRIPT,
  TYPESCRIPT,
} from "./checks.ts";
import { firstUseOnBun, firstUseOnDeno, firstUseOnNode20, firstUseOnNode24 } from "./first_use.ts";
import { commitCopy, pack, packForRegistry, startProject } from "./installs.ts";

const PGLITE = pathToFileURL(join(DRIVERS_FOLDER, "node_modules/@electric-sql/pglite/dist/index.js")).href;

const inTurn = pool(availableParallelism());
let passed = 0, failed = 0;

/** Runs and counts one check. Gives its result, or `undefined` if it failed. */
function check<T>(title: string, body: () => T | Promise<T>): Promise<T | undefined> {
  return inTurn(async () => {
    try {
      const result = await body();
      passed++;
      return result;
    } catch (error) {
      failed++;
      console.log(`\n===== FAILED (Packages): ${title} =====\n${(error as Error).message}`);
    }
  });
}

const [{ bun }, node24] = await Promise.all([findBun(), findNode(NODE_VERSION), install(DRIVERS_FOLDER)]);
const node20 = await findNode("20.20");
const scratch = mkdtempSync(join(tmpdir(), "dynamic-sql-")), clone = join(scratch, "clone");

type Checks = Record<string, (project: string) => unknown>;

const EVERY_INSTALL: Checks = {
  "brings no dependency": checkAlone,
  "runs on Bun": (project) => checkQuery(project, [bun, "--no-install", "query.mjs"]),
  "has its command on Bun": (project) => checkCommand(project, [bun, "run", "--bun", "dynamic-sql"]),
  "type-checks under bundler": (project) => checkTypes(project, TYPESCRIPT, "bundler"),
};

/** Bun does not run `prepare` in a git install, which therefore holds only the source. All the others are built. */
const BUILT: Checks = {
  ...EVERY_INSTALL,
  "runs on Node 20": (project) => checkQuery(project, [node20, "query.mjs", PGLITE]),
  "runs on Node 24": (project) => checkQuery(project, [node24, "query.mjs"]),
  "type-checks under nodenext": (project) => checkTypes(project, TYPESCRIPT, "nodenext"),
};

const TARBALL: Checks = {
  ...BUILT,
  "runs on Deno": (project) => checkQuery(project, [Deno.execPath(), "run", "query.mjs"]),
  "has its command on Deno": (project) =>
    checkCommand(project, [Deno.execPath(), "run", "-A", "node_modules/.bin/dynamic-sql"]),
  "loads with require": (project) => checkRequire(project, node24),
  [`type-checks with TypeScript ${OLDEST_TYPESCRIPT}`]: (project) => checkTypes(project, OLDEST_TYPESCRIPT, "nodenext"),
  "tree-shakes as well as the source": checkTreeShaking,
};

const REGISTRY: Checks = {
  "runs on Node 20": BUILT["runs on Node 20"]!,
  "loads with require": TARBALL["loads with require"]!,
  "has its command": (project) => checkCommand(project, ["npx", "--no-install", "dynamic-sql"]),
  "type-checks under nodenext": BUILT["type-checks under nodenext"]!,
};

async function checkInstall(title: string, command: Command, checks: Checks): Promise<void> {
  const project = await check(title, () => startProject(join(scratch, title.replaceAll(" ", "-")), command));
  if (!project) return;
  await Promise.all(Object.entries(checks).map(([name, body]) => check(`${title} ${name}`, () => body(project))));
}

try {
  await commitCopy(clone);
  const tarball = await check("npm pack", async () => {
    const { tarball, paths } = await pack(clone);
    const shipped = new Set(paths.map((path) => path.split("/")[0]));
    assert.deepEqual([...shipped].sort(), ["LICENSE", "README.md", "dist", "mod.ts", "package.json", "scripts", "src"]);
    return tarball;
  });
  const forRegistry = await check("the build for the registry", () => packForRegistry(join(scratch, "registry")));
  const git = `git+${pathToFileURL(clone)}`;
  await Promise.all([
    tarball && check("first use on Node 20", () => firstUseOnNode20(node20, tarball)),
    check("first use on Node 24", () => firstUseOnNode24(node24, git)),
    check("first use on Bun", () => firstUseOnBun(bun, git)),
    check("first use on Deno", () => firstUseOnDeno(Deno.execPath())),
    tarball && check("the tarball's manifest", () => checkManifest(tarball)),
    forRegistry && check("the registry build's manifest", () => checkManifest(forRegistry)),
    forRegistry && checkInstall("npm install of the registry build", ["npm", "install", forRegistry], REGISTRY),
    checkInstall("npm install from git", ["npm", "install", git], BUILT),
    checkInstall("bun add from git", [bun, "add", git], EVERY_INSTALL),
    tarball && checkInstall("npm install of the tarball", ["npm", "install", tarball], TARBALL),
    tarball && checkInstall("bun add of the tarball", [bun, "add", tarball], EVERY_INSTALL),
  ]);
} finally {
  rmSync(scratch, { recursive: true });
}
console.log(`${passed} passed, ${failed} failed`);
Deno.exit(failed ? 1 : 0);
