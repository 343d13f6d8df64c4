import { test } from "node:test";
import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertLessOrEqual,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import {
  countFrom,
  InvalidValueError,
  isIn,
  jdbcStrategy,
  parseConfiguration,
  type Settings,
  withConfiguration,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { untyped } from "../support/plain.ts";
import { forEachSeed } from "../support/random.ts";

const WHERE = "nonRenderingWhereClauseAllowed", LIST = "emptyListConditionRenderingAllowed";

test("parseConfiguration gives only the settings that the text names", () => {
  assertEquals(parseConfiguration(`${WHERE}=true`), { nonRenderingWhereClauseAllowed: true });
  assertEquals(parseConfiguration(`${WHERE}=false`), { nonRenderingWhereClauseAllowed: false });
  assertEquals(parseConfiguration(`${LIST}=false`), { emptyList: "drop" });
  assertEquals(parseConfiguration(`${LIST}=true`), { emptyList: "error" });
  for (const text of ["", "\ufeff", "\n \r\n", `# ${WHERE}=true`]) assertEquals(parseConfiguration(text), {});
});

test("parseConfiguration's result configures a strategy", () => {
  const strategy = withConfiguration(jdbcStrategy, parseConfiguration(`${WHERE}=true\n${LIST}=false\n`));
  assertEquals(countFrom(book).where(book.id, isIn([])).render(strategy).sql, "select count(*) from book");
});

const SAVED = {
  "a byte-order mark": `\ufeff${WHERE}=true\n${LIST}=false`,
  "a byte-order mark before a comment": `\ufeff# Réglages\n${WHERE}=true\n${LIST}=false`,
  "CRLF": `${WHERE}=true\r\n\r\n${LIST}=false\r\n`,
  "CR alone": `${WHERE}=true\r${LIST}=false\r`,
  "both kinds of comment": `# a = b\n${WHERE}=true\n  ! ${WHERE}=false\n${LIST}=false\n#`,
  "a comment that ends in a backslash": `# C:\\app\\\n${WHERE}=true\n${LIST}=false`,
  "a colon": `${WHERE}:true\n${LIST} : false`,
  "white space for a separator": `${WHERE} true\n${LIST}\t\tfalse`,
  "indented lines and trailing spaces": `  ${WHERE} = true  \n\t${LIST}= false\t\n   `,
  "any letter case in a value": `${WHERE}=TRUE\n${LIST}=fAlSe`,
  "continued lines": `${WHERE} = \\\r\n    tr\\\n    ue\n${LIST}=false\\`,
  "escapes": `\\u006eonRenderingWhereClauseAllowed=tru\\u0065\n${LIST}=fal\\se`,
  "a key twice, where the last wins": `${WHERE}=false\n${LIST}=false\n${WHERE}=true`,
};

for (const [form, text] of Object.entries(SAVED)) {
  test(`parseConfiguration reads ${form}`, () => {
    assertEquals(parseConfiguration(text), { nonRenderingWhereClauseAllowed: true, emptyList: "drop" });
  });
}

test("parseConfiguration refuses an unknown key, naming its line", () => {
  for (const key of ["strictWrites", WHERE.toLowerCase(), "__proto__", "[section]", `;${WHERE}`]) {
    const { message } = assertThrows(
      () => parseConfiguration(`\ufeff# first\r\n\r\n${key}=true`),
      InvalidValueError,
      "line 3",
    );
    assertStringIncludes(message, key);
  }
});

test("parseConfiguration refuses a value that is no boolean, naming its line", () => {
  for (const rest of ["", "=", "=yes", "=1", '="true"', "=true # why", "=true;", "==true", "=tru e", "=true\\\\"]) {
    const { message } = assertThrows(
      () => parseConfiguration(`${LIST}=\\\n  true\n${WHERE}${rest}\n`),
      InvalidValueError,
      "line 3",
    );
    assertStringIncludes(message, WHERE);
  }
});

test("parseConfiguration says so when a UTF-16 file was read as UTF-8", () => {
  for (const mark of ["", "\ufffd\ufffd"]) {
    assertThrows(() => parseConfiguration(mark + [...`# ours\n${WHERE}=true`].join("\0")), InvalidValueError, "UTF-16");
  }
});

test("parseConfiguration wants text, not bytes", () => {
  for (const given of [new TextEncoder().encode(`${WHERE}=true`), undefined]) {
    assertThrows(() => parseConfiguration(untyped(given)), InvalidValueError);
  }
});

test("parseConfiguration reads a million characters of anything, and keeps its message short", () => {
  assertEquals(parseConfiguration(`${WHERE}=${" \\\n".repeat(300_000)}true`), { nonRenderingWhereClauseAllowed: true });
  for (const filler of ["x", "\\", "\\u", " x"]) {
    assertLessOrEqual(
      assertThrows(() => parseConfiguration(filler.repeat(1_000_000)), InvalidValueError).message.length,
      300,
    );
  }
});

test("parseConfiguration reads back any settings, however they are saved", async () => {
  await forEachSeed(1000, ({ chance, list, pick, text }) => {
    const expected: Record<string, unknown> = {}, end = pick(["\n", "\r\n", "\r"]), gap = () => text(" \t\f", 0, 2);
    const lines = list(0, 5, () => {
      if (chance(0.3)) return gap() + pick(["", "#", `! ${WHERE}=maybe`, "# \\"]);
      const key = pick([WHERE, LIST]), on = chance();
      if (key === WHERE) expected[WHERE] = on;
      else expected.emptyList = on ? "error" : "drop";
      const word = [...`${on}`].map((letter) => chance() ? letter.toUpperCase() : letter).join("");
      return gap() + key + gap() + pick("=: ") + pick(["", "\\" + end]) + gap() + word + gap();
    });
    assertEquals(parseConfiguration(pick(["", "\ufeff"]) + lines.join(end)), expected);
  });
});

test("parseConfiguration turns any text into valid settings or an error that names one of its lines", async () => {
  const pieces = [
    WHERE,
    LIST,
    `${WHERE}=`,
    `\n${LIST}=true`,
    "true",
    "False",
    ..."==: \t\n\n\r#!\\\\\0\ufeff\u2028é",
    "\ud800",
    "\\u",
    "\\u00",
    "\\u000a",
    "__proto__",
  ];
  await forEachSeed(5000, ({ text }) => {
    const given = text(pieces, 0, 8);
    let settings: Settings;
    try {
      settings = parseConfiguration(given);
    } catch (error) {
      assertInstanceOf(error, InvalidValueError);
      const line = Number(/line (\d+)/.exec(error.message)?.[1]);
      return assert(given.split(/\r\n?|\n/)[line - 1]?.trim(), error.message);
    }
    withConfiguration(jdbcStrategy, settings);
    if ("emptyList" in settings) assertStringIncludes(given, LIST);
    if (WHERE in settings) assertStringIncludes(given, WHERE);
  });
});
