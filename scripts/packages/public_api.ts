/** Writes the public names and their types as one text, from the declarations that the package ships. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { outputOf, ROOT } from "../test/command.ts";

/** The file that holds the text as it was last accepted. */
export const SNAPSHOT: string = join(ROOT, "tests/package/public_api.txt");

/** A name in a declaration file. */
type Address = readonly [file: string, name: string];

interface Module {
  /** Where each imported or re-exported name comes from. */
  readonly links: Map<string, Address>;
  /** Those of them that are marked `type`. */
  readonly types: Set<string>;
  /** The text of each declared name, with all of its overloads. */
  readonly declarations: Map<string, string>;
}

const SECTIONS = ["Exported values", "Exported types", "Reached through those"] as const;
type Section = typeof SECTIONS[number];

const DECLARATION = /^(?:abstract )?(?:class|interface|type|function|const|let|var|enum|namespace) ([\w$]+)/;

/**
 * Cuts `text` before each line at the depth `indent` that does not just close a bracket, as tsc lays declarations out.
 */
function cut(text: string, indent: number): string[] {
  return text.split(new RegExp(`^(?= {${indent}}[^\\s})\\]])`, "m"));
}

/** `declaration` without its internal members. Those include the constructor of a class that no user can reach. */
function publicPart(declaration: string, constructible: boolean): string {
  if (!/^(abstract class|class|interface) [^]*\n}\n$/.test(declaration)) return declaration;
  const internal = /^ {4}((readonly|abstract|static|protected|get|set) )*(_|#|private |\[OWN\])/;
  const shown = (member: string): boolean =>
    !internal.test(member) && (constructible || !/^ *constructor\(/.test(member));
  return cut(declaration.slice(0, -2), 4).filter(shown).join("") + "}\n";
}

function parse(file: string, text: string): Module {
  const module: Module = { links: new Map(), types: new Set(), declarations: new Map() };
  for (const statement of cut(text, 0)) {
    const [, allTypes, list, path] = statement.match(/^(?:import|export) (type )?\{(.*)\} from "(.*)\.ts";/) ?? [];
    const declaration = statement.replace(/^(export )?(declare )?/, ""), name = declaration.match(DECLARATION)?.[1];
    if (name) {
      module.declarations.set(name, (module.declarations.get(name) ?? "") + declaration);
    } else if (list) {
      for (const [, type, original, alias] of list.matchAll(/(type )?([\w$]+)(?: as ([\w$]+))?/g)) {
        module.links.set(alias ?? original!, [join(dirname(file), `${path}.d.ts`), original!]);
        if (allTypes || type) module.types.add(alias ?? original!);
      }
    } else if (statement.trim() && statement !== "export {};\n") {
      throw new Error(`Cannot read this statement of ${file}: ${statement}`);
    }
  }
  return module;
}

/**
 * Gives what the declaration file `entry` exports, and then every type that those mention, in order of name. Members
 * whose names start with an underscore are left out, and with them the types that only they mention.
 */
export function describeApi(entry: string, read: (file: string) => string): string {
  const modules = new Map<string, Module>();
  const moduleOf = (file: string): Module => modules.get(file) ?? modules.set(file, parse(file, read(file))).get(file)!;
  const found = new Map<string, { address: Address; text: string; section: Section }>();

  function reach([file, name]: Address, section: Section): void {
    const { links, declarations } = moduleOf(file), text = declarations.get(name), key = `${name} ${file}`;
    if (links.has(name)) return reach(links.get(name)!, section);
    if (!text || found.has(key)) return;
    found.set(key, { address: [file, name], text: publicPart(text, section === "Exported values"), section });
  }

  const { links, types } = moduleOf(entry);
  for (const name of links.keys()) reach([entry, name], types.has(name) ? "Exported types" : "Exported values");
  for (const { address: [file], text } of found.values()) {
    // A value is mentioned only after `typeof`, so that a parameter named like one does not bring it in.
    for (const [name] of text.matchAll(/(?<=typeof )[\w$]+|\b[A-Z][\w$]*/g)) {
      reach([file, name], "Reached through those");
    }
  }
  const sorted = [...found.keys()].sort().map((key) => found.get(key)!);
  const textsOf = (section: Section): string[] => sorted.filter((item) => item.section === section).map((i) => i.text);
  return SECTIONS.flatMap((section) => [`// ${section}\n`, ...textsOf(section)]).join("\n");
}

/** Describes the source as it is now. */
export async function currentApi(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "dynamic-sql-"));
  try {
    await outputOf(["npm", "run", "build:types", "--", "--outDir", folder, "--removeComments"]);
    return describeApi(join(folder, "mod.d.ts"), (file) => readFileSync(file, "utf8"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
