import { assertEquals, assertNotMatch, assertStringIncludes } from "@std/assert";
import { after, test } from "node:test";
import { startExample } from "../support/example_server.ts";

const { origin, stop } = await startExample();
after(stop);

async function call(path, init) {
  const response = await fetch(origin + path, init);
  return { status: response.status, ...await response.json() };
}

const idsOf = async (query) => (await call(`/plants?${query}`)).rows.map((row) => row.id);

test("example answers with typed rows", async () => {
  assertEquals(await call("/plants?name=50%25"), {
    status: 200,
    rows: [{ id: 6, name: "Basil, 50% off", shelf: "Herbs", heightCm: null, priceCents: 150 }],
  });
});

test("example applies the filters that are present, and takes a blank one as absent", async () => {
  assertEquals(await idsOf("name=&light=&minPrice=&inStock=&sort=&size=&after="), [5, 6, 7, 10, 8, 2, 9, 1, 4, 3]);
  assertEquals(await idsOf("name=hart's"), [2]);
  assertEquals(await idsOf("light=shade&light=partial&minPrice=900&maxPrice=1400&sort=-price"), [3, 9, 2]);
  assertEquals(await idsOf("inStock=false"), [7, 3]);
  assertEquals(await idsOf("maxPrice=0"), []);
});

test("example reads a form as people type it", async () => {
  assertEquals(await idsOf("name=fern+&inStock=on&sort=PRICE"), [1, 2]);
});

test("example pages through ties and nulls, visiting each row once", async () => {
  const pages = [];
  for (let next = ""; next !== undefined && pages.length < 10;) {
    const page = await call(`/plants?sort=-height,name&size=3&after=${next}`);
    pages.push(page.rows.map((row) => row.id));
    next = page.next;
  }
  assertEquals(pages, [[8, 9, 3], [5, 1, 2], [7, 4, 6], [10]]);
});

test("example answers bad input with 400 and a message that does not repeat it", async () => {
  const { next } = await call("/plants?size=1");
  const cases = {
    "minPrice=secret": "minPrice: Give a whole number",
    "maxPrice=1.5": "maxPrice: Give a whole number",
    "inStock=secret": "true or false",
    "name=secret%00": "name",
    "name=secret&name=other": "once",
    "secret=1": "unknown parameter",
    "sort=secret;drop": "name, price, height, shelf",
    [`sort=${"name,".repeat(300)}`]: "sort",
    "size=0": "size",
    "size=secret": "size",
    "size=101": "at most 100",
    "after=secret": "cursor",
    [`inStock=true&after=${next}`]: "cursor",
  };
  for (const [query, words] of Object.entries(cases)) {
    const { status, error } = await call(`/plants?${query}`);
    assertEquals(status, 400, query);
    assertStringIncludes(error, words);
    assertNotMatch(error, /secret/);
  }
});

test("example knows its paths and one method", async () => {
  assertEquals((await call("/trees")).status, 404);
  assertEquals((await call("/plants", { method: "DELETE" })).status, 405);
});
