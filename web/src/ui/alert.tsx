import type { ComponentChildren } from "preact";
import { Icon } from "./icon";

interface Props {
  onDismiss?: () => void;
  children: ComponentChildren;
}

export function Alert({ onDismiss, children }: Props) {
  return (
    <div class="alert" role="alert">
      <div>{children}</div>
      {onDismiss && (
        <button class="quiet" type="button" aria-label="Dismiss" onClick={onDismiss}>
          <Icon name="close" />
        </button>
      )}
    </div>
  );
}
