import { render } from "preact";
import { App } from "./app.js";
import { followChanges } from "./live.js";
import { followLinks } from "./router.js";

followLinks();
followChanges();
render(<App />, document.body);
