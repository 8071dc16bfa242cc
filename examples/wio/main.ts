import { createProgram } from "zassets/wio";
import { pack } from "./pack.js";

const program = createProgram({ name: "wio", version: "1.0.0", pack });

program.register("where", () => console.log(process.env.WIOPATH));

await program.exec(process.argv.slice(2));
