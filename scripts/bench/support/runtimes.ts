/** Starts scripts in other processes. */
import { spawnSync } from "node:child_process";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { getHeapStatistics } from "node:v8";

/** The benchmarks' folder. */
export const BENCH: string = fileURLToPath(new URL("../", import.meta.url));

/** The repository. */
export const ROOT: string = fileURLToPath(new URL("../../../", import.meta.url));

/** The name and version of the runtime that this process is. */
export const RUNTIME: string = process.versions.bun
  ? `Bun ${process.versions.bun}`
  : process.versions.deno
  ? `Deno ${process.versions.deno}`
  : `Node ${process.versions.node}`;

/** The command that runs a script on this Deno, with these flags for V8. */
export function deno(...v8Flags: string[]): string[] {
  const flags = v8Flags.length ? [`--v8-flags=${v8Flags.join(",")}`] : [];
  return [Deno.execPath(), "run", "-A", "--no-check", "--no-lock", "--node-modules-dir=manual", ...flags];
}

/** The command that runs a script on Bun. */
export const BUN: string[] = ["npx", "--yes", "bun@1.5.0"];

/** Those of `all` that the command line names, or all of them if it names none. */
export function chosen<Name extends string>(all: Name[]): Name[] {
  const named = all.filter((name) => process.argv.includes(name));
  return named.length ? named : all;
}

/** Runs a command and gives what it printed, unless `output` is `"inherit"`. It throws if the command fails. */
export function run([program = "", ...args]: string[], output: "pipe" | "inherit" = "pipe", cwd = BENCH): string {
  const result = spawnSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", output, "inherit"] });
  if (result.status === 0) return result.stdout ?? "";
  const cause = result.error?.message ??
    `it ended with ${result.signal ?? `status ${result.status}`}`;
  throw new Error(`Cannot run "${[program, ...args].join(" ")}": ${cause}\n${result.stdout ?? ""}`);
}

/** Throws unless V8 holds this process's whole heap, the young generation included, to so many mebibytes. */
export function checkHeapLimit(most: number): void {
  const limit = getHeapStatistics().heap_size_limit / 2 ** 20;
  if (limit > most) {
    throw new Error(`Cannot run with a heap of ${limit} MB: pass --v8-flags=--max-heap-size=${most}`);
  }
}
