import { useEffect, useState } from "preact/hooks";
import { assemble } from "../api/calls";
import { problemOf } from "../api/request";
import type { Problem, Project, SourceError } from "../api/types";
import type { Finding } from "./code-view";

const TYPING_PAUSE_MS = 300;

interface Checked {
  findings: Finding[];
  /** From the last draft that assembled. */
  symbols?: Record<string, number>;
}

const graded = (messages: SourceError[], severity: Finding["severity"]) =>
  messages.map((message) => ({ ...message, severity }));

/** A refusal of the whole source goes on its first line. */
function errorsOf({ errors, status, detail }: Problem, file: string): SourceError[] {
  return errors ?? (status ? [{ file, line: 1, column: 1, message: detail }] : []);
}

/** What the assembler says of a draft, whenever the typing pauses. */
export function useFindings(model: string, draft?: Project): Checked {
  const [checked, setChecked] = useState<Checked>({ findings: [] });
  useEffect(() => {
    if (!draft) return setChecked({ findings: [] });
    let wanted = true;
    async function check(project: Project) {
      const outcome: Checked = await assemble(model, project).then(
        ({ warnings, symbols }) => ({ findings: graded(warnings, "warning"), symbols }),
        (error: unknown) => ({ findings: graded(errorsOf(problemOf(error), project.main), "error") }),
      );
      if (wanted) setChecked((last) => ({ ...last, ...outcome }));
    }
    const timer = setTimeout(() => void check(draft), TYPING_PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [model, draft]);
  return checked;
}
