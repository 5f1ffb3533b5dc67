// A process of its own, since the benchmark waits for each command without an event loop.

import { listenAsModel } from "../test/support/model-server.js";

const model = await listenAsModel(() => {
  model.requests.length = 0;
  return { text: "billing", delayMs: 50 };
});
process.send?.(model.env);
process.on("disconnect", model.close);
