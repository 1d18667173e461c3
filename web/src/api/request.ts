import { noteAction } from "./actions";
import type { Problem } from "./types";

/** A refusal by the daemon, or no answer at all, in which case the problem has no status. */
export class ApiError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail);
  }
}

export function problemOf(error: unknown): Problem {
  return error instanceof ApiError ? error.problem : { detail: String(error) };
}

/** Relative, so that the page also works under a proxy's sub-path. */
export function apiUrl(path: string): string {
  return `v1/${path}`;
}

async function readProblem(response: Response): Promise<Problem> {
  if (response.headers.get("Content-Type")?.startsWith("application/problem+json")) {
    return (await response.json()) as Problem;
  }
  return {
    status: response.status,
    detail: `The server answered ${response.status} ${response.statusText}.`,
  };
}

/**
 * Sends a Blob or a string as it is and any other body as JSON. The reply is JSON or else text.
 * Throws an ApiError unless it is a success.
 */
export async function ask<Reply>(method: string, url: string, body?: object | string): Promise<Reply> {
  const response = await fetch(url, { method, body: encode(body) }).catch(() => {
    throw new ApiError({ detail: "The daemon does not answer." });
  });
  if (!response.ok) throw new ApiError(await readProblem(response));
  const isJson = response.headers.get("Content-Type")?.includes("json");
  return (await (isJson ? response.json() : response.text())) as Reply;
}

function encode(body?: object | string): Blob | string | undefined {
  return body instanceof Blob || typeof body === "string" ? body : JSON.stringify(body);
}

/** As `ask`, under the API's root. Anything but a GET is an action that the user can copy. */
export function request<Reply>(method: string, path: string, body?: object | string): Promise<Reply> {
  if (method !== "GET") noteAction(method, apiUrl(path), encode(body));
  return ask(method, apiUrl(path), body);
}
