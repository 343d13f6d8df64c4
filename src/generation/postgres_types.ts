/** How PostgreSQL's types are declared: through their domains, and for an array through its items. */

import { sql } from "../expressions/fragment.ts";
import { type Ask, askJson, type CatalogColumn, type Declaration } from "./catalog.ts";
import { makerOf } from "./type_names.ts";

/** The type of a column. */
export interface TypeUse {
  readonly typeId: string;
  /** Its length or precision in the catalog's own encoding, or -1. */
  readonly modifier: number;
  readonly dimensions: number;
  /** As the server writes it, such as `character varying(40)`. */
  readonly written: string;
}

/** A row of `pg_type`. An id that does not apply is `"0"`. */
interface TypeRow {
  readonly id: string;
  /** Such as `int8`. */
  readonly name: string;
  /** Such as `bigint`. */
  readonly standardName: string;
  /** It is written in C. A user's own type may bear the name of one that is. */
  readonly isBase: boolean;
  readonly domainOf: string;
  readonly arrayOf: string;
  readonly labels: readonly string[] | null;
  readonly modifier: number;
  readonly dimensions: number;
  readonly required: boolean;
  readonly hasDefault: boolean;
}

type Types = ReadonlyMap<string, TypeRow>;

type Described =
  & Pick<CatalogColumn, "typeNames" | "itemTypeNames" | "declaration">
  & Pick<TypeRow, "required" | "hasDefault">;

/** Reads the types of `columns`, and all that those are made of. */
export async function readTypes(ask: Ask, columns: readonly TypeUse[]): Promise<Types> {
  const ids = `{${[...new Set(columns.map((column) => column.typeId))]}}`;
  const rows = await askJson<TypeRow>(
    ask,
    sql`with recursive used (id) as (select unnest(${ids}::text::oid[])
union select unnest(array[typbasetype, typelem]) from pg_catalog.pg_type, used where oid = id)
select json_build_object(
'id', t.oid,
'name', typname,
'standardName', format_type(t.oid, null),
'isBase', typtype = 'b',
'domainOf', typbasetype,
'arrayOf', coalesce((select oid from pg_catalog.pg_type where oid = t.typelem and typarray = t.oid), 0),
'labels', (select json_agg(enumlabel order by enumsortorder) from pg_catalog.pg_enum where enumtypid = t.oid),
'modifier', typtypmod,
'dimensions', typndims,
'required', typnotnull,
'hasDefault', typdefault is not null)::text
from pg_catalog.pg_type t, used where t.oid = id`,
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** The type, where the SQL depends on it: it compares in its own way, has no zone, or cuts or rounds its values. */
function sqlTypeOf(name: string, modifier: number): string | undefined {
  const isCut = modifier >= 0 && modifier < 6;
  if (name === "timestamp") return isCut ? `timestamp(${modifier})` : name;
  if (name === "timestamptz") return isCut ? `timestamptz(${modifier})` : undefined;
  // The modifier counts a header of four bytes.
  if (name === "bpchar") return modifier < 0 ? name : `char(${modifier - 4})`;
  if (name === "float4") return "real";
  return name === "citext" || name === "json" ? name : undefined;
}

/** Every type has a text that the server writes and reads back. */
function asServerText(name: string): Declaration {
  return { maker: "text", note: `(${name})` };
}

function scalarDeclaration({ name, isBase, labels }: TypeRow, modifier: number): Declaration {
  if (labels) return { maker: "enumeration", labels };
  const maker = isBase ? makerOf(name) : "column";
  // Cast to text, an address gains a mask that it does not have when it is read.
  if (isBase && name === "inet") return { maker: "text", sqlType: name };
  if (maker === "column" || name === "time") return asServerText(name);
  return { maker: name === "uuid" ? name : maker, sqlType: sqlTypeOf(name, modifier) };
}

/** What a column of this type is declared as, and what its domains add. */
export function describeType(types: Types, use: TypeUse): Described {
  const chain: TypeRow[] = [];
  for (let type = types.get(use.typeId); type; type = types.get(type.domainOf)) chain.push(type);
  const base = chain.at(-1)!;
  const modifier = Math.max(use.modifier, ...chain.map((type) => type.modifier));
  const size = /\(.*\)/.exec(use.written)?.[0] ?? "";
  const described = {
    typeNames: [use.written, chain[0]!.name + size, ...chain.flatMap((type) => [type.name, type.standardName])],
    required: chain.some((type) => type.required),
    hasDefault: chain[0]!.hasDefault,
  };
  if (!types.has(base.arrayOf)) return { ...described, declaration: scalarDeclaration(base, modifier) };

  const item = describeType(types, {
    typeId: base.arrayOf,
    modifier,
    dimensions: 0,
    written: use.written.replace("[]", ""),
  });
  const itemName = types.get(base.arrayOf)!.name, { maker, isArray } = item.declaration;
  const typeNames = [...described.typeNames, ...item.typeNames.map((name) => name + "[]")];
  const isNested = isArray || [use, ...chain].some((each) => each.dimensions > 1);
  // Boxes are separated by semicolons, since each holds commas.
  if (isNested || maker === "json" || maker === "blob" || itemName === "box") {
    return { ...described, typeNames, declaration: asServerText(itemName + (isNested ? "[][]" : "[]")) };
  }
  const note = item.declaration.note && `(${itemName}[])`;
  return {
    ...described,
    typeNames,
    itemTypeNames: item.typeNames,
    declaration: { ...item.declaration, isArray: true, note },
  };
}
