/** Starts the example on a free port of loopback. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { createInterface } from "node:readline";
import { openCatalogue } from "../../scripts/demo/catalogue.ts";
import { handle } from "../../scripts/example/search.ts";
import { ROOT } from "../../scripts/test/command.ts";

/** Deno runs the task, as a user would. Bun serves the same handler. */
export async function startExample() {
  if (process.versions.bun) {
    const db = await openCatalogue();
    const server = (await import("bun")).serve({ hostname: "127.0.0.1", port: 0, fetch: (r) => handle(db, r) });
    return { origin: server.url.origin, stop: () => server.stop(true) };
  }
  const child = spawn(process.execPath, ["task", "--quiet", "example", "0"], {
    cwd: ROOT,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  for await (const line of createInterface({ input: child.stdout })) {
    return { origin: new URL(line.split(" ")[1]).origin, stop: () => (child.kill(), closed) };
  }
  throw new Error("The example ended before it listened");
}
