// The door to the classroom's views. This module and what it imports are fetched apart from the rest.
import { isAtLeast, type Role } from "../api/scope";
import type { Route } from "../route";
import { AssignmentEditor } from "./assignment-editor";
import { AssignmentList } from "./assignment-list";
import { AssignmentView } from "./assignment-view";
import { GradebookView } from "./gradebook";
import { LabsView } from "./labs";
import { Overview } from "./overview";
import { Page } from "./page";
import { RosterView } from "./roster";
import "./classroom.css";

export { TaskPanel } from "./task-panel";

/** The daemon would refuse whatever anyone else did in these. */
const LEAST_ROLES: Partial<Record<Route["view"], Role>> = {
  "edit-assignment": "instructor",
  "new-assignment": "instructor",
  class: "instructor",
  roster: "instructor",
  grades: "instructor",
  labs: "admin",
};

export function ClassroomView({ route }: { route: Route }) {
  const role = LEAST_ROLES[route.view];
  if (role && !isAtLeast(role)) return <Page area="Assignments" title={`This page is for ${role}s`} />;
  if (route.view === "assignment") return <AssignmentView key={route.name} name={route.name} />;
  if (route.view === "edit-assignment") return <AssignmentEditor key={route.name} name={route.name} />;
  if (route.view === "new-assignment") return <AssignmentEditor key="" />;
  if (route.view === "class") return <Overview />;
  if (route.view === "roster") return <RosterView />;
  if (route.view === "grades") return <GradebookView />;
  return route.view === "labs" ? <LabsView /> : <AssignmentList />;
}
