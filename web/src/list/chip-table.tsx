import type { ComponentChildren } from "preact";
import type { ChipSummary } from "../api/types";
import { formatFrequency, formatTime, labelTexts, partNumber } from "../format";
import { chipLink } from "../route";
import { IconButton } from "../ui/buttons";
import { StateBadge } from "../ui/state-badge";

interface Props {
  chips: ChipSummary[];
  tools?: ComponentChildren;
  onDelete: (name: string) => void;
}

export function ChipTable({ chips, tools, onDelete }: Props) {
  return (
    <section class="panel listing chip-table">
      <header>
        <h1>Chips</h1>
        {tools}
      </header>
      <table>
        <thead>
          <tr>
            <th>Name</th>
            <th>Model</th>
            <th>State</th>
            <th class="number">Clock</th>
            <th class="number">Time</th>
            <td />
          </tr>
        </thead>
        <tbody>
          {chips.map((chip) => (
            <tr key={chip.name}>
              <th scope="row">
                <a href={chipLink(chip.name)}>{chip.name}</a>
                {labelTexts(chip.labels).map((label) => (
                  <span class="label" key={label}>
                    {label}
                  </span>
                ))}
              </th>
              <td>{partNumber(chip.model)}</td>
              <td>
                <StateBadge chip={chip} />
              </td>
              <td class="number">{formatFrequency(chip.clock_hz)}</td>
              <td class="number">{formatTime(chip.cycles / chip.cycle_hz)}</td>
              <td class="number">
                {(chip.access ?? "owner") === "owner" ? (
                  <IconButton
                    icon="delete"
                    label={`Delete ${chip.name}`}
                    onClick={() => onDelete(chip.name)}
                  />
                ) : (
                  <span class="badge">Shared</span>
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {chips.length === 0 && <p class="hint">There are none yet.</p>}
    </section>
  );
}
