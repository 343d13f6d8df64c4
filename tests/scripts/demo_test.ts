import { assertEquals, assertMatch, assertNotMatch, assertStringIncludes } from "@std/assert";
import process from "node:process";
import { test } from "node:test";
import { outputOf } from "../../scripts/test/command.ts";

const printed = outputOf([process.execPath, ...process.versions.bun ? ["scripts/demo.ts"] : ["task", "demo"]]);
const sections = async () => (await printed).split("\n\n");

/** The cells of a section's table, without its heading. */
const rowsOf = (section) =>
  section.split("\n").filter((line) => line.includes(" | ")).slice(2).map((l) => l.split("|").map((c) => c.trim()));

test("demo prints each form with its SQL, its values and its rows", { timeout: 120_000 }, async () => {
  const searches = (await sections()).slice(0, -2);
  assertEquals(searches.map((section) => section.match(/^Form +(.*)[^]*^SQL +select [^]*^Values +(.*)/m).slice(1)), [
    ["{}", "[5]"],
    ['{"name":"FERN"}', '["%FERN%",5]'],
    ['{"light":["shade","partial"],"minHeight":60,"inStock":true}', '["shade","partial",60,1,5]'],
    ['{"inStock":false}', "[0,5]"],
    ['{"name":"50%"}', '["%50\\\\%%",5]'],
  ]);
  assertNotMatch(searches[0], /^ +where /m);
  assertMatch(searches[2], /^ +where .*light" in \(\?, ?\?\) and .*height_cm" >= \? and .*in_stock" = \?$/m);
  assertEquals(searches.map((section) => rowsOf(section).map(([name]) => name)), [
    ["Apple mint", "Basil, 50% off", "Chives, tray of 50", "Climbing hydrangea", "Golden hop"],
    ["Hart's tongue fern", "Lady fern", "Royal fern"],
    ["Apple mint", "Honeysuckle", "Lady fern"],
    ["Chives, tray of 50", "Royal fern"],
    ["Basil, 50% off"],
  ]);
});

test("demo prints a report with a join and a group", { timeout: 120_000 }, async () => {
  const report = (await sections()).at(-2);
  assertMatch(report, /^ +join [^]*^ +group by /m);
  assertEquals(rowsOf(report), [
    ["Climbers", "3", "1100", "1900"],
    ["Ferns", "2", "850", "900"],
    ["Herbs", "3", "150", "350"],
  ]);
});

test("demo ends with a refused delete that loses no row", { timeout: 120_000 }, async () => {
  const last = (await sections()).at(-1);
  assertMatch(last, /^Error +NonRenderingWhereClauseError: /m);
  assertStringIncludes(last, "10 plants are still there");
});
