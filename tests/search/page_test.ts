/** Drives the example's page in Chromium, with scripts turned off. */
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import process from "node:process";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { findChromium } from "../../scripts/test/tools.ts";
import { startExample } from "../support/example_server.ts";

const executablePath = findChromium();
const skip = !executablePath && !process.env.CI && "Chromium is not installed";

let started;

async function start() {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath, args });
  return { browser, ...await startExample() };
}

after(async () => {
  const { browser, stop } = await started ?? {};
  await browser?.close();
  await stop?.();
});

/** Declares a test that begins on the page at `address`. The page is the same whoever drives it, so only Deno does. */
function onPage(title, address, body) {
  if (!process.versions.deno) return;
  test(title, { skip, timeout: 120_000 }, async () => {
    const { browser, origin } = await (started ??= start());
    const page = await browser.newPage({ javaScriptEnabled: false });
    page.setDefaultTimeout(60_000);
    await page.goto(origin + address);
    await body({
      page,
      names: () => page.locator("tbody td:first-child").allTextContents(),
      follow: (role, name) =>
        Promise.all([page.waitForEvent("load"), page.getByRole(role, { name, exact: true }).click()]),
      choices: async (legend) => {
        const labels = await page.getByRole("group", { name: legend }).locator("label").allTextContents();
        return labels.map((label) => label.trim());
      },
    });
    await page.close();
  });
}

onPage("the page searches by words, facets and ranges", "/", async ({ page, names, follow, choices }) => {
  assertEquals(await choices("Light"), ["sun 4", "partial 3", "shade 3"]);
  await page.getByRole("searchbox").fill(" FERN ");
  await page.getByLabel("shade").check();
  await follow("button", "Search");
  assertEquals(await names(), ["Hart's tongue fern", "Lady fern"]);
  assertEquals(await choices("Light"), ["shade 2", "partial 1"]);
  assertEquals(await choices("Stock"), ["In stock 2"]);
  assertStringIncludes(await page.locator("pre").first().textContent(), '"plant"."light" = ?');

  await page.getByLabel("Height in cm from").fill("100");
  await follow("button", "Apply");
  assertEquals([await names(), await page.getByRole("status").textContent()], [[], "0 plants"]);
  assertEquals(await choices("Light"), ["partial 1", "shade 0"]);
  assert(await page.getByLabel("shade").isChecked());
});

onPage("the page sorts and pages, and keeps its filters", "/?inStock=on", async ({ page, names, follow }) => {
  assert(await page.getByLabel("In stock").isChecked());
  await follow("link", "Height in cm");
  await follow("link", "Height in cm");
  assertEquals((await names()).slice(0, 2), ["Golden hop", "Honeysuckle"]);
  await follow("link", "Next");
  assertEquals(await names(), ["Basil, 50% off", "Climbing hydrangea"]);
  assertEquals(await page.getByRole("link", { name: "Next" }).count(), 0);

  await page.getByLabel("Ferns").check();
  await follow("button", "Apply");
  assertEquals(await names(), ["Lady fern", "Hart's tongue fern"]);
});

onPage("the page shows each error beside its field", "/?minPrice=1,5&colour=red", async ({ page, names, follow }) => {
  const price = page.getByLabel("Price in cents from");
  assertEquals([await price.inputValue(), await price.getAttribute("aria-invalid"), await names()], [
    "1,5",
    "true",
    [],
  ]);
  assertMatch(await page.getByRole("group", { name: "Price" }).locator(".error").textContent(), /whole number/);
  assertMatch(await page.getByRole("group", { name: "Other" }).locator(".error").textContent(), /^colour .*unknown/);

  await price.fill("2000");
  await page.getByLabel("colour=red").uncheck();
  await follow("button", "Apply");
  assertEquals(await names(), ["Chives, tray of 50"]);
});

const MARKUP = `"'><i>&amp;</pre></textarea>`;
const everywhere = (...names) => `/?${new URLSearchParams(names.map((name) => [name, MARKUP]))}`;

for (const address of [everywhere("q", "light", "name"), everywhere("q", "minPrice", "inStock", "sort", MARKUP)]) {
  onPage(
    `the page escapes all that it prints: ${[...new URLSearchParams(address).keys()].length} fields`,
    address,
    async ({ page }) => {
      assertEquals(await page.locator("i").count(), 0);
      assertEquals(await page.getByRole("searchbox").inputValue(), MARKUP);
      assertStringIncludes(await page.locator("aside").textContent(), MARKUP);
    },
  );
}
