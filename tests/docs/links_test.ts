import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { assertEquals } from "@std/assert";
import * as library from "../../mod.ts";
import { ALL_PAGES, anchorsOf, linksOf, PAGES, parse, ROOT } from "./markdown.ts";

function resolves(page, link) {
  const [path, anchor] = link.split("#"), target = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
  return existsSync(target) && (!anchor || anchorsOf(parse(readFileSync(target, "utf8")).prose).includes(anchor));
}

test("every relative link leads to a file and a heading that exist", () => {
  const broken = PAGES.flatMap(({ path, text }) =>
    linksOf(parse(text).prose).filter((link) => !/^\w+:/.test(link) && !resolves(path, link))
      .map((link) => `${path}: ${link}`)
  );
  assertEquals(broken, []);
});

test("the README links to every page", () => {
  const [readme, ...pages] = ALL_PAGES, links = linksOf(parse(readme.text).prose);
  assertEquals(pages.map(({ path }) => path).filter((path) => !links.includes(path)), []);
});

test("the manual names every export, or the condition whose twin it is", () => {
  const words = new Set(ALL_PAGES.flatMap(({ text }) => text.match(/\w+/g)));
  assertEquals(Object.keys(library).filter((name) => !words.has(name.replace(/WhenPresent$/, ""))), []);
});
