import { Confirm } from "./dialog";

interface Props {
  name: string;
  onDelete: () => void;
  onClose: () => void;
}

export function DeleteDialog({ name, onDelete, onClose }: Props) {
  return (
    <Confirm title={`Delete ${name}?`} verb="Delete" onConfirm={onDelete} onClose={onClose}>
      Its firmware, memory and trace go with it.
    </Confirm>
  );
}
