import { InvalidSqlError } from "../../core/errors.ts";
import { checkDepth } from "../../core/limits.ts";
import { commaList, NONE } from "../../core/lists.ts";
import { misplaced } from "../../core/part.ts";
import { previewAt } from "../../core/preview.ts";
import type { Subquery, WriteStatement } from "../../core/query.ts";
import { answersTo, findDeclaration } from "../../core/resolve.ts";
import type { CommonTable, Declaration, ScopeEntry } from "../../core/scope.ts";
import { type Declarable, writeWith } from "../../core/with.ts";
import type { Writer } from "../../core/writer.ts";
import { followedByAlias, Relation } from "../../schema/relation.ts";
import { writeCteRefusal } from "../write.ts";

/** The select or the write that a common table expression names. */
type Body = Subquery | WriteStatement;

/** A common table expression, and the WITH that declares it. */
export class CommonTableExpression implements Declarable {
  readonly name: string;
  readonly writes: boolean;
  readonly recursive: boolean;
  readonly body: Body;
  /** It, after all that its FROMs read. */
  readonly withDependencies: readonly Declarable[];
  /** How many read each other in a row, ending with this one. */
  readonly #depth: number;

  /** `makeBody` is given the expression itself, for a recursive one to read. */
  constructor(name: string, sort: "select" | "recursive" | "write", makeBody: (self: CommonTableExpression) => Body) {
    if (typeof name !== "string") throw misplaced("a name for the query", name);
    this.name = name;
    this.writes = sort === "write";
    this.recursive = sort === "recursive";
    this.body = makeBody(this);
    const dependencies = [...new Set(this.body._commonTables)] as CommonTableExpression[];
    this.#depth = 1 + dependencies.reduce((deepest, each) => Math.max(deepest, each.#depth), 0);
    checkDepth(this.#depth);
    this.withDependencies = [...dependencies, this];
  }

  declare(w: Writer, tables: readonly Declarable[], write: (w: Writer) => string): string {
    const fresh = [...new Set(tables)].filter((table) => !declarationOf(w, table)) as CommonTableExpression[];
    if (!fresh.length) return write(w);
    const names = chooseNames(w, fresh);
    // A body can read only those before it. The later names are taken all the same.
    const seeing = (readable: number, hidden: readonly Declaration[]): Writer => {
      const own = fresh.map((table, at) => ({ table, name: names[at]!, readable: at < readable }));
      return w.within({ parent: w.scope, entries: NONE, qualifies: true, declarations: [...own, ...hidden] });
    };
    const hidden = hiddenFromBodies(w);
    const list = commaList(fresh, (table, at) => {
      const body = table.#writeBody(seeing(table.recursive ? at + 1 : at, hidden));
      return `${names[at]} as (${body})`;
    });
    return `with ${fresh.some((table) => table.recursive) ? "recursive " : ""}${list} ${
      write(seeing(fresh.length, NONE))
    }`;
  }

  /** Whether it uses nothing of the queries around it, and so means the same at the top of the statement. */
  #standsAlone(w: Writer): boolean {
    try {
      previewAt(w, (top) => this.declare(top, this.withDependencies, () => ""));
      return true;
    } catch {
      // It is then declared where it is read, and any error that is not for want of a table comes up again there.
      return false;
    }
  }

  /** Writes the body, and asks for it to go to the top if it would otherwise run twice, or is a write that cannot stay. */
  #writeBody(w: Writer): string {
    const { plan, output } = w, declared = output.declared ??= [];
    if (this.writes && w.dialect.id !== "postgres") throw writeCteRefusal(w);
    const misplacedWrite = this.writes && w.depth > 0;
    if (misplacedWrite && plan.hoisted && !plan.changed) {
      throw new InvalidSqlError(
        `Cannot declare the write "${this.name}" at the top of the statement: use no column of a query around it`,
      );
    }
    if (!plan.hoisted && (misplacedWrite || declared.includes(this))) {
      plan.hoisted = (top: Writer) => [...plan.declared as Set<this>].filter((table) => table.#standsAlone(top));
      plan.changed = true;
    }
    const text = this.body._write(w.deeper());
    declared.push(this);
    (plan.declared ??= new Set()).add(this);
    return text;
  }
}

/** The declaration by which `table` can be read here, if any. */
function declarationOf(w: Writer, table: CommonTable): Declaration | undefined {
  const nearest = findDeclaration(w, (declaration) => declaration.table === table);
  return nearest?.readable ? nearest : undefined;
}

/** On MariaDB the bodies of one WITH cannot read what an enclosing one declares, so they must declare it anew. */
function hiddenFromBodies(w: Writer): Declaration[] {
  const hidden: Declaration[] = [];
  for (let scope = w.scope; scope && w.dialect.id === "mysql"; scope = scope.parent) {
    for (const declaration of scope.declarations ?? NONE) hidden.push({ ...declaration, readable: false });
  }
  return hidden;
}

/** The quoted names of the tables of one WITH. One that is like a name already in reach gives way. */
function chooseNames(w: Writer, tables: readonly CommonTable[]): string[] {
  const names: string[] = [];
  for (const table of tables) {
    const renaming = w.plan.renaming(table, undefined);
    const name = w.alias(renaming ? `${table.name}_${renaming}` : table.name);
    const isTaken = names.some((earlier) => answersTo(earlier, name)) ||
      findDeclaration(w, (other) => other.table !== table && answersTo(other.name, name));
    if (isTaken) w.plan.rename(table, undefined);
    names.push(name);
  }
  return names;
}

/** A use of a common table expression as a table. The one that a recursive step is given is `withinItself`. */
export class CommonTableRelation extends Relation {
  override readonly local = true;
  readonly common: CommonTableExpression;
  readonly #withinItself: boolean;

  constructor(common: CommonTableExpression, withinItself: boolean, alias?: string) {
    super({ name: common.name }, alias);
    this.common = common;
    this.#withinItself = withinItself;
  }

  override get select(): Subquery | undefined {
    return this.#withinItself || this.common.writes ? undefined : this.common.body as Subquery;
  }

  override get commonTables(): readonly Declarable[] {
    return this.#withinItself ? NONE : this.common.withDependencies;
  }

  withAlias(alias: string): Relation {
    return new CommonTableRelation(this.common, this.#withinItself, alias);
  }

  enter(w: Writer, alias: string | undefined, position?: number): ScopeEntry {
    return this.entry(w, declarationOf(w, this.common)?.name ?? w.alias(this.common.name), alias, position);
  }

  override write(w: Writer, entry: ScopeEntry): string {
    const { common } = this;
    if (declarationOf(w, common)) return super.write(w, entry);
    if (this.#withinItself) {
      throw new InvalidSqlError(`Cannot read "${common.name}" outside its own step: use what recursiveCte gives`);
    }
    // No WITH stands before this fragment or write, so it brings its own.
    const read = (inner: Writer): string => "select * from " + declarationOf(inner, common)!.name;
    return followedByAlias(w, `(${writeWith(w.deeper(), this.commonTables, read)})`, entry);
  }
}
