import type { ComponentChildren } from "preact";
import { isOffline } from "../api/request";
import type { Problem } from "../api/types";
import type { Area } from "../session/navigation";
import { Alert } from "../ui/alert";
import { Frame } from "../ui/frame";

interface Props {
  area: Area;
  title?: string;
  /** Why the view's contents could not be read. */
  unread?: Problem;
  /** Why the user's last command failed. */
  failed?: Problem;
  tools?: ComponentChildren;
  children?: ComponentChildren;
}

/** What every view of the classroom has: a heading with its tools, and room for refusals. */
export function Page({ area, title = area, unread, failed, tools, children }: Props) {
  const offline = unread !== undefined && isOffline(unread);
  return (
    <Frame title={title} area={area} offline={offline}>
      <div class="stack classroom">
        <header>
          <h1>{title}</h1>
          {tools}
        </header>
        {unread && !offline && <Alert>{unread.detail}</Alert>}
        {failed && <Refusal problem={failed} />}
        {children}
      </div>
    </Frame>
  );
}

export function Refusal({ problem: { detail, field, line, errors } }: { problem: Problem }) {
  const namesLine = errors !== undefined || new RegExp(`\\b(line|row) ${line}\\b`, "i").test(detail);
  return (
    <Alert>
      {line !== undefined && !namesLine && `Line ${line}${field ? ` of the ${field}` : ""}: `}
      {detail}
    </Alert>
  );
}

interface TableProps {
  label: string;
  /** A heading that ends in "#" is over numbers. */
  headings: string[];
  /** Stands in for the table while there is no row. */
  empty: ComponentChildren;
  rows?: ComponentChildren[];
}

export function Table({ label, headings, empty, rows }: TableProps) {
  if (!rows) return null;
  if (rows.length === 0) return <p class="panel empty">{empty}</p>;
  return (
    <div class="panel listing" role="region" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {headings.map((heading) =>
              heading ? (
                <th class={heading.endsWith("#") ? "number" : undefined}>{heading.replace(/#$/, "")}</th>
              ) : (
                <td />
              ),
            )}
          </tr>
        </thead>
        <tbody>{rows}</tbody>
      </table>
    </div>
  );
}
