/** The library inside workerd, where it has D1's real binding and may compile no code. */
import { assertEquals } from "@std/assert";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { bundle } from "./support/bundle.ts";
import { startWorker } from "./support/workerd.ts";

const SHOP = readFileSync(new URL("../../docs/example/shop.sql", import.meta.url), "utf8");
const LONG_TITLE = "Über die Entstehung der Arten durch natürliche Zuchtwahl, Band Zwei";

/** Books 101 to 500: enough for the library to want a compiled reader. */
const FILLERS = `with recursive n (id) as (select 101 union all select id + 1 from n where id < 500)
  insert into book (id, author_id, title, pages) select id, 3, 'Filler', 1000 from n`;

let worker;

before(async () => {
  worker = startWorker(await bundle("worker.ts"));
  const d1 = await worker.getD1Database("DB");
  const long = `insert into book (id, author_id, title, pages) values (5, 3, '${LONG_TITLE}', 600)`;
  const statements = [...SHOP.split(";").filter((text) => text.trim()), long, FILLERS];
  await d1.batch(statements.map((text) => d1.prepare(text)));
});

after(() => worker.dispose());

async function get(query, status = 200) {
  const response = await worker.dispatchFetch(`http://worker.test/?${query}`);
  const text = await response.text();
  assertEquals(response.status, status, text);
  return JSON.parse(text);
}

const idsOf = async (query) => (await get(query)).rows.map(({ id }) => id);

test("a Worker answers a search from D1, with its total, facets and next page", async () => {
  const query = "q=SALT&sort=-pages&size=1";
  const { rows, total, facets, next } = await get(query);
  assertEquals({ rows, total, facets }, {
    rows: [{ id: 1, title: "Salt Roads" }],
    total: 2,
    facets: { genre: [{ value: "travel", count: 1 }, { value: null, count: 1 }] },
  });
  assertEquals(await idsOf(`${query}&after=${next}`), [4]);
  assertEquals(await idsOf("author.name=Bo&pages.lt=100"), [3]);
});

test("a search on D1 takes text longer than its patterns, in any letter case", async () => {
  for (const name of ["q", "title.contains", "title.startsWith", "title.endsWith"]) {
    assertEquals(await idsOf(new URLSearchParams({ [name]: LONG_TITLE.toUpperCase() })), [5], name);
  }
});

test("a search on D1 takes a long list, and gives many rows", async () => {
  const ids = Array.from({ length: 300 }, (_, n) => 150 + n);
  assertEquals(await idsOf(`size=500&${ids.map((id) => `id=${id}`).join("&")}`), ids);
});

test("a Worker reports the faults of a form", async () => {
  assertEquals((await get("pages.lt=few", 400)).map(({ path }) => path), [["pages", "lt"]]);
});
