import { assertEquals } from "@std/assert";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { test } from "node:test";
import { chromium } from "playwright-core";
import { DRIVERS_FOLDER, findChromium } from "../../scripts/test/tools.ts";
import { REX } from "./programs/pets.ts";
import { bundle } from "./support/bundle.ts";
import { missingChromium, unless } from "./support/needs.ts";

const PGLITE = join(DRIVERS_FOLDER, "node_modules/@electric-sql/pglite/dist");
const TYPES = { "": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** Serves an empty page, its script, and PGlite's files. */
async function serve(script) {
  const own = { "/": "<!doctype html>", "/page.js": script };
  const server = createServer(async ({ url }, response) => {
    const body = own[url] ?? await readFile(join(PGLITE, url.replace("/pglite", ""))).catch(() => undefined);
    response.writeHead(body ? 200 : 404, {
      "content-type": TYPES[extname(url)] ?? "application/octet-stream",
    }).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

test("PGlite gives exact rows in a browser, with transactions", unless(missingChromium()), async (t) => {
  const server = await serve(await bundle("page.ts", ["/pglite/*"]));
  t.after(() => server.close());
  const browser = await chromium.launch({ executablePath: findChromium() });
  t.after(() => browser.close());

  const page = await browser.newPage({ timezoneId: "Asia/Tokyo" });
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const result = await page.evaluate(`import("/page.js").then(({ result }) => result)`);
  assertEquals(result, { failure: "unique", rows: [REX], streamed: [REX] });
});
