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

/** Sends a Blob as it is and any other body as JSON. Throws an ApiError unless the reply is a success. */
export async function request<Reply>(method: string, path: string, body?: object): Promise<Reply> {
  let response: Response;
  try {
    response = await fetch(apiUrl(path), {
      method,
      body: body instanceof Blob ? body : JSON.stringify(body),
    });
  } catch {
    throw new ApiError({ detail: "The daemon does not answer." });
  }
  if (!response.ok) throw new ApiError(await readProblem(response));
  return (response.status === 204 ? undefined : await response.json()) as Reply;
}
