import type { SourceError } from "../api/types";

/** Keeps the line's tabs, so that the mark lands under its column at any tab width. */
function markUnder(line: string, column: number): string {
  return line.slice(0, Math.max(0, column - 1)).replace(/[^\t]/g, " ") + "^";
}

export function SourceErrors({ errors, source }: { errors: SourceError[]; source: string }) {
  const lines = source.split(/\r\n|\r|\n/);
  return (
    <ul class="source-errors" aria-label="Errors" tabIndex={0}>
      {errors.map(({ line, column, message, hint }) => {
        const text = lines[line - 1];
        return (
          <li>
            {line > 0 && <strong>Line {line}: </strong>}
            {message} {hint && <span class="hint">{hint}</span>}
            {text && <pre>{`${text}\n${markUnder(text, column)}`}</pre>}
          </li>
        );
      })}
    </ul>
  );
}
