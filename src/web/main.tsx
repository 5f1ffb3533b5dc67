import { render } from "preact";
import { App } from "./app.js";
import { followChanges } from "./state/live.js";
import { followLinks } from "./state/router.js";
import { followTheme } from "./state/theme.js";

followTheme();
followLinks();
followChanges();
render(<App />, document.body);
