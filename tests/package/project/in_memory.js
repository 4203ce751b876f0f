import { reduceInMemory } from "./rod.js";

console.log(JSON.stringify(await reduceInMemory()));
