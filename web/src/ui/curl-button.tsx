import { useState } from "preact/hooks";
import { recentActions, type Action } from "../api/actions";
import { Dialog } from "./dialog";
import { Icon } from "./icon";

function Command({ action }: { action: Action }) {
  const [copied, setCopied] = useState(false);
  // Browsers keep the clipboard from a page that is neither local nor on HTTPS.
  const canCopy = "clipboard" in navigator;
  const copy = () => void navigator.clipboard.writeText(action.command).then(() => setCopied(true));
  const verb = copied ? "Copied" : "Copy";
  return (
    <li>
      <pre tabIndex={0}>{action.command}</pre>
      {canCopy && (
        <button type="button" aria-label={`${verb} ${action.title}`} onClick={copy}>
          {verb}
        </button>
      )}
    </li>
  );
}

export function CurlButton() {
  const [actions, setActions] = useState<Action[]>();
  return (
    <>
      <button class="small" onClick={() => setActions([...recentActions])}>
        <Icon name="code" />
        Copy as curl
      </button>
      {actions && (
        <Dialog title="Your latest actions" class="commands" onClose={() => setActions(undefined)}>
          <form method="dialog">
            {actions.length === 0 && <p class="hint">Whatever you do on the page shows here as a command.</p>}
            <ul>
              {actions.map((action) => (
                <Command action={action} />
              ))}
            </ul>
            <footer>
              <button>Close</button>
            </footer>
          </form>
        </Dialog>
      )}
    </>
  );
}
