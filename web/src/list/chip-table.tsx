import type { ChipSummary } from "../api/types";
import { formatFrequency, formatTime, partNumber } from "../format";
import { chipLink } from "../route";
import { Icon } from "../ui/icon";
import { StateBadge } from "../ui/state-badge";

interface Props {
  chips: ChipSummary[];
  onDelete: (name: string) => void;
}

function labelTexts(labels: ChipSummary["labels"]): string[] {
  return Array.isArray(labels) ? labels : Object.entries(labels).map((pair) => pair.join(":"));
}

export function ChipTable({ chips, onDelete }: Props) {
  return (
    <section class="panel chip-table">
      <h1>Chips</h1>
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
                <button
                  class="quiet"
                  title="Delete"
                  aria-label={`Delete ${chip.name}`}
                  onClick={() => onDelete(chip.name)}
                >
                  <Icon name="delete" />
                </button>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
