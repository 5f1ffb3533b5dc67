import { render } from "preact";
import { App } from "./app.js";
import { followChanges } from "./live.js";
import { followLinks } from "./router.js";
import { followTheme } from "./theme.js";

followTheme();
followLinks();
followChanges();
render(<App />, document.body);
