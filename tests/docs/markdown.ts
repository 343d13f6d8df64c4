/** Finds the pages of the manual, and reads their fenced blocks, links and headings. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Splits Markdown into `blocks`, each `{ language, line, lines, adjoins }`, and the `prose` outside them. */
export function parse(markdown) {
  const blocks = [], prose = [];
  let open, adjoins = false;
  markdown.split(/\r?\n/).forEach((text, i) => {
    const fence = /^(\s*)(`{3,}|~{3,})(.*)$/.exec(text);
    if (open && fence?.[2].startsWith(open.mark) && !fence[3]) [open, adjoins] = [undefined, true];
    else if (open) open.lines.push(text.slice(open.indent));
    else if (fence) {
      const [, indent, mark, language] = fence;
      blocks.push(open = { language, line: i + 2, lines: [], adjoins, mark, indent: indent.length });
    } else if (text.trim()) {
      prose.push(text);
      adjoins = false;
    }
  });
  if (open) throw new Error(`The fence before line ${open.line} is never closed`);
  return { blocks, prose };
}

/** The target of every link, inline or by reference. */
export function linksOf(prose) {
  const text = prose.join("\n").replace(/`[^`\n]*`/g, "");
  return [...text.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: (\S+)/gm)].map((found) => found[1] ?? found[2]);
}

/** The anchor of every heading, as GitHub makes it. */
export function anchorsOf(prose) {
  return prose.filter((text) => /^#+ /.test(text))
    .map((text) => text.replace(/^#+ /, "").toLowerCase().replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-"));
}

/** Every page, as `{ path, text }`. */
export const ALL_PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md")).sort().map((name) => `docs/${name}`),
].map((path) => ({ path, text: readFileSync(join(ROOT, path), "utf8") }));

/** The pages to test: PAGES=README,tables chooses those whose paths hold one of those words. */
export const PAGES = ALL_PAGES.filter(({ path }) =>
  (process.env.PAGES ?? "").split(",").some((word) => path.includes(word))
);
