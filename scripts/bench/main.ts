/** `deno task bench [parts…] [databases…] [flags…]`: installs the rivals, then runs each part in a process of its own. */
import { existsSync, readFileSync } from "node:fs";
import { cpus, release, totalmem, type } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { heading, note } from "./support/report.ts";
import { BENCH, BUN, deno, run, RUNTIME } from "./support/runtimes.ts";

const PARTS: Record<string, string[][]> = {
  calls: [[...deno(), "calls/main.ts"]],
  pages: [[...deno(), "pages/main.ts"]],
  times: [[...deno(), "times/main.ts"]],
  build: [[...deno(), "build/main.ts"], [...BUN, "build/main.ts"]],
  size: [[...deno(), "size/main.ts"]],
  import: [[...deno(), "import/main.ts"]],
  types: [[...deno(), "types/main.ts"]],
  // A young generation that holds the small size but not the large one would add a step that is not the library's.
  limits: [[...deno("--max-heap-size=512", "--max-semi-space-size=1", "--expose-gc"), "limits/main.ts"]],
  copy: [[...deno(), "copy/main.ts"]],
};

/** The words that are passed on to each part. */
const FLAGS = ["--quick", "--cpu", "--files", "postgres", "mysql", "sqlite"];

function manifestOf(folder: string): { version?: string; devDependencies?: Record<string, string> } {
  const path = join(BENCH, folder, "package.json");
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
}

const flags = Deno.args.filter((word) => FLAGS.includes(word));
const names = Deno.args.filter((word) => !FLAGS.includes(word));
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
  console.error(`Cannot run "${unknown}": choose among ${[...Object.keys(PARTS), ...FLAGS].join(", ")}`);
  process.exit(2);
}

const packages = Object.entries(manifestOf(".").devDependencies ?? {});
if (packages.some(([name, version]) => manifestOf(`node_modules/${name}`).version !== version)) {
  const options = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  console.error(run(["npm", "ci", "--prefix", BENCH, ...options]));
}

heading("Machine");
note(`- ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${release()}
- ${RUNTIME}
- ${packages.filter(([name]) => !name.startsWith("@types/")).map((each) => each.join(" ")).join(", ")}`);

for (const command of (names.length ? names : Object.keys(PARTS)).flatMap((name) => PARTS[name]!)) {
  try {
    run([...command, ...flags], "inherit");
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 1;
  }
}
