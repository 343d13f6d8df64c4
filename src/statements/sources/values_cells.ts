/** The columns of a `valuesTable`. Some kinds travel in a form that loses nothing, and need a cast to be worked with. */

import { isDeclaredJson } from "../../core/kinds/json.ts";
import type { ValueType } from "../../core/kinds/kind.ts";
import type { Writer } from "../../core/writer.ts";
import { SqlColumn } from "../../schema/column.ts";

/** Its values are bound as an insert would bind them, so storing one cuts nothing more off. */
class Cell extends SqlColumn {
  override readonly _isAsStored = true;
}

/** SQLite is given a decimal as text, to keep every digit, and must be told where it is to take it as a number. */
class DecimalCell extends Cell {
  override _operand(w: Writer): string {
    return w.dialect.id === "sqlite" ? `cast(${this._write(w)} as numeric)` : this._write(w);
  }

  override _asKey(w: Writer): string {
    return this._operand(w);
  }
}

/** PostgreSQL is given a document as `json`, which keeps the order of its keys. All but storing it needs `jsonb`. */
class DocumentCell extends Cell {
  override _write(w: Writer): string {
    return super._write(w) + (w.dialect.id === "postgres" ? "::jsonb" : "");
  }

  override _storedIn(w: Writer): string {
    return super._write(w);
  }
}

/** The class of a column of `type`. */
export function cellClassFor(type: ValueType): typeof SqlColumn<unknown> {
  if (type.kind === "decimal") return DecimalCell;
  return type.kind === "json" && !type.item && !isDeclaredJson(type) ? DocumentCell : Cell;
}
