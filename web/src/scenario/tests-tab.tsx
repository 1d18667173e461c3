import type { TestReport } from "../api/debugging";
import { useDesk } from "../chip/desk";
import { useCommands } from "../hooks/use-commands";
import { useRemembered } from "../hooks/use-remembered";
import { useStored } from "../hooks/use-stored";
import { Alert } from "../ui/alert";
import { Icon } from "../ui/icon";
import { Case } from "./case";
import { keepingFailures } from "./failed-copies";

const starter = (pin: string) => `cases:
  - name: ${pin} goes high
    steps:
      - wait: {pin: ${pin}, level: 1, within: 1s}
      - expect: {diagnostics: none}
`;

/** Runs a scenario on fresh copies of the chip, with its firmware and devices. */
export function TestsTab() {
  const { api, chip, model, program } = useDesk();
  const stored = useStored<string>(`scenario:${chip.name}`);
  const scenario = stored.value ?? starter(model.pins.find(({ kind }) => kind === "port")?.name ?? "");
  const [report, setReport] = useRemembered<TestReport>(`report:${chip.name}`);
  const { perform, busy, problem } = useCommands();
  const run = () =>
    perform(async () => {
      setReport(undefined);
      await program.commit();
      setReport(await keepingFailures(chip, (keep) => api.test(scenario, keep)));
    });

  return (
    <div class="tests">
      <textarea
        aria-label="Scenario"
        spellcheck={false}
        wrap="off"
        value={scenario}
        onInput={(event) => stored.store(event.currentTarget.value)}
      />
      <div class="row">
        <p role="status" class="hint">
          {report
            ? `${report.counts.passed} of ${report.cases.length} passed`
            : busy
              ? "Running…"
              : "Each case runs on a fresh copy of this chip."}
        </p>
        <button disabled={busy} onClick={run}>
          <Icon name="run" />
          Run tests
        </button>
      </div>
      {problem && (
        <Alert>
          {problem.line !== undefined && !problem.errors && `Line ${problem.line}: `}
          {problem.detail}
        </Alert>
      )}
      {report && (
        <ul aria-label="Results">
          {report.cases.map((result) => (
            <Case result={result} citesLine />
          ))}
        </ul>
      )}
    </div>
  );
}
