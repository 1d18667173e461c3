import type { Invited } from "../api/labs";
import { scope } from "../api/scope";
import { CopyButton } from "../ui/buttons";
import { CloseFooter, Dialog } from "../ui/dialog";
import { Icon } from "../ui/icon";

export interface Invitations {
  members: Invited[];
  /** The same links, as the daemon wrote them for a spreadsheet. */
  csv?: string;
}

function download(csv: string) {
  const href = URL.createObjectURL(new Blob([csv], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: `${scope.lab}-join-links.csv` }).click();
}

export function LinksDialog({ members, csv, onClose }: Invitations & { onClose: () => void }) {
  return (
    <Dialog title="Join links" class="wide" onClose={onClose}>
      <div class="stack">
        <p class="notice">
          <strong>They are shown only now.</strong> Send each person their own: whoever has a link can sign in
          with it.
        </p>
        <ul class="section links">
          {members.map(
            ({ name, display_name, join_url }) =>
              join_url && (
                <li class="row" key={name}>
                  <p>{display_name}</p>
                  <input
                    readOnly
                    aria-label={`Join link of ${display_name}`}
                    value={join_url}
                    onFocus={(event) => event.currentTarget.select()}
                  />
                  <CopyButton text={join_url} what={`the link of ${display_name}`} />
                </li>
              ),
          )}
        </ul>
      </div>
      <CloseFooter>
        {csv && (
          <button type="button" class="primary" onClick={() => download(csv)}>
            <Icon name="download" />
            Download as CSV
          </button>
        )}
      </CloseFooter>
    </Dialog>
  );
}
