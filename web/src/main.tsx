import { render } from "preact";
import "./styles/theme.css";
import "./styles/base.css";
import { ChipView } from "./chip/chip-view";
import { ListView } from "./list/list-view";
import { useRoute } from "./route";

function App() {
  const route = useRoute();
  return route.view === "chip" ? <ChipView key={route.name} name={route.name} /> : <ListView />;
}

render(<App />, document.body);
