import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join, relative } from "node:path";
import { ROOT } from "../test/command.ts";
import { filesUnder } from "../test/files.ts";

/** Serves what lies under `paths` as plain text, as a host of raw files does, and nothing else of the project. */
export async function serveFiles(paths: readonly string[]): Promise<{ host: string; close(): void }> {
  const files = paths.flatMap((path) => filesUnder(join(ROOT, path)));
  const texts = new Map(files.map((file) => [`/${relative(ROOT, file)}`, readFileSync(file)]));
  const server = createServer(({ url = "" }, response) => {
    response.writeHead(texts.has(url) ? 200 : 404, { "content-type": "text/plain" }).end(texts.get(url));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { host: `127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => server.close() };
}
