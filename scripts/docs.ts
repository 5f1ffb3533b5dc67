import { writeFile } from "node:fs/promises";
import { COMMAND_REFERENCE, commandReference } from "./command-reference.js";

await writeFile(COMMAND_REFERENCE, commandReference());
