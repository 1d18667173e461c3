import { ask, labUrl, send } from "./request";
import type { Session } from "./scope";

export const getSession = (lab?: string) => ask<Session>("GET", labUrl(lab, "session"));
export const endSession = (lab?: string) => send(labUrl(lab, "session"), { method: "DELETE" });

/** Trades a token for a cookie. */
export async function beginSession(lab: string | undefined, token: string): Promise<Session> {
  // A header cannot hold every character, and the daemon is the one to say that a token is wrong.
  const headers = { Authorization: `Bearer ${encodeURIComponent(token)}` };
  return (await (await send(labUrl(lab, "session"), { method: "POST", headers })).json()) as Session;
}
