import type { ComponentChildren } from "preact";
import { useRef, useState } from "preact/hooks";
import { Icon, type IconName } from "./icon";

interface IconButtonProps {
  icon: IconName;
  label: string;
  disabled?: boolean;
  onClick: () => void;
}

export function IconButton({ icon, label, disabled, onClick }: IconButtonProps) {
  return (
    <button
      class="quiet"
      type="button"
      title={label}
      aria-label={label}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}

interface ToggleProps {
  on: boolean;
  onChange: (on: boolean) => void;
  children: ComponentChildren;
}

export function Toggle({ on, onChange, children }: ToggleProps) {
  return (
    <button type="button" aria-pressed={on} onClick={() => onChange(!on)}>
      {children}
    </button>
  );
}

export function FileButton({
  onFile,
  children,
}: {
  onFile: (file: File) => void;
  children: ComponentChildren;
}) {
  const picker = useRef<HTMLInputElement>(null);
  function take(input: HTMLInputElement) {
    const file = input.files?.[0];
    if (file) onFile(file);
    // Or picking the same file again, once edited, would raise no event.
    input.value = "";
  }
  return (
    <>
      <button type="button" onClick={() => picker.current?.click()}>
        <Icon name="upload" />
        {children}
      </button>
      <input ref={picker} type="file" hidden onChange={(event) => take(event.currentTarget)} />
    </>
  );
}

export function CopyButton({ text, what }: { text: string; what: string }) {
  const [copied, setCopied] = useState(false);
  // Browsers keep the clipboard from a page that is neither local nor on HTTPS.
  if (!("clipboard" in navigator)) return null;
  const copy = () => void navigator.clipboard.writeText(text).then(() => setCopied(true));
  const verb = copied ? "Copied" : "Copy";
  return (
    <button type="button" aria-label={`${verb} ${what}`} onClick={copy}>
      {verb}
    </button>
  );
}
