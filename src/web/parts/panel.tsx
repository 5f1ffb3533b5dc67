import type { ComponentChildren, JSX } from "preact";

interface PanelProps {
  title: string;
  /** Stands at the far end of the heading. */
  aside?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, aside, children }: PanelProps): JSX.Element {
  return (
    <section class="panel">
      <div class="panel-head">
        <h3>{title}</h3>
        {aside}
      </div>
      {children}
    </section>
  );
}

interface TableProps {
  label: string;
  columns: readonly string[];
  rows: readonly (readonly ComponentChildren[])[];
}

/** A column with nothing in it is left out. */
export function Table({ label, columns, rows }: TableProps): JSX.Element {
  const isUsed = (_: unknown, at: number): boolean => rows.some((cells) => cells[at] !== "");
  return (
    <div class="card scrolls">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: Safari lets a keyboard scroll only what takes the focus. */}
      <table aria-label={label} tabIndex={0}>
        <thead>
          <tr>
            {columns.filter(isUsed).map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {cells.filter(isUsed).map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
