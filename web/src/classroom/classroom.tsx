// The door to the classroom's views. This module and what it imports are fetched apart from the rest.
import type { Route } from "../route";
import { AssignmentEditor } from "./assignment-editor";
import { AssignmentList } from "./assignment-list";
import { AssignmentView } from "./assignment-view";
import { GradebookView } from "./gradebook";
import { LabsView } from "./labs";
import { Overview } from "./overview";
import { RosterView } from "./roster";
import "./classroom.css";

export { TaskPanel } from "./task-panel";

export function ClassroomView({ route }: { route: Route }) {
  if (route.view === "assignment") return <AssignmentView key={route.name} name={route.name} />;
  if (route.view === "edit-assignment") return <AssignmentEditor key={route.name} name={route.name} />;
  if (route.view === "new-assignment") return <AssignmentEditor key="" />;
  if (route.view === "class") return <Overview />;
  if (route.view === "roster") return <RosterView />;
  if (route.view === "grades") return <GradebookView />;
  return route.view === "labs" ? <LabsView /> : <AssignmentList />;
}
