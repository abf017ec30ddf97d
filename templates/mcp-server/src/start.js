// An MCP client starts this file from a folder of its own choosing. There, `node --import tsx` would
// not find tsx, and tsx could find another project's tsconfig.json.
import { register } from "tsx/esm/api";

register({ tsconfig: false });
await import("./index.ts");
