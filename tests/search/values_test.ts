import { assertEquals, assertInstanceOf, assertNotMatch, assertThrows } from "@std/assert";
import { test } from "node:test";
import { array, defineSearch, enumeration, field, InvalidValueError, table, timestamp } from "../../mod.ts";
import { assertIssue, film, whereOf } from "./films.ts";

const valuesOf = (input, search) => whereOf(input, search)[1];
const instantsOf = (input, search) => valuesOf(input, search).map((date) => date.toISOString());

/** Asserts what each input of a field is read as, and that the others are refused with this advice. */
function check(name, accepted, refused, advice) {
  for (const [given, value] of accepted) assertEquals(valuesOf({ [name]: given }), [value], `${given}`);
  for (const given of refused) assertIssue({ [name]: given }, name, advice);
}

test("text is trimmed, and must be storable", () => {
  check("title", [["\ufeff fern\u00a0\r\n", "fern"], ["a  b", "a  b"], [1984, "1984"]], ["a\0", "\ud800"], "NUL");
});

test("whole numbers take a sign and digits, and nothing that could mean two things", () => {
  const refused = ["0x10", "1,5", "1,000", "1 000", "1.000", "1.5", 1.5, "1e3", "--1", "-", "9007199254740992", true];
  check("length", [[" +007 ", 7], ["\u22125", -5], ["-0", 0], [40000, 40000]], refused, "such as 1200");
  check("views", [["9007199254740993", 9007199254740993n], [5, 5n], [5n, 5n]], ["1.0", "5n"], "such as 1200");
});

test("a number that JSON has already rounded is refused", () => {
  for (const name of ["views", "price", "title"]) assertIssue(`{"${name}": 9007199254740993}`, name, "as text");
});

test("reals and decimals take a point and an exponent", () => {
  const refused = ["1,5", "0x10", "Infinity", "NaN", "1e999", ".", "1.2.3", "$5", "5%"];
  check("score", [[".5", 0.5], ["5.", 5], ["-1E3", -1000], [1e21, 1e21]], refused, "such as 1200.5");
  const exact = [["+01.50", "1.5"], [1.5, "1.5"], ["15e-1", "1.5"], [1e-7, "0.0000001"], ["1e3", "1000"], [
    "-0.0",
    "0",
  ]];
  check("price", [...exact, ["12345678901234567890.01", "12345678901234567890.01"]], refused, "such as 1200.50");
  for (const given of [NaN, Infinity]) assertIssue({ score: given }, "score", "a number");
});

test("truth values go in any letter case", () => {
  const all = (words, value) => words.map((word) => [word, value]);
  const accepted = [
    ...all(["TRUE", "1", "on", "Yes", true, 1], true),
    ...all(["False", "0", "OFF", "no", false], false),
  ];
  check("sold", accepted, ["2", "maybe"], "true or false");
});

test("labels go in any letter case, unless only that tells them apart", () => {
  check("rating", [["pg", "PG"], [" G ", "G"]], ["X", "G,PG"], "one of G, PG, R");
  const { unit } = table("file", { unit: enumeration(["Mb", "MB"]) });
  const files = defineSearch({ filters: { unit } });
  files.parse("unit=MB");
  assertIssue("unit=mb", "unit", "one of Mb, MB", files);
});

test("a uuid must have its form, and is also looked for in small letters", () => {
  const code = "0a000000-0000-4000-8000-000000000001";
  check("code", [[code, code]], ["1", code + "0"], "8-4-4-4-12");
  assertEquals(valuesOf({ code: code.toUpperCase() }), [code.toUpperCase(), code]);
});

test("the items of an array are read as their own kind", () => {
  const show = table("show", { days: array(enumeration(["mon", "tue"])), starts: array(timestamp()) });
  const shows = defineSearch({ filters: { days: show.days, starts: show.starts } });
  shows.parse("days=MON&days=tue&starts.hasAny=2024-03-01T10:00");
  assertIssue("days.hasAny=wed", "days.hasAny", "one of mon, tue", shows);
  assertIssue("days.eq=mon", "days.eq", "hasAll, hasAny, isNull", shows);
  assertIssue("starts=2024-03-01", "starts", "YYYY-MM-DDTHH:MM", shows);
  assertEquals([whereOf({ tags: { hasAny: [] } }), whereOf({ tags: { hasAll: [] } })], [["(1 = 0)", []], ["", []]]);
});

test("a date takes only a real day", () => {
  const refused = ["03/04/2024", "2023-02-29", "2024-3-1", "0000-01-01", "2024-03-01T00:00", 20240301];
  check("released", [["2024-02-29", "2024-02-29"]], refused, "YYYY-MM-DD");
});

