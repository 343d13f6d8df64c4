/** A real libSQL server. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SQLD } from "./needs.ts";

/** sqld does not say which port it took when given 0, so it gets one that was free a moment ago. */
async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts sqld on an empty database, and gives `{ url, stop }`. */
export async function startSqld() {
  const folder = mkdtempSync(join(tmpdir(), "dynamic-sql-"));
  const address = `127.0.0.1:${await freePort()}`;
  const options = ["--db-path", join(folder, "data"), "--http-listen-addr", address, "--disable-metrics"];
  const server = spawn(SQLD, options, { stdio: "ignore" });
  const exited = once(server, "exit");
  const url = `http://${address}`;
  const stop = async () => {
    server.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  };
  const answers = () => fetch(`${url}/health`).then((response) => response.text()).then(() => true, () => false);
  while (!await answers()) {
    if (server.exitCode !== null) {
      throw new Error(`Cannot start sqld: it exited with ${server.exitCode}`);
    }
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  return { url, stop };
}
