import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { scope } from "../api/scope";
import { viewLink } from "../route";
import { Account, Navigation, type Area } from "../session/navigation";
import { CurlButton } from "./curl-button";
import "./frame.css";

interface Props {
  title: string;
  area?: Area;
  offline: boolean;
  /** The view's own controls for the bar. */
  tools?: ComponentChildren;
  children: ComponentChildren;
}

/** The bar at the top of every view, and the view under it. */
export function Frame({ title, area, offline, tools, children }: Props) {
  useEffect(() => {
    document.title = `${title} · mcud`;
  }, [title]);
  const { member } = scope;

  return (
    <>
      <header class="top-bar">
        <a class="brand" href={viewLink()} aria-label="mcud">
          <img src="icon.svg" alt="" width={22} height={22} />
          <span>mcud</span>
        </a>
        {member && <Navigation area={area} />}
        {!member && area && title !== area && (
          <nav aria-label="Breadcrumb">
            <a href={viewLink()}>Chips</a>
            <span aria-hidden="true">/</span>
            <span aria-current="page">{title}</span>
          </nav>
        )}
        <div class="connection" role="status">
          {offline && <span>Offline: reconnecting to the daemon…</span>}
        </div>
        {tools}
        {(member ?? area) && (
          <>
            <a class="reference-link" href={viewLink("api")}>
              API
            </a>
            <CurlButton />
          </>
        )}
        {member && <Account member={member} />}
      </header>
      <main>{children}</main>
    </>
  );
}
