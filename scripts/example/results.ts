/** The page's table, its pager, and the SQL that ran. */
import type { QueryEvent } from "@dynamic-sql/core";
import { type Html, markup } from "./html.ts";

/** One page of plants, and how it was found. */
export interface Results {
  readonly rows: readonly { name: string; shelf: string; heightCm: number | null; priceCents: number }[];
  readonly total: number;
  readonly page: number;
  readonly size: number;
  readonly statements: readonly QueryEvent[];
}

/** The address of this search with one parameter changed. Any change starts again at the first page. */
function addressWith(form: URLSearchParams, name: string, value: string | number): string {
  const changed = new URLSearchParams([...form].filter(([key, text]) => text && key !== "page"));
  changed.set(name, `${value}`);
  return `/?${changed}`;
}

function heading(form: URLSearchParams, word: string, label: string): Html {
  const [first] = (form.get("sort")?.trim() || "name").toLowerCase().split(",");
  const direction = first === word ? "ascending" : first === `-${word}` ? "descending" : "none";
  const address = addressWith(form, "sort", direction === "ascending" ? `-${word}` : word);
  return markup`<th scope="col" aria-sort="${direction}"><a href="${address}">${label}</a></th>`;
}

function table(form: URLSearchParams, { rows, total }: Results): Html {
  if (!rows.length) {
    return markup`<p class="notice">${
      total ? "This page is past the last." : "No plant matches. Try fewer filters."
    }</p>`;
  }
  const lines = rows.map(({ name, shelf, heightCm, priceCents }) =>
    markup`<tr><td>${name}</td><td>${shelf}</td><td>${heightCm ?? "–"}</td><td>${priceCents}</td></tr>`
  );
  return markup`<table>
    <thead><tr>
      ${heading(form, "name", "Name")}${heading(form, "shelf", "Shelf")}
      ${heading(form, "height", "Height in cm")}${heading(form, "price", "Price in cents")}
    </tr></thead>
    <tbody>${lines}</tbody>
  </table>`;
}

function pager(form: URLSearchParams, { total, page, size }: Results): Html {
  const last = Math.max(1, Math.ceil(total / size));
  return markup`<nav aria-label="Pages">
    <span role="status">${total} ${total === 1 ? "plant" : "plants"}</span>
    ${page > 1 && markup`<a rel="prev" href="${addressWith(form, "page", Math.min(page - 1, last))}">Previous</a>`}
    <span>Page ${page} of ${last}</span>
    ${page < last && markup`<a rel="next" href="${addressWith(form, "page", page + 1)}">Next</a>`}
  </nav>`;
}

function statement({ sql, values }: QueryEvent): Html {
  return markup`<pre>${sql}\n<span class="quiet">-- values: ${JSON.stringify(values)}</span></pre>`;
}

/** All that a search found. */
export function resultsOf(form: URLSearchParams, results: Results): Html {
  return markup`
    <div class="card">${table(form, results)}${pager(form, results)}</div>
    <details open><summary>The SQL that ran</summary>${results.statements.map(statement)}</details>`;
}
