import { render } from "preact";
import "./styles/theme.css";
import "./styles/base.css";
import { ChipView } from "./chip/chip-view";
import { ListView } from "./list/list-view";
import { ReferenceView } from "./reference/reference-view";
import { useRoute } from "./route";

function App() {
  const route = useRoute();
  if (route.view === "reference") return <ReferenceView />;
  return route.view === "chip" ? (
    <ChipView key={route.name} name={route.name} failure={route.failure} />
  ) : (
    <ListView />
  );
}

render(<App />, document.body);
