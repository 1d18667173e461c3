import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { LIST_LINK, REFERENCE_LINK } from "../route";
import { CurlButton } from "./curl-button";
import "./frame.css";

interface Props {
  /** Where the user is, below the list of chips. */
  place?: string;
  offline: boolean;
  children: ComponentChildren;
}

/** The bar at the top of every view, and the view under it. */
export function Frame({ place, offline, children }: Props) {
  useEffect(() => {
    document.title = `${place ?? "Chips"} · mcud`;
  }, [place]);

  return (
    <>
      <header class="top-bar">
        <a class="brand" href={LIST_LINK}>
          <img src="icon.svg" alt="" width={22} height={22} />
          mcud
        </a>
        {place && (
          <nav aria-label="Breadcrumb">
            <a href={LIST_LINK}>Chips</a>
            <span aria-hidden="true">/</span>
            <span aria-current="page">{place}</span>
          </nav>
        )}
        <div class="connection" role="status">
          {offline && <span>Offline: reconnecting to the daemon…</span>}
        </div>
        <a href={REFERENCE_LINK}>API</a>
        <CurlButton />
      </header>
      <main>{children}</main>
    </>
  );
}
