import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  name: string;
  onDelete: () => void;
  onClose: () => void;
}

export function DeleteDialog({ name, onDelete, onClose }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);

  return (
    <dialog ref={dialog} aria-labelledby="delete-title" onClose={onClose}>
      <form method="dialog">
        <h2 id="delete-title">Delete {name}?</h2>
        <p>Its firmware, memory and trace go with it. This cannot be undone.</p>
        <footer>
          <button>Cancel</button>
          <button class="danger" onClick={onDelete}>
            Delete
          </button>
        </footer>
      </form>
    </dialog>
  );
}
