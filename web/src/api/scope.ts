// Who the page acts as, and in which lab. A change of either makes every view anew.

const ROLES = ["viewer", "student", "instructor", "admin"] as const;
export type Role = (typeof ROLES)[number];

export interface Session {
  /** Whether the daemon runs with --auth. */
  auth: boolean;
  name: string;
  display_name: string;
  role: Role;
  /** An admin has none. */
  lab: string | null;
}

/** Without a lab, paths and links have no prefix. `member` is there only with --auth. */
export const scope: { lab?: string; member?: Session } = {};

export function isAtLeast(role: Role): boolean {
  return ROLES.indexOf(scope.member?.role ?? "admin") >= ROLES.indexOf(role);
}
