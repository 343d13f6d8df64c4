import { sql } from "../expressions/fragment.ts";
import { type Ask, askJson, type CatalogTable } from "./catalog.ts";

/**
 * Reads PostgreSQL's catalog: tables, partitioned and foreign tables, views and materialized views, but no partition
 * and nothing that an extension owns. Every table keeps its schema, so that `search_path` cannot swap it for another.
 *
 * A domain is followed down to its base type. Its NOT NULL does not hold in a view, which may have an outer join. A
 * user's own type is marked, since it may bear the name of a built-in one.
 */
export function readPostgres(ask: Ask, schema: string | undefined): Promise<CatalogTable[]> {
  const wanted = schema ? sql`nspname = ${schema}` : sql`nspname !~ '^(pg_|information_schema$)'`;
  const columns = sql`select json_agg(json_build_object(
'name', attname,
'type', case when typcategory = 'A' then substr(typname, 2) || '[]'
when typtype = 'b' then typname::text else 'type ' || typname end,
'labels', (select json_agg(enumlabel order by enumsortorder) from pg_catalog.pg_enum where enumtypid = t.oid),
'primaryKey', exists (select from pg_catalog.pg_constraint where conrelid = c.oid and contype = 'p' and attnum = any (conkey)),
'nullable', not (attnotnull or required and relkind not in ('v', 'm')),
'generated', atthasdef or attidentity <> '' or filled,
'comment', col_description(c.oid, attnum)) order by attnum)
from pg_catalog.pg_attribute, lateral (with recursive chain as (
select typbasetype, oid, typnotnull required, typdefault is not null filled from pg_catalog.pg_type where oid = atttypid
union all select t.typbasetype, t.oid, required or typnotnull, filled from pg_catalog.pg_type t, chain where t.oid = chain.typbasetype)
select * from chain where typbasetype = 0) base, pg_catalog.pg_type t
where attrelid = c.oid and attnum > 0 and not attisdropped and t.oid = base.oid`;
  return askJson(
    ask,
    sql`select json_build_object(
'schema', nspname,
'name', relname,
'home', nspname = 'public',
'comment', obj_description(c.oid, 'pg_class'),
'columns', coalesce((${columns}), '[]'))::text
from pg_catalog.pg_class c, pg_catalog.pg_namespace n
where n.oid = relnamespace and ${wanted} and relkind in ('r', 'p', 'f', 'v', 'm') and not relispartition
and not exists (select from pg_catalog.pg_depend where classid = c.tableoid and objid = c.oid and deptype = 'e')`,
  );
}
