// What the user has lately done, as commands for a shell.

import { scope } from "./scope";

const ACTIONS_KEPT = 20;

export interface Action {
  title: string;
  command: string;
}

/** The latest first. */
export const recentActions: Action[] = [];

/** Within single quotes a POSIX shell gives no character a meaning. */
function quote(text: string): string {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

function bodyWords(body?: Blob | string): string[] {
  if (body === undefined) return [];
  // Unlike -d, --data-raw does not take a leading @ for a file's name.
  if (typeof body === "string") return ["--data-raw", quote(body)];
  return ["--data-binary", quote(`@./${body instanceof File ? body.name : "FILE"}`)];
}

export function noteAction(method: string, url: string, body?: Blob | string): void {
  const token = scope.member ? ["-H", '"Authorization: Bearer $MCUD_TOKEN"'] : [];
  const words = ["curl", "-X", method, quote(new URL(url, location.href).href), ...token, ...bodyWords(body)];
  const action = { title: `${method} /${url}`, command: words.join(" ") };
  if (action.command !== recentActions[0]?.command) recentActions.unshift(action);
  recentActions.splice(ACTIONS_KEPT);
}
