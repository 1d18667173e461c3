import type { ComponentChildren } from "preact";

interface Props {
  title: string;
  class?: string;
  /** Controls for the heading's row. */
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, class: extraClass = "", tools, children }: Props) {
  return (
    <section class={`panel ${extraClass}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}
