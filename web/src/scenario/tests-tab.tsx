import { useState } from "preact/hooks";
import type { TestCase, TestReport } from "../api/debugging";
import { useDesk } from "../chip/desk";
import { formatCount } from "../format";
import { useCommands } from "../hooks/use-commands";
import { useStored } from "../hooks/use-stored";
import { chipLink } from "../route";
import { Alert } from "../ui/alert";
import { Icon } from "../ui/icon";
import "./tests.css";

/** Each chip's last report, so that it is still there on the way back from a failed copy. */
const reports = new Map<string, TestReport | undefined>();

const starter = (pin: string) => `cases:
  - name: ${pin} goes high
    steps:
      - wait: {pin: ${pin}, level: 1, within: 1s}
      - expect: {diagnostics: none}
`;

function Case({ result: { name, status, failure, kept } }: { result: TestCase }) {
  const { reveal } = useDesk();
  const source = failure?.source;
  return (
    <li data-status={status}>
      <strong>
        {status === "passed" ? "✓" : "✗"} {status}
      </strong>{" "}
      {name}
      {failure && (
        <p>
          Line {failure.line}: {failure.message}{" "}
          {source && (
            <button class="link" onClick={() => reveal({ ...source })}>
              Show the code
            </button>
          )}{" "}
          {kept && (
            <a href={chipLink(kept.chip, failure)}>
              Show in the analyser{failure.cycle !== undefined && `, at cycle ${formatCount(failure.cycle)}`}
            </a>
          )}
        </p>
      )}
      {failure?.diagnostics?.map(({ code, message }) => (
        <p class="hint">
          {code}: {message}
        </p>
      ))}
    </li>
  );
}

/** Runs a scenario on fresh copies of the chip, with its firmware and devices. */
export function TestsTab() {
  const { api, chip, model, program } = useDesk();
  const stored = useStored<string>(`scenario:${chip.name}`);
  const scenario = stored.value ?? starter(model.pins.find(({ kind }) => kind === "port")?.name ?? "");
  const [report, showReport] = useState(reports.get(chip.name));
  const setReport = (next?: TestReport) => {
    reports.set(chip.name, next);
    showReport(next);
  };
  const { perform, busy, problem } = useCommands();
  const run = () =>
    perform(async () => {
      setReport(undefined);
      await program.commit();
      setReport(await api.test(scenario));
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
            <Case result={result} />
          ))}
        </ul>
      )}
    </div>
  );
}
