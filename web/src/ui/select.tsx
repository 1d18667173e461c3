interface Props<Value> {
  /** For a select that is not inside a label. */
  label?: string;
  value: Value | undefined;
  choices: readonly Value[];
  nameOf?: (value: Value) => string;
  onChange: (value: Value) => void;
}

/** A choice among values of any plain type. */
export function Select<Value>({ label, value, choices, nameOf = String, onChange }: Props<Value>) {
  return (
    <select
      aria-label={label}
      value={String(value)}
      onChange={(event) => onChange(choices[event.currentTarget.selectedIndex] as Value)}
    >
      {choices.map((choice) => (
        <option value={String(choice)}>{nameOf(choice)}</option>
      ))}
    </select>
  );
}
