import { useDesk } from "../chip/desk";
import { formatCount } from "../format";
import { IconButton } from "../ui/buttons";
import type { Finding } from "./code-view";

const FORMAT_NAMES: Record<string, string> = {
  srec: "S-records",
  ihex: "Intel HEX",
  bin: "a raw binary",
  asm: "assembly source",
};

export function Conflict() {
  const { program } = useDesk();
  return (
    <div class="notice row" role="alert">
      <p>The chip got other firmware after you began this draft.</p>
      <button onClick={program.keepDraft}>Keep my draft</button>
      <button onClick={program.discard}>Take the chip's</button>
    </div>
  );
}

export function Findings({ findings }: { findings: Finding[] }) {
  const { reveal } = useDesk();
  return (
    <ul class="findings" aria-label="Problems">
      {findings.map((finding) => (
        <li data-severity={finding.severity}>
          <button class="link" onClick={() => reveal(finding)}>
            Line {finding.line}
          </button>{" "}
          <strong>{finding.severity}:</strong> {finding.message} {finding.hint}
        </li>
      ))}
    </ul>
  );
}

export function LoadWarnings() {
  const { program } = useDesk();
  if (!program.outcome?.warnings.length) return null;
  return (
    <div class="notice row">
      <ul aria-label="Warnings" tabIndex={0}>
        {program.outcome.warnings.map((warning) => (
          <li>
            <strong>Warning:</strong> {warning}
          </li>
        ))}
      </ul>
      <IconButton icon="close" label="Dismiss the warnings" onClick={program.dismissOutcome} />
    </div>
  );
}

/** How the text in the editor stands to what is in the chip. */
export function Standing() {
  const { access, program } = useDesk();
  const { edited, draftIsKept, fromOtherTab, outcome, firmware } = program;
  if (access === "read") return <>Read-only</>;
  if (edited && !draftIsKept) return <>Edited. This browser cannot store the draft.</>;
  if (edited) return <>{fromOtherTab ? "Edited in another tab." : "Edited."} Run loads it.</>;
  if (outcome) {
    const { bytes, format } = outcome.loaded;
    return (
      <>{`Loaded ${outcome.name}: ${formatCount(bytes)} bytes from ${FORMAT_NAMES[format] ?? format}.`}</>
    );
  }
  if (firmware?.kind === "erased") return <>Edit this, and Run loads it.</>;
  return (
    <>
      {firmware?.kind === "dump" ? "Disassembled from the chip." : "Click a line's number for a breakpoint."}
    </>
  );
}