test("a timestamp takes a datetime-local value, or one with an offset", () => {
  const ten = new Date("2024-03-01T10:00:00Z");
  const spellings = [
    "2024-03-01T10:00",
    "2024-03-01 10:00:00",
    "2024-03-01t10:00:00.000z",
    "2024-03-01T12:00:00+02:00",
    "2024-03-01T12:00 02:00",
    "2024-03-01 12:00:00 +0200",
    "2024-03-01T06:30-03:30",
    "2024-03-01T12:00+02",
    ten,
  ];
  const refused = [
    "03/04/2024",
    "2024-02-30T10:00",
    "2024-03-01T24:00",
    "2024-03-01T10",
    "2024-03-01T10:00+25:00",
    "2024-03-01T10:00 PM",
    "0001-01-01T00:00+01:00",
    1709287200000,
  ];
  check("updated", spellings.map((given) => [given, ten]), refused, "YYYY-MM-DDTHH:MM");
  assertEquals(instantsOf("updated=2024-03-01T12:00:00.5+02:00"), ["2024-03-01T10:00:00.500Z"]);
});

test("a day on a timestamp is that whole day", () => {
  const [friday, saturday] = [new Date("2024-03-01"), new Date("2024-03-02")];
  assertEquals(whereOf("updated=2024-03-01"), ["updated >= ? and updated < ?", [friday, saturday]]);
  assertEquals(whereOf("updated.gte=2024-03-01"), ["updated >= ?", [friday]]);
  assertEquals(whereOf("updated.lt=2024-03-01"), ["updated < ?", [friday]]);
  assertEquals(whereOf("updated.gt=2024-03-01"), ["updated >= ?", [saturday]]);
  assertEquals(whereOf("updated.lte=2024-03-01"), ["updated < ?", [saturday]]);
  assertEquals(whereOf("updated.lte=9999-12-31"), ["updated is not null", []]);
});

test("timeZone places days and times that name no offset", () => {
  const inZone = (timeZone) => defineSearch({ filters: { at: film.updated }, timeZone });
  const [york, brazil] = [inZone("America/New_York"), inZone("America/Sao_Paulo")];
  // These days have 23 and 25 hours.
  assertEquals(instantsOf("at=2024-03-10", york), ["2024-03-10T05:00:00.000Z", "2024-03-11T04:00:00.000Z"]);
  assertEquals(instantsOf("at=2024-11-03", york), ["2024-11-03T04:00:00.000Z", "2024-11-04T05:00:00.000Z"]);
  // The clocks skipped the first of these, and showed the second twice.
  assertEquals(instantsOf("at=2024-03-10T02:30", york), ["2024-03-10T07:30:00.000Z"]);
  assertEquals(instantsOf("at=2024-11-03T01:30", york), ["2024-11-03T05:30:00.000Z"]);
  assertEquals(instantsOf("at=2024-11-03T01:30Z", york), ["2024-11-03T01:30:00.000Z"]);
  assertEquals(instantsOf("at.gte=1800-01-01", york), ["1800-01-01T04:56:02.000Z"]);
  // This day had no midnight.
  assertEquals(instantsOf("at.gte=2018-11-04", brazil), ["2018-11-04T03:00:00.000Z"]);
  assertEquals(instantsOf("at.gte=2024-01-01", inZone("Asia/Kathmandu")), ["2023-12-31T18:15:00.000Z"]);
  assertEquals(instantsOf("at.gte=2024-01-01", inZone("Europe/London")), ["2024-01-01T00:00:00.000Z"]);
});

test("a field's own parse reads the trimmed text, for a column with a type handler too", () => {
  const hours = film.length.withTypeHandler({
    toDatabase: ({ hours }) => hours * 60,
    fromDatabase: (n) => ({ hours: n / 60 }),
  });
  const own = defineSearch({
    filters: { hours: field(hours, { parse: (text) => ({ hours: Number(BigInt(text)) }) }) },
  });
  assertEquals(whereOf({ hours: [" 2 ", 1] }, own), ["length in (?,?)", [60, 120]]);
  assertEquals(whereOf("hours.isNull=no", own), ["length is not null", []]);
  const error = assertThrows(() => own.parse("hours.gt=secret"), InvalidValueError);
  assertEquals(error.issues.map((issue) => issue.path), [["hours", "gt"]]);
  assertNotMatch(error.message, /secret/);
  assertInstanceOf(error.cause, SyntaxError);
});

test("what a field's own parse gives must fit the column, and is never dropped", () => {
  for (const result of [undefined, null, NaN, "5"]) {
    const own = defineSearch({ filters: { length: field(film.length, { parse: () => result }) } });
    assertIssue("length=5", "length", "can read", own);
  }
  const converted = film.title.withParameterTypeConverter((text) => `${BigInt(text)}`);
  assertIssue("code=x", "code", "can read", defineSearch({ filters: { code: converted } }));
});
