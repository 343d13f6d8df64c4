/** Runs other programs, on any runtime. */
import { spawn } from "node:child_process";
import { resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

/** The repository's top folder. */
export const ROOT: string = resolve(fileURLToPath(import.meta.url), "../../..");

/** A program and its arguments. */
export type Command = readonly [program: string, ...args: string[]];

/** Where a command runs (by default in {@link ROOT}), and the variables that it gets on top of ours. */
export interface Place {
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
}

/** How a command ended. */
export interface Outcome {
  /** Whether it exited with 0. */
  readonly ok: boolean;
  /** Its standard output. */
  readonly stdout: string;
  /** Both of its streams, in the order in which they came. */
  readonly output: string;
}

const PATIENCE_MINUTES = 15;

/** Runs a command to its end. One that cannot start, is killed or hangs is an outcome too, never a rejection. */
export function run([program, ...args]: Command, { cwd = ROOT, env }: Place = {}): Promise<Outcome> {
  return new Promise((done) => {
    let stdout = "", output = "";
    const child = spawn(program, args, {
      cwd,
      env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined, ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const end = (ok: boolean, remark?: string): void => {
      clearTimeout(timer);
      done({ ok, stdout, output: remark ? `${output}\n${remark}\n` : output });
    };
    const timer = setTimeout(() => {
      child.kill("SIGKILL");
      end(false, `Stopped ${program} after ${PATIENCE_MINUTES} minutes`);
    }, PATIENCE_MINUTES * 60_000);

    child.stdout?.setEncoding("utf8").on("data", (text: string) => {
      stdout += text;
      output += text;
    });
    child.stderr?.setEncoding("utf8").on("data", (text: string) => output += text);
    child.on("error", (error) => end(false, `Cannot start ${program}: ${error.message}`));
    child.on("close", (code, signal) => end(code === 0, signal ? `${program} was killed by ${signal}` : undefined));
  });
}

/** Gives a command's standard output, trimmed. If it fails, throws with everything that it printed. */
export async function outputOf(command: Command, place?: Place): Promise<string> {
  const { ok, stdout, output } = await run(command, place);
  if (!ok) throw new Error(`Cannot run \`${command.join(" ")}\`:\n${output}`);
  return stdout.trim();
}
