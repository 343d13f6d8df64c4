/**
 * Turns a page into programs that assert what it shows. Each line keeps its number, so a failure points into the page.
 * docs/architecture.md has the conventions.
 */
import { parse } from "./markdown.ts";

const UNCHECKED = ["sh", "text", "java", "json"];
const CLAIM = /(?:^|\s)\/\/ (=>|type:|throws) (.*)$/;

const quoted = JSON.stringify;

/** The top-level statements of a formatted block, each `{ start, end, claims }` in the block's own line numbers. */
function statementsOf({ lines, line }) {
  const statements = [];
  let claim;
  lines.forEach((text, i) => {
    if (claim && /^\/\/ [ )\]}]/.test(text)) return claim.text += " " + text.slice(2).trim();
    const found = CLAIM.exec(text), code = found ? text.slice(0, found.index) : text;
    if (/^[^\s)\]}`/]/.test(code)) statements.push({ start: i, claims: [] });
    const statement = statements.at(-1);
    if (statement && /^(?!\s*\/\/)\s*\S/.test(code)) {
      if (statement.claims.length) {
        throw new Error(`Line ${line + i - 1} shows a result inside a statement: move it after a top-level one`);
      }
      statement.end = i;
    }
    claim = found && { kind: found[1], text: found[2] };
    if (claim) statement.claims.push(claim);
  });
  return statements;
}

function claimOfSql({ lines }) {
  const strategy = /^-- (\w+Strategy)$/.exec(lines[0])?.[1], values = /^-- values: (.*)$/.exec(lines.at(-1))?.[1];
  return { kind: "sql", text: lines.slice(strategy ? 1 : 0, values ? -1 : undefined).join("\n"), strategy, values };
}

function assertion(name, { kind, text, strategy, values }) {
  if (kind === "=>") return `shown.value(${name}, ${text});`;
  if (kind === "type:") return `shown.type<shown.Same<typeof ${name}, ${text}>>();`;
  if (kind === "text") return `shown.text(${name}, ${quoted(text)});`;
  return `shown.sql(${name}, ${quoted(text)}, ${quoted(strategy)}, ${values});`;
}

/** Rewrites one statement of `lines`, which are the program's, so that it asserts its claims. */
function rewrite(lines, first, { start, end, claims }) {
  if (!claims.length) return;
  [start, end] = [start + first, end + first];
  const code = lines[end].replace(/; \/\/.*$/, ";"), thrown = claims.find(({ kind }) => kind === "throws");
  if (!code.endsWith(";") || thrown && claims.length > 1) {
    throw new Error(`Line ${end + 1} is not a statement whose result can be shown`);
  }
  const declared = /^(?:export )?(?:const|let) (\w+)/.exec(lines[start])?.[1], name = declared ?? `line${start + 1}`;
  lines[end] = code + (thrown ? ` }, ${quoted(thrown.text)});` : claims.map((each) => assertion(name, each)).join(""));
  if (thrown) lines[start] = "await shown.error(async () => { " + lines[start];
  else if (!declared) lines[start] = `const ${name} = ` + lines[start];
}

/** The programs of a page, each `{ name, source }`: one for each block that names a file, and one for the rest. */
export function programsOf(markdown) {
  const examples = [];
  let previous;
  for (const block of parse(markdown).blocks) {
    const { language, line, lines, adjoins } = block, last = examples.at(-1)?.statements.at(-1);
    if (language === "ts") examples.push({ ...block, statements: statementsOf(block) });
    else if (language === "sql" && last) last.claims.push(claimOfSql(block));
    else if (language === "text" && adjoins && previous === "ts") {
      last.claims.push({ kind: "text", text: lines.join("\n") });
    } else if (!UNCHECKED.includes(language)) {
      throw new Error(`Nothing checks the "${language}" block at line ${line}: write ts, or sql after an example`);
    }
    previous = language;
  }

  const programs = new Map();
  for (const { line, lines, statements } of examples) {
    const file = /^\/\/ ([\w-]+)\.ts\b/.exec(lines[0])?.[1], name = file ? `${file}-${line}` : "page";
    if (!programs.has(name)) programs.set(name, []);
    const program = programs.get(name);
    lines.forEach((text, i) => program[line - 1 + i] = text);
    for (const statement of statements) rewrite(program, line - 1, statement);
  }
  return [...programs].map(([name, lines]) => ({
    name,
    source: `import * as shown from "shown";${lines.join("\n")}\n`,
  }));
}
