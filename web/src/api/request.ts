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

/** Whether nothing answered, or only a proxy that misses the daemon. */
export function isOffline({ status }: Problem): boolean {
  return status === undefined || status === 502 || status === 504;
}

/** Relative, so that the page also works under a proxy's sub-path. */
export function apiUrl(path: string): string {
  return `v1/${path}`;
}

/** Throws an ApiError unless the reply is a success. */
export async function send(url: string, options: RequestInit): Promise<Response> {
  // Else the browser would log each refusal as an error of the page.
  const headers = { Prefer: "problems-as-200", ...options.headers };
  const response = await fetch(url, { ...options, headers }).catch(() => {
    throw new ApiError({ detail: "The daemon does not answer." });
  });
  if (response.headers.get("Content-Type")?.startsWith("application/problem+json"))
    throw new ApiError((await response.json()) as Problem);
  if (response.ok) return response;
  const { status, statusText } = response;
  throw new ApiError({ status, detail: `The server answered ${status} ${statusText}.` });
}

/** Sends a Blob or a string as it is and any other body as JSON. The reply is JSON or else text. */
export async function ask<Reply>(method: string, url: string, body?: object | string): Promise<Reply> {
  const response = await send(url, { method, body: encode(body) });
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
