// Measures the named scenario, and prints its figures as JSON.
import { measureScenario } from "./measure.mjs";
import { SCENARIOS } from "./scenarios.mjs";

console.log(JSON.stringify(await measureScenario(SCENARIOS[process.argv[2]])));
