import { render } from "preact";
import "./styles/base.css";

render(<h1>mcud</h1>, document.body);
