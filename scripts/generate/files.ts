/** Where the task's paths lead, and how it writes its output. */
import { basename, dirname, join, resolve } from "node:path";
import { Refusal, shown } from "./messages.ts";

/** A task runs in the project's root. The user's paths start from where the command was typed. */
export function userPath(path: string): string {
  return resolve(Deno.env.get("INIT_CWD") ?? ".", path);
}

/** What is at `path`, if anything. */
export function inspect(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.PermissionDenied) {
      throw new Refusal(`Cannot reach ${shown(path)}: access is denied`);
    }
    return undefined;
  }
}

/** The file that `out` stands for, behind any links. It must be safe to replace. */
export function outputPath(out: string, databasePath: string | undefined): string {
  if (out.includes("://")) throw new Refusal("Cannot write to a URL: give --out a file");
  const path = userPath(out), found = inspect(path);
  if (!found) return path;
  if (!found.isFile) throw new Refusal(`Cannot write to ${shown(out)}: it is not a file`);
  const real = Deno.realPathSync(path);
  if (databasePath && inspect(databasePath) && Deno.realPathSync(databasePath) === real) {
    throw new Refusal(`Cannot write to ${shown(out)}: it is the database itself`);
  }
  return real;
}

/** Whether the file holds `source`, with whichever line ends git gave it. */
export function isCurrent(path: string, source: string): boolean {
  return !!inspect(path) && Deno.readTextFileSync(path).replaceAll("\r\n", "\n") === source;
}

/** Replaces the file in one step, so that it is never seen, or left, half written. */
export function writeAtomically(path: string, source: string): void {
  const draft = join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}`);
  const mode = inspect(path)?.mode;
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
    Deno.writeTextFileSync(draft, source, mode ? { mode } : {});
    Deno.renameSync(draft, path);
  } catch (error) {
    if (inspect(draft)) Deno.removeSync(draft);
    throw new Refusal(`Cannot write to ${shown(path)}: ${(error as Error).message.split(":")[0]}`);
  }
}
