import type { ComponentChildren } from "preact";
import { useDesk } from "./desk";

/** Disables the controls inside it for someone who may only watch the chip. */
export function Guard({ children }: { children: ComponentChildren }) {
  return (
    <fieldset class="guard" role="none" disabled={useDesk().access === "read"}>
      {children}
    </fieldset>
  );
}
