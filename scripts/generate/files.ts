/** Where the command's paths lead, and how it reads and writes its output. */
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Refusal, shown } from "./messages.ts";

/** Why a file operation failed, without the path that the runtime's message repeats. */
function reasonOf(error: unknown): string {
  return (error as Error).message.replace(/^E[A-Z]+: /, "").split(/[:,]/)[0]!;
}

/** What is at `path`, if anything. */
export function inspect(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path);
  } catch (error) {
    const { code } = error as { code?: string };
    if (code === "EACCES" || code === "EPERM") throw new Refusal(`Cannot reach ${shown(path)}: access is denied`);
    return undefined;
  }
}

/** The file that `out` stands for, behind any links. It must be safe to replace. */
export function outputPath(out: string, databasePath: string | undefined): string {
  if (out.includes("://")) throw new Refusal("Cannot write to a URL: give --out a file");
  const path = resolve(out), found = inspect(path);
  if (!found) return path;
  if (!found.isFile()) throw new Refusal(`Cannot write to ${shown(out)}: it is not a file`);
  const real = fs.realpathSync(path);
  if (databasePath && inspect(databasePath) && fs.realpathSync(databasePath) === real) {
    throw new Refusal(`Cannot write to ${shown(out)}: it is the database itself`);
  }
  return real;
}

/** A file that an earlier run wrote, and that git, an editor or a shell may have saved in its own way. */
export interface Output {
  /** Without a byte-order mark, and with `\n` for every line end. */
  readonly text: string;
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be";
}

/** Windows PowerShell redirects output as UTF-16. Source starts with ASCII, so a zero byte shows it with no mark too. */
function encodingOf([first, second]: Uint8Array): Output["encoding"] {
  if (first === 0xff && second === 0xfe || second === 0) return "utf-16le";
  return first === 0xfe && second === 0xff || first === 0 ? "utf-16be" : "utf-8";
}

/** Reads the file at `path`, if there is one. */
export function readOutput(path: string): Output | undefined {
  if (!inspect(path)) return undefined;
  try {
    const bytes = fs.readFileSync(path), encoding = encodingOf(bytes);
    return { text: new TextDecoder(encoding).decode(bytes).replace(/\r*\n|\r/g, "\n"), encoding };
  } catch (error) {
    throw new Refusal(`Cannot read ${shown(path)}: ${reasonOf(error)}`);
  }
}

/** Replaces the file in one step, so that it is never seen, or left, half written. */
export function writeAtomically(path: string, source: string): void {
  const draft = join(dirname(path), `.${basename(path)}.${randomUUID()}`);
  const mode = inspect(path)?.mode;
  try {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(draft, source, mode ? { mode } : {});
    fs.renameSync(draft, path);
  } catch (error) {
    if (inspect(draft)) fs.rmSync(draft);
    throw new Refusal(`Cannot write to ${shown(path)}: ${reasonOf(error)}`);
  }
}
