import { WRITE_FOR_SERVER } from "../server/writer/word.js";
import { run } from "./run.js";

const args = process.argv.slice(2);
if (args[0] === WRITE_FOR_SERVER)
  void import("../server/writer/child.js").then(({ takeWrites }) => takeWrites());
else void run(args);
