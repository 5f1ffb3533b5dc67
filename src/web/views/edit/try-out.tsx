export { Playground as TryOut } from "../playground/playground.js";
